import type { Step } from '../../railway/traffic/step.ts';
import { type Orders, wishing } from '../orders.ts';
import type { Solution } from '../workbench.ts';
import { Amender, type AmendmentKind } from './amend.ts';
import { keyOfLinks } from './change.ts';
import type { Kit } from './kit.ts';
import { type Relink, Relinker } from './relink.ts';
import { Reorderer } from './reorder.ts';
import type { Tabu } from './tabu.ts';
import { waitsIn } from './waits.ts';

/** The most changes of path that are drawn and estimated, for one to be tried. */
const MOST_RELINKS = 40;
/** After this many draws with nothing new, a kind of move is taken to have no more. */
const MOST_DRAWS = 20;

export type MoveKind = 'relink' | 'reorder' | AmendmentKind;

/** Draws the single moves that can be made from one solution. */
export class Moves {
  private readonly kit: Kit;
  private readonly tabu: Tabu;
  private readonly orders: Orders;
  private readonly relinker: Relinker;
  private readonly reorderer: Reorderer;
  private readonly amender: Amender;

  constructor(kit: Kit, tabu: Tabu, solution: Solution) {
    const { bench, points, freeRun, random } = kit;
    const waits = waitsIn(bench.traffic, solution);
    this.kit = kit;
    this.tabu = tabu;
    this.orders = solution.orders;
    this.relinker = new Relinker(bench, points, random, solution, freeRun);
    this.reorderer = new Reorderer(bench.traffic, random, solution, waits);
    this.amender = new Amender(bench, freeRun.obstructions, random, solution, waits);
  }

  /** The steps after which other work might help. */
  get troubled(): readonly Step[] {
    return this.relinker.troubled;
  }

  get amendments(): readonly AmendmentKind[] {
    return this.amender.kinds;
  }

  /** Null if nothing new was found. */
  draw(kind: MoveKind): Orders | null {
    if (kind === 'relink') return this.relinked();
    for (let draws = 0; draws < MOST_DRAWS; draws++) {
      const orders = kind === 'reorder' ? this.reordered() : this.amended(kind);
      if (orders) return orders;
    }
    return null;
  }

  private amended(kind: AmendmentKind): Orders | null {
    const move = this.amender.draw(kind);
    return move && this.tabu.take(move.key) ? move.orders() : null;
  }

  private reordered(): Orders | null {
    const move = this.reorderer.draw();
    if (!move || !this.tabu.take(`${move.run}@${move.release}`)) return null;
    const release = this.orders.release.slice();
    release[move.run] = move.release;
    return { ...this.orders, release };
  }

  /** The most promising of a few draws. The estimate overlooks congestion, so sometimes it is barely consulted. */
  private relinked(): Orders | null {
    const wanted = 1 + this.kit.random.below(MOST_RELINKS);
    const keyOf = ({ links, detours }: Relink): string => `${keyOfLinks(links)} ${detours.size}`;
    let best: Relink | undefined;
    for (let draws = 0, found = 0; found < wanted && draws < 4 * wanted + MOST_DRAWS; draws++) {
      const move = this.relinker.draw();
      if (!move) continue;
      found++;
      if ((!best || move.estimate < best.estimate) && !this.tabu.has(keyOf(move))) best = move;
    }
    if (!best) return null;
    this.tabu.take(keyOf(best));
    const [next, release] = [this.orders.next.slice(), this.orders.release.slice()];
    for (const [step, after] of best.links) {
      next[step] = after;
      release[after] = 0;
    }
    const orders = { ...this.orders, next, release };
    return best.detours.size > 0 ? wishing(orders, best.detours) : orders;
  }
}
