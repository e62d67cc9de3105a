import type { Random } from '../../railway/random.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { arrivalOf, NONE, type Step } from '../../railway/traffic/step.ts';
import { servedBefore, type Solution, type Workbench } from '../workbench.ts';
import type { FreeRun } from './free-run.ts';
import { isReserved, NEAR, pinnedButCancelled, troubledCuts } from './trouble.ts';
import type { TurningPoints } from './turning-points.ts';

const MOST_EXCHANGES = 4;
const MOST_SHUTTLE_TRIPS = 4;
/** Of the chains: those that begin with a shuttle, that offer work an empty run away, and that go round what they would wait for. */
const SHARES = { shuttle: 0.1, elsewhere: 0.12, detour: 0.6 };

export interface Relink {
  readonly links: ReadonlyMap<number, number>;
  readonly detours: ReadonlyMap<number, Wish>;
  /** The change in cost if no other train were in the way. */
  readonly estimate: number;
}

/**
 * Draws changes to the vehicles' paths. A path is cut at a turning place, and its vehicle takes either cancelled runs or
 * another vehicle's work; that one then needs work in turn, until some vehicle picks up what the first let go. Short
 * turns, duty swaps, cancelled round trips and their reversals are all such chains.
 */
export class Relinker {
  private readonly bench: Workbench;
  private readonly points: TurningPoints;
  private readonly random: Random;
  private readonly freeRun: FreeRun;
  private readonly solution: Solution;
  /** The solution's own links, and a copy to try others on. */
  private readonly links: Int32Array;
  private readonly next: Int32Array;
  readonly troubled: readonly Step[];
  private readonly wanted: Step[];

  constructor(bench: Workbench, points: TurningPoints, random: Random, solution: Solution, freeRun: FreeRun) {
    this.bench = bench;
    this.points = points;
    this.random = random;
    this.freeRun = freeRun;
    this.solution = solution;
    this.links = solution.orders.next;
    this.next = this.links.slice();
    this.troubled = troubledCuts(bench, points, solution);
    this.wanted = pinnedButCancelled(bench, solution);
  }

  /** Null when the chain drawn leads nowhere. */
  draw(): Relink | null {
    const { next, solution } = this;
    const links = this.chain();
    if (!links || [...links].every(([step, after]) => this.links[step] === after && this.isServed(step))) return null;
    const vehicles = new Set<number>();
    for (const [step, after] of links) {
      next[step] = after;
      vehicles.add(solution.vehicleOf[step]!).add(solution.vehicleOf[after] ?? NONE);
    }
    vehicles.delete(NONE);
    const detours = new Map<number, Wish>();
    this.freeRun.detours = this.random.next() < SHARES.detour ? detours : null;
    const estimate = this.freeRun.change(solution, next, [...vehicles]);
    for (const step of links.keys()) next[step] = this.links[step]!;
    // Where changes are free, most chains are neither better nor worse, and would crowd out those that matter.
    const matters =
      estimate !== 0 ||
      [...links].some(
        ([step, after]) => this.bench.traffic.steps[step]!.booked === after && this.links[step] !== after,
      );
    return Number.isFinite(estimate) && matters ? { links, detours, estimate } : null;
  }

  private chain(): Map<number, number> | null {
    const { random, solution } = this;
    const links = new Map<number, number>();
    const pinned = random.next() < 0.5 ? random.pick(this.wanted) : undefined;
    const fetch = pinned && this.fetcherFor(pinned);
    let open = fetch?.open ?? random.pick(this.troubled)!;
    let time = solution.times[arrivalOf(open.id)]!;
    const letGo = this.links[open.id]!;

    if (fetch) {
      links.set(open.id, fetch.first.id);
      open = this.reinstate(fetch.first, links);
      time = open.dueArrival;
    }
    if (random.next() < (fetch ? 0.5 : SHARES.shuttle)) [open, time] = this.shuttle(open, time, links);
    for (let exchanges = Math.min(1, links.size); exchanges <= MOST_EXCHANGES; exchanges++) {
      if (random.next() < (exchanges === 0 ? 0.15 : 0.85)) {
        const pickUp = this.pickUp(open, letGo, exchanges === 0);
        if (pickUp !== undefined) return links.set(open.id, pickUp);
      }
      const taken = this.workFor(open, time);
      if (!taken) return null;
      links.set(open.id, taken.id);
      if (this.isServed(taken.id)) {
        open = this.robbedOf(taken, letGo);
        if (!this.points.isCut[open.id] || links.has(open.id)) return null;
        time = solution.times[arrivalOf(open.id)]!;
      } else if (taken.kind === 'handover') {
        return links;
      } else {
        open = this.reinstate(taken, links);
        time = open.dueArrival + Math.max(0, time - taken.dueDeparture);
      }
    }
    return null;
  }

