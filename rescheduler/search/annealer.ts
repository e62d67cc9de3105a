import type { Random } from '../../railway/random.ts';
import { type Orders, wishing } from '../orders.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { Amender, type AmendmentKind } from './amend.ts';
import { FreeRun } from './free-run.ts';
import { type Relink, Relinker } from './relink.ts';
import { Reorderer } from './reorder.ts';
import { Roulette } from './roulette.ts';
import { TurningPoints } from './turning-points.ts';
import { waitsIn } from './waits.ts';

/** At full heat, the mean worsening that is accepted, as a share of the cost. */
const FIRST_TOLERANCE = 0.003;
/** A move is not tried again within this many. */
const TABU_MOVES = 500;
/** The most changes of path that are drawn and estimated, for one to be tried. */
const MOST_DRAWS = 40;
/** How often each kind of move is tried, until it is seen what they gain. */
const PRIORS = { relink: 12, reorder: 3, amend: 1 };

type Kind = 'relink' | 'reorder' | AmendmentKind;

/** Simulated annealing over the vehicles' paths, the ways of their runs and the order of trains. Every move is judged on the whole graph. */
export class Annealer {
  private readonly bench: Workbench;
  private readonly random: Random;
  private readonly points: TurningPoints;
  private readonly freeRun: FreeRun;
  private readonly roulette: Roulette<Kind>;
  private kinds!: ReadonlyMap<Kind, number>;
  private current!: Solution;
  private relinker!: Relinker;
  private reorderer!: Reorderer;
  private amender!: Amender;
  /** When each move was last tried. */
  private readonly tried = new Map<string, number>();
  private moves = 0;

  constructor(bench: Workbench, random: Random, start: Solution) {
    this.bench = bench;
    this.random = random;
    this.points = new TurningPoints(bench);
    this.freeRun = new FreeRun(bench.linear);
    this.roulette = new Roulette(random);
    this.moveTo(start);
  }

  get solution(): Solution {
    return this.current;
  }

  moveTo(solution: Solution): void {
    this.current = solution;
    this.relinker = new Relinker(this.bench, this.points, this.random, solution, this.freeRun);
    const waits = waitsIn(this.bench.traffic, solution);
    this.reorderer = new Reorderer(this.bench.traffic, this.random, solution, waits);
    this.amender = new Amender(this.bench, this.freeRun.obstructions, this.random, solution, waits);
    this.kinds = new Map<Kind, number>([
      ['relink', this.relinker.hasMoves ? PRIORS.relink : 0],
      ['reorder', PRIORS.reorder],
      ...this.amender.kinds.map((kind) => [kind, PRIORS.amend] as const),
    ]);
  }

  /** Tries one move. `heat` falls from 1 to 0 over the search, and with it the chance that a worse plan is accepted. */
  step(heat: number): void {
    const { random, current } = this;
    const kind = this.roulette.choose(this.kinds)!;
    const orders = kind === 'relink' ? this.relinked() : kind === 'reorder' ? this.reordered() : this.amended(kind);
    this.moves++;
    // A pin that cannot be kept says nothing about how much the rest of the plan may be shaken.
    const { brokenPins } = this.bench.traffic.problem.situation.weights;
    const scale = brokenPins > 0 ? current.cost % brokenPins : current.cost;
    const tolerance = -FIRST_TOLERANCE * heat * scale * Math.log(1 - random.next());
    const solution = orders && this.bench.challenge(orders, current, tolerance);
    this.roulette.record(kind, solution ? Math.min(scale, current.cost - solution.cost) : 0);
    // A move that changes nothing would only leave a needless change, release time or wish behind.
    if (solution && (solution.cost !== current.cost || this.isTidier(solution))) this.moveTo(solution);
  }

  private isTidier({ orders: { next, release, wishes } }: Solution): boolean {
    const known = this.current.orders;
    const changes = (links: Int32Array): number =>
      this.bench.traffic.steps.filter(({ id, booked }) => links[id] !== booked).length;
    return (
      (next === known.next || changes(next) <= changes(known.next)) &&
      release.every((time, run) => time <= known.release[run]!) &&
      wishes.every((wish, run) => !wish || wish === known.wishes[run])
    );
  }

  private amended(kind: AmendmentKind): Orders | null {
    for (let draws = 0; draws < 20; draws++) {
      const move = this.amender.draw(kind);
      if (move && this.isNew(move.key)) return move.orders;
    }
    return null;
  }

  private reordered(): Orders | null {
    for (let draws = 0; draws < 20; draws++) {
      const move = this.reorderer.draw();
      if (!move || !this.isNew(`${move.run}@${move.release}`)) continue;
      const release = this.current.orders.release.slice();
      release[move.run] = move.release;
      return { ...this.current.orders, release };
    }
    return null;
  }

  /** The most promising of a few draws. The estimate overlooks congestion, so sometimes it is barely consulted. */
  private relinked(): Orders | null {
    const wanted = 1 + this.random.below(MOST_DRAWS);
    let best: Relink | undefined;
    for (let draws = 0, found = 0; found < wanted && draws < 4 * wanted + 20; draws++) {
      const move = this.relinker.draw();
      if (!move) continue;
      found++;
      if ((!best || move.estimate < best.estimate) && !this.isTabu(keyOf(move))) best = move;
    }
    if (!best) return null;
    this.tried.set(keyOf(best), this.moves);
    const next = this.current.orders.next.slice();
    const release = this.current.orders.release.slice();
    for (const [step, after] of best.links) {
      next[step] = after;
      release[after] = 0;
    }
    const orders = { ...this.current.orders, next, release };
    return best.detours.size > 0 ? wishing(orders, best.detours) : orders;
  }

  private isNew(key: string): boolean {
    if (this.isTabu(key)) return false;
    this.tried.set(key, this.moves);
    return true;
  }

  private isTabu(key: string): boolean {
    return this.moves - (this.tried.get(key) ?? -Infinity) < TABU_MOVES;
  }
}

function keyOf({ links, detours }: Relink): string {
  let sum = detours.size;
  for (const [step, after] of links) sum += Math.imul(step + 1, Math.imul(after + 2, 0x9e3779b1) >>> 7);
  return String(sum);
}
