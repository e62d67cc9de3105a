import { ensure } from '../../railway/collections.ts';
import { UNBOUND } from '../../railway/traffic/separation.ts';
import { fromPlatformUse, NONE, platformUse, stepOf, trackUse } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Solution } from '../workbench.ts';
import type { Arc, TimingModel } from './timing-model.ts';

/** How many places apart in a queue two trains are still compared. Only excused trains can hide a conflict further off. */
const REACH = 3;

/** Two uses of one resource, in the order that the solution has them. */
type Pair = readonly [first: number, second: number];

/** Adds to a timing model the choice of who goes first, only for the trains that turn out to be in each other's way. */
export class Precedences {
  choices = 0;
  private readonly traffic: Traffic;
  private readonly solution: Solution;
  private readonly model: TimingModel;
  /** The uses of each resource that the region touches, in order. */
  private readonly queues: number[][];
  private readonly position = new Map<number, number>();
  private readonly added = new Set<number>();

  constructor(traffic: Traffic, solution: Solution, model: TimingModel) {
    this.traffic = traffic;
    this.solution = solution;
    this.model = model;
    const { resourceOf } = model.graph.separation;
    const queues = new Map<number, number[]>();
    for (let use = 0; use < resourceOf.length; use++) {
      if (!this.isMade(use)) continue;
      ensure(queues, resourceOf[use]!, () => []).push(use);
    }
    this.queues = [...queues.values()].filter((queue) => queue.some((use) => this.isFree(use)));
    for (const queue of this.queues) {
      const hasFollower = new Set(queue.map((use) => solution.ahead[use]!));
      let use = queue.find((other) => !hasFollower.has(other))!;
      for (let at = queue.length - 1; at >= 0; at--, use = solution.ahead[use]!)
        this.position.set((queue[at] = use), at);
    }
  }

  /** Adds every pair that is within `slack` seconds of a conflict at these times, and counts them. */
  addConflicts(times: Int32Array, slack: number): number {
    const { graph } = this.model;
    const holds = (arcs: Arc[] | null): boolean =>
      arcs !== null && arcs.every(([from, to, length]) => times[from]! + length + slack <= times[to]!);
    const before = this.added.size;
    for (const queue of this.queues) {
      const sorted = queue.toSorted((a, b) => times[graph.entry(a)]! - times[graph.entry(b)]!);
      for (const [at, one] of sorted.entries()) {
        for (const other of sorted.slice(at + 1, at + 1 + REACH)) {
          if (!this.isFree(one) && !this.isFree(other)) continue;
          if (holds(this.arcs([[one, other]])) || holds(this.arcs([[other, one]]))) continue;
          this.add(this.position.get(one)! < this.position.get(other)! ? [one, other] : [other, one]);
        }
      }
    }
    return this.added.size - before;
  }

  private add(pair: Pair): void {
    const { model } = this;
    const keyOf = ([first, second]: Pair): number => first * 2 ** 26 + second;
    if (this.added.has(keyOf(pair))) return;
    const corridor = [...this.along(pair, -1), pair, ...this.along(pair, 1)];
    for (const each of corridor) this.added.add(keyOf(each));

    const kept = this.arcs(corridor) ?? [];
    const swapped = this.arcs(corridor.map(([first, second]) => [second, first]));
    const settled = corridor.some(([first]) => this.traffic.isPast[model.graph.entry(first)]);
    if (settled || !swapped?.every((arc) => model.isPossible(arc))) return kept.forEach((arc) => model.require(arc));

    const column = model.programme.binary(true);
    this.choices++;
    for (const arc of kept) model.require(arc, { column, value: true });
    for (const arc of swapped) model.require(arc, { column, value: false });
  }

  /** Two trains that go the same way cannot change order until their ways part, so one choice serves for all of it. */
  private along(pair: Pair, direction: 1 | -1): Pair[] {
    const pairs: Pair[] = [];
    for (let [first, second] = pair; this.keepsOrder(first, second); pairs.push([first, second])) {
      [first, second] = [this.neighbour(first, direction), this.neighbour(second, direction)];
      if (first === NONE || second === NONE || !this.keepsOrder(first, second)) break;
    }
    return pairs;
  }

  private keepsOrder(first: number, second: number): boolean {
    const { separation } = this.model.graph;
    if (separation.resourceOf[first] !== separation.resourceOf[second]) return false;
    const gap = separation.gap(first, second);
    return gap !== UNBOUND && gap > 0 && (first !== trackUse(stepOf(first)) || separation.follows(first, second));
  }

  /** The use that a train makes just before or after this one, without a stay in the stabling between. */
  private neighbour(use: number, direction: 1 | -1): number {
    const { next, previous, stabled } = this.solution;
    const step = stepOf(use);
    let other = NONE;
    if (direction === 1) {
      if (use === trackUse(step)) other = platformUse(step);
      else if (use === fromPlatformUse(step)) other = trackUse(step);
      else if (!stabled[step] && next[step] !== NONE) other = trackUse(next[step]!);
    } else if (use === platformUse(step)) other = trackUse(step);
    else if (use === trackUse(step) && previous[step] !== NONE) {
      other = stabled[previous[step]!] ? fromPlatformUse(step) : platformUse(previous[step]!);
    }
    return other !== NONE && this.isMade(other) ? other : NONE;
  }

  /** Null if one of the orders is impossible. */
  private arcs(pairs: readonly Pair[]): Arc[] | null {
    const arcs: Arc[] = [];
    const add = (from: number, to: number, length: number): void => {
      if (!this.traffic.isPast[to]) arcs.push([from, to, length]);
    };
    return pairs.every(([first, second]) => this.model.graph.separate(first, second, add)) ? arcs : null;
  }

  private isMade(use: number): boolean {
    const { vehicleOf, stabled, previous } = this.solution;
    const step = stepOf(use);
    if (this.model.graph.separation.resourceOf[use] === NONE || vehicleOf[step] === NONE) return false;
    return use !== fromPlatformUse(step) || stabled[previous[step]!] === 1;
  }

  private isFree(use: number): boolean {
    const { model } = this;
    return model.isFree(model.graph.entry(use)) || model.isFree(model.graph.exit[use]!);
  }
}