  /** A place to take up a cancelled run from, and a vehicle that is there at about the time. */
  private fetcherFor(run: Step): { open: Step; first: Step } | undefined {
    const { points, random, solution } = this;
    const { steps } = this.bench.traffic;
    let first = run;
    for (let earlier; (earlier = steps.find(({ onward }) => onward === first.id)); first = earlier) {
      if (this.isServed(earlier.id) || (points.isJoin(first) && random.next() < 0.5)) break;
    }
    const isHandy = (cut: Step): boolean => Math.abs(solution.times[arrivalOf(cut.id)]! - first.dueDeparture) < NEAR;
    const open = random.pick(
      steps.filter((cut) => cut.to === first.from && points.isCut[cut.id] && this.isServed(cut.id) && isHandy(cut)),
    );
    return open && { open, first };
  }

  /** Works cancelled runs to and fro, each time the next that it can reach. Gives where and when that leaves it. */
  private shuttle(from: Step, arrival: Seconds, links: Map<number, number>): [Step, Seconds] {
    const { points, random } = this;
    const { steps } = this.bench.traffic;
    let [last, time] = [from, Math.max(0, arrival)];
    for (let legs = 2 * (1 + random.below(MOST_SHUTTLE_TRIPS)); legs > 0; legs--) {
      const isFree = (run: Step): boolean => !this.isServed(run.id) && !links.has(run.id) && run.id !== last.id;
      const first = points
        .after(last)
        .find((run) => run.kind === 'run' && run.dueDeparture >= time && isFree(run) && points.leadsTo(last, run));
      if (!first || first.dueDeparture > time + NEAR) break;
      links.set(last.id, first.id);
      for (last = first; last.onward !== NONE && isFree(steps[last.onward]!); last = steps[last.onward]!) {
        links.set(last.id, last.onward);
      }
      time = last.dueArrival;
    }
    return [last, time];
  }

  /** A point in the work that was let go from which this vehicle can carry on; what comes before it is cancelled. */
  private pickUp(open: Step, letGo: number, mustSkip: boolean): number | undefined {
    const { steps } = this.bench.traffic;
    const { points, random } = this;
    if (letGo === NONE) return mustSkip ? undefined : NONE;
    const elsewhere = random.next() < SHARES.elsewhere || steps[letGo]!.kind === 'handover';
    let found: number | undefined;
    for (let id = mustSkip ? this.links[letGo]! : letGo; id !== NONE; id = this.links[id]!) {
      const step = steps[id]!;
      const isCut = step.kind === 'handover' || points.isCut[servedBefore(this.solution, id)] === 1;
      if (step.from !== open.to ? !(elsewhere && isCut) : !step.boards && !isCut) continue;
      if (!points.leadsTo(open, step)) continue;
      found = id;
      if (random.next() < (step.from === open.to ? 0.85 : 0.4)) break;
    }
    return found;
  }

  /** A run or handover from here, the nearer in time the likelier. */
  private workFor(open: Step, arrival: Seconds): Step | undefined {
    const { points, random } = this;
    const far = random.next() < SHARES.elsewhere ? points.furtherOff(open) : [];
    const choices = far[Math.floor(far.length * random.next() ** 2)] ?? points.after(open);
    const journey = far.length > 0 ? random.below(900) : 0;
    const time = Math.max(0, arrival) + journey - (random.next() < 0.3 ? random.below(1800) : 0);
    // A reserve is needed only at the very end, but whoever takes its place there frees it at once.
    const spare = random.next() < 0.1 && random.pick(choices.filter(({ id }) => isReserved(this.solution, id)));
    if (spare && points.leadsTo(open, spare)) return spare;
    const later = choices.findIndex((step) => points.due(step) >= time);
    const nearest = later === -1 ? choices.length : later;
    for (let tries = 0; tries < 6; tries++) {
      const distance = Math.floor(-3 * Math.log(1 - random.next()));
      const step = choices[random.next() < 0.6 ? nearest + distance : nearest - 1 - distance];
      if (!step || (step.id === this.links[open.id] && this.isServed(open.id))) continue;
      if (points.leadsTo(open, step)) return step;
    }
    return undefined;
  }

  /** Where the vehicle that loses a step now stops: just before it, or at a turning place further back. */
  private robbedOf(taken: Step, letGo: number): Step {
    const { steps } = this.bench.traffic;
    const { solution, links: next } = this;
    const before = steps[servedBefore(solution, taken.id)]!;
    if (this.random.next() < 0.5) return before;

    // It is most useful at a place that the work let go will soon come to.
    const ahead = new Set<number>();
    for (let id = letGo; id !== NONE && ahead.size < 40; id = next[id]!) ahead.add(steps[id]!.from);
    for (let id = servedBefore(solution, before.id); id !== NONE; id = servedBefore(solution, id)) {
      if (this.points.isCut[id] && this.random.next() < (ahead.has(steps[id]!.to) ? 0.5 : 0.1)) return steps[id]!;
    }
    return before;
  }

  /** Runs a cancelled part of a trip again, as far as some turning place, and gives its last run. */
  private reinstate(first: Step, links: Map<number, number>): Step {
    const { steps } = this.bench.traffic;
    let last = first;
    while (last.onward !== NONE && !this.isServed(last.onward)) {
      if (this.points.isCut[last.id] && this.random.next() < 0.35) break;
      links.set(last.id, last.onward);
      last = steps[last.onward]!;
    }
    return last;
  }

  private isServed(step: number): boolean {
    return this.solution.vehicleOf[step] !== NONE;
  }
}
