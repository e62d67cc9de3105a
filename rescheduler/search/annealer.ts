import type { Random } from '../../railway/random.ts';
import type { Orders } from '../dispatch/dispatcher.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { FreeRun } from './free-run.ts';
import { type Relink, Relinker } from './relink.ts';
import { Reorderer } from './reorder.ts';
import { waitsIn } from './waits.ts';
import { TurningPoints } from './turning-points.ts';

const T0 = Number(process.env.T0 ?? 0.003);
const TENURE = Number(process.env.TENURE ?? 500);
const HELD = Number(process.env.HELD ?? 0.5);
const PRICES = JSON.parse(process.env.PRICES ?? '[0,3,10]') as number[];
const DRAWS = Number(process.env.DRAWS ?? 40);
const RSHARE = Number(process.env.RSHARE ?? 0.25);

/** Simulated annealing over the vehicles' paths and the order of trains. Every move is judged on the whole graph. */
export class Annealer {
  private readonly bench: Workbench;
  private readonly random: Random;
  private readonly points: TurningPoints;
  private readonly freeRun: FreeRun;
  private current!: Solution;
  private relinker!: Relinker;
  private reorderer!: Reorderer;
  /** Moves already tried on the current solution. */
  private readonly tried = new Map<string, number>();
  private moves = 0;
  private held!: Int32Array;
  stats: Record<string, number[]> = {};
  private tag = '';

  constructor(bench: Workbench, random: Random, start: Solution) {
    this.bench = bench;
    this.random = random;
    this.points = new TurningPoints(bench.traffic);
    this.freeRun = new FreeRun(bench);
    this.moveTo(start);
  }

  get solution(): Solution {
    return this.current;
  }

  moveTo(solution: Solution): void {
    this.current = solution;
    this.relinker = new Relinker(this.bench, this.points, this.random, solution, this.freeRun);
    this.reorderer = new Reorderer(this.bench.traffic, this.random, solution);
    this.held = new Int32Array(solution.next.length);
    for (const { run, lost, ready } of waitsIn(this.bench.traffic, solution)) this.held[run.id] = ready + lost;
  }

  /** Tries one move. `heat` falls from 1 to 0 over the search, and with it the chance that a worse plan is accepted. */
  step(heat: number): void {
    const { random, current } = this;
    const reorders = !this.relinker.hasMoves || random.next() < RSHARE;
    const orders = (reorders ? this.reordered() : null) ?? this.relinked();
    this.moves++;
    if (!orders) return;
    const tolerance = -T0 * heat * current.cost * Math.log(1 - random.next());
    const solution = this.bench.challenge(orders, current, tolerance);
    const st = (this.stats[this.tag] ??= [0, 0, 0]);
    st[0]!++;
    if (solution && solution.cost < current.cost) { st[1]!++; st[2]! += Math.round(1000 * (1 - solution.cost / current.cost)); }
    // A move that changes nothing would only leave a stale release time behind.
    if (solution && (solution.cost !== current.cost || this.isTidier(solution))) this.moveTo(solution);
  }

  private isTidier({ release }: Solution): boolean {
    return release.every((time, run) => time <= this.current.release[run]!);
  }

  private reordered(): Orders | null {
    for (let draws = 0; draws < 20; draws++) {
      const move = this.reorderer.draw();
      if (!move || !this.isNew(`${move.run}@${move.release}`)) continue;
      this.tag = 'reorder';
      const release = this.current.release.slice();
      release[move.run] = move.release;
      return { next: this.current.next, release };
    }
    return null;
  }

  /** The most promising of a few draws. The estimate overlooks congestion, so sometimes it is barely consulted. */
  private relinked(): Orders | null {
    if (!this.relinker.hasMoves) return null;
    const wanted = 1 + this.random.below(DRAWS);
    const price = this.random.pick(PRICES)!;
    const held = this.random.next() < HELD;
    this.freeRun.standingPrice = price / 60;
    this.freeRun.heldUntil = held ? this.held : null;
    this.tag = `p${price} ${held ? 'held' : 'free'} ${wanted > DRAWS / 3 ? 'many' : 'few'}`;
    let best: Relink | undefined;
    for (let draws = 0, found = 0; found < wanted && draws < 4 * wanted + 20; draws++) {
      const move = this.relinker.draw();
      if (!move) continue;
      found++;
      if ((!best || move.estimate < best.estimate) && !this.isTabu(keyOf(move))) best = move;
    }
    if (!best) return null;
    this.tried.set(keyOf(best), this.moves);
    const next = this.current.next.slice();
    const release = this.current.release.slice();
    for (const [step, after] of best.links) {
      next[step] = after;
      release[after] = 0;
    }
    return { next, release };
  }

  private isNew(key: string): boolean {
    if (this.isTabu(key)) return false;
    this.tried.set(key, this.moves);
    return true;
  }

  private isTabu(key: string): boolean {
    return this.moves - (this.tried.get(key) ?? -Infinity) < TENURE;
  }
}

function keyOf({ links }: Relink): string {
  let sum = 0;
  for (const [step, after] of links) sum += Math.imul(step + 1, Math.imul(after + 2, 0x9e3779b1) >>> 7);
  return String(sum);
}
