import type { Seconds } from '../../railway/time.ts';
import { leastStay } from '../../railway/traffic/empty-ways.ts';
import { soonestArrival, soonestLeaving } from '../../railway/traffic/restrictions.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { arrivalOf, departureOf, NONE, type Step } from '../../railway/traffic/step.ts';
import type { Orders } from '../orders.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { Obstructions } from './obstructions.ts';

/** What a train is taken to lose by going round an obstruction, which is also the least wait that is worth it. */
const DETOUR: Seconds = 120;

/** A train that waits for its next trip on a platform, for longer than this, delays so many stops of each train that queues behind it. */
const TOLERABLE_IDLING: Seconds = 180;
const STOPS_HELD_UP = 15;

type Paths = Pick<Orders, 'next' | 'wishes'>;

/** What it takes to get from one owed step to the next, at whatever time. */
export interface Hop {
  /** Of the first step's way, the link and any empty runs. */
  readonly cost: number;
  readonly lastEmptyRun: Step | undefined;
  /** From arriving until it can go on. */
  readonly seconds: Seconds;
  /** Whatever makes an empty way unpopular is taken to cost it this much time. */
  readonly dislike: Seconds;
  readonly earliest: Seconds;
  /** Any wait is on a platform that others are booked to use. */
  readonly idles: boolean;
}

/** Times a vehicle as if it had the railway to itself, incidents apart: a quick and hopeful view of a path. */
export class FreeRun {
  /** By event, for the paths last timed. */
  readonly times: Int32Array;
  readonly obstructions: Obstructions;
  /** While it is set, a train goes round what it would wait for, and the wishes for that are put here. */
  detours: Map<number, Wish> | null = null;
  /** A solution that has been driven, so that its waits and its tracks need not be guessed at. */
  driven: Solution | null = null;
  /** How much it counts that a train would idle on a platform, from 0 to 1. */
  wariness = 1;
  /** The arrival that the last `advance` led to. */
  reached: Seconds = 0;
  private readonly bench: Workbench;
  private readonly bookedHops: (Hop | null | undefined)[];
  private readonly otherHops = new Map<number, Hop | null>();
  private readonly isShut: Uint8Array;
  private readonly visited: Int32Array;
  private round = 0;
  /** By step of the solution last compared with, the cost from there on. */
  private known: { readonly solution: Solution; readonly costs: Map<number, number> } | undefined;

  constructor(bench: Workbench) {
    const { steps } = bench.traffic;
    this.bench = bench;
    this.obstructions = new Obstructions(bench);
    this.times = new Int32Array(3 * steps.length);
    this.visited = new Int32Array(steps.length);
    this.bookedHops = steps.map(() => undefined);
    this.isShut = Uint8Array.from(steps, (step) => Number(this.obstructions.isShutSometime(step)));
  }

  /** The cost of whole paths. Infinite if they make an impossible move or share a step. */
  ofVehicles(paths: Paths, vehicles: readonly number[]): number {
    const { traffic } = this.bench;
    this.round++;
    let cost = 0;
    for (const vehicle of vehicles) {
      const { kind, earliestArrival } = traffic.steps[vehicle]!;
      const arrival = kind === 'running' ? traffic.whenMobile(vehicle, earliestArrival) : earliestArrival;
      cost += this.onwardFrom(paths, vehicle, vehicle, arrival);
    }
    return cost;
  }

  /** How much dearer `next` is than `known` for these vehicles, from where each one's path first differs. */
  change(known: Solution, next: Int32Array, vehicles: readonly number[]): number {
    const { steps } = this.bench.traffic;
    const round = ++this.round;
    const forks = vehicles.map((vehicle) => {
      let step = vehicle;
      while (next[step] === known.orders.next[step] && next[step] !== NONE && steps[next[step]!]!.kind === 'run') {
        this.visited[step] = round;
        step = next[step]!;
      }
      return step;
    });
    const paths = { next, wishes: known.orders.wishes };
    let [after, before] = [0, 0];
    for (let at = 0; at < forks.length && after < Infinity; at++)
      after += this.onwardFrom(paths, vehicles[at]!, forks[at]!, known.times[arrivalOf(forks[at]!)]!);
    if (after === Infinity) return after;
    for (const fork of forks) before += this.knownFrom(known, fork);
    // A path that works only by way of its wishes looks impossible here.
    return before === Infinity ? 0 : after - before;
  }

  /** Null if the vehicle cannot go on to that step, or may not. */
  hop(step: Step, id: number): Hop | null {
    if (id === step.booked) {
      const hop = this.bookedHops[step.id];
      return hop === undefined ? (this.bookedHops[step.id] = this.workOut(step, id)) : hop;
    }
    const key = step.id * (this.visited.length + 1) + id + 1;
    let hop = this.otherHops.get(key);
    if (hop === undefined) this.otherHops.set(key, (hop = this.workOut(step, id)));
    return hop;
  }

  /** The cost of arriving with `step` at this time and going on to `id`, as far as its arrival, which is left in `reached`. */
  advance({ wishes }: Pick<Orders, 'wishes'>, vehicle: number, step: Step, id: number, arrival: Seconds): number {
    const { traffic, costing } = this.bench;
    const hop = this.hop(step, id);
    if (!hop) return Infinity;
    const after = id === NONE ? undefined : traffic.steps[id];
    const { lastEmptyRun } = hop;
    const ready = arrival + hop.seconds;
    let cost = hop.cost + costing.ofArrival(step, lastEmptyRun && after?.kind !== 'run' ? NONE : id, arrival);
    if (costing.pins.bearsOn(step)) cost += costing.ofWay(step, vehicle) - costing.ofWay(step, NONE);
    if (lastEmptyRun) cost += costing.ofArrival(lastEmptyRun, id, ready);
    if (after?.kind !== 'run') return cost;

    const able = Math.max(ready + hop.dislike, soonestLeaving(step, arrival), hop.earliest);
    const departure = this.isShut[id] ? this.past(wishes, vehicle, after, able) : traffic.whenMobile(vehicle, able);
    this.times[departureOf(id)] = departure;
    const idle = after.earliestDeparture - Math.max(0, ready) - TOLERABLE_IDLING;
    if (idle > 0 && hop.idles && this.driven?.orders.next[step.id] !== id) {
      const heldUp = this.wariness * STOPS_HELD_UP * (1 + idle / TOLERABLE_IDLING / 2);
      cost += heldUp * costing.ofArrival(after, after.onward, after.dueArrival + idle);
    }
    this.reached = Math.max(soonestArrival(after, departure), after.earliestArrival);
    return cost + costing.ofDeparture(after, departure);
  }

  /** The arrival of a run whose vehicle is ready in good time. */
  soonestEnd({ wishes }: Pick<Orders, 'wishes'>, run: Step): Seconds {
    const able = run.earliestDeparture;
    return Math.max(
      soonestArrival(run, this.isShut[run.id] ? this.past(wishes, NONE, run, able) : able),
      run.earliestArrival,
    );
  }

  private knownFrom(solution: Solution, fork: number): number {
    if (this.known?.solution !== solution) this.known = { solution, costs: new Map() };
    let cost = this.known.costs.get(fork);
    if (cost === undefined) {
      const { detours } = this;
      this.detours = null;
      this.round++;
      cost = this.onwardFrom(solution.orders, solution.vehicleOf[fork]!, fork, solution.times[arrivalOf(fork)]!);
      this.detours = detours;
      this.known.costs.set(fork, cost);
    }
    return cost;
  }

  private onwardFrom(paths: Paths, vehicle: number, from: number, arrival: Seconds): number {
    const { visited, round, times } = this;
    const { steps } = this.bench.traffic;
    let cost = 0;
    for (let id = from; id !== NONE && cost < Infinity; id = paths.next[id]!) {
      if (visited[id] === round) return Infinity;
      visited[id] = round;
      const step = steps[id]!;
      if (step.kind === 'handover') break;
      times[arrivalOf(id)] = arrival;
      cost += this.advance(paths, vehicle, step, paths.next[id]!, arrival);
      arrival = this.reached;
    }
    return cost;
  }

  private workOut(step: Step, id: number): Hop | null {
    const { traffic, costing, router } = this.bench;
    const after = id === NONE ? undefined : traffic.steps[id];
    const goesOn = id === step.onward && id === step.booked && after !== undefined;
    if (!goesOn && !router.permissions.allowsLink(step, after)) return null;
    const way = goesOn || router.meets(step, after) ? undefined : router.emptyWay(step, after);
    if (way === null) return null;
    const link = way ? null : traffic.links.between(step, after);
    const empty = way ? way.runs.length * costing.ofWay(way.runs[0]!, NONE) : 0;
    return {
      cost: costing.ofLink(step, id) + costing.ofWay(step, NONE) - costing.lostStops.guess(step) + empty,
      lastEmptyRun: way?.runs.at(-1),
      seconds: way?.seconds ?? (link ? leastStay(link) : 0),
      dislike: way ? way.length - way.seconds : 0,
      earliest: after?.kind === 'run' ? traffic.earliestDeparture(step, after) : 0,
      idles: id !== step.booked && link?.viaStabling === null && step.platform !== null,
    };
  }

  /** When a run that is sometimes shut can begin. */
  private past(wishes: Orders['wishes'], vehicle: number, run: Step, able: Seconds): Seconds {
    const { obstructions, detours } = this;
    const mobile = this.bench.traffic.whenMobile(vehicle, able);
    const goesRound = wishes[run.id]?.track !== undefined || (this.driven?.steps[run.id] ?? run).track !== run.track;
    if (goesRound) return mobile + DETOUR / 2;
    const clear = obstructions.whenClear(run, vehicle, able);
    const detour = detours && clear - mobile > DETOUR && obstructions.detour(run);
    if (!detour) return clear;
    detours.set(run.id, detour);
    return mobile + DETOUR / 2;
  }
}
