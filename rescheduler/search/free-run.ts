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

/** Times a vehicle as if it had the railway to itself, incidents apart: a quick and hopeful view of a path. */
export class FreeRun {
  /** By event, for the paths last timed. */
  readonly times: Int32Array;
  readonly obstructions: Obstructions;
  /** While it is set, a train goes round what it would wait for, and the wishes for that are put here. */
  detours: Map<number, Wish> | null = null;
  private readonly bench: Workbench;
  private readonly visited: Int32Array;
  private round = 0;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.obstructions = new Obstructions(bench);
    this.times = new Int32Array(3 * bench.traffic.steps.length);
    this.visited = new Int32Array(bench.traffic.steps.length);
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
    const forks = vehicles.map((vehicle) => {
      let step = vehicle;
      while (next[step] === known.orders.next[step] && next[step] !== NONE && steps[next[step]!]!.kind === 'run')
        step = next[step]!;
      return step;
    });
    const costOf = (paths: Paths): number => {
      this.round++;
      vehicles.forEach((vehicle, at) => {
        for (let step = vehicle; step !== forks[at]; step = paths.next[step]!) this.visited[step] = this.round;
      });
      return forks.reduce(
        (sum, fork, at) => sum + this.onwardFrom(paths, vehicles[at]!, fork, known.times[arrivalOf(fork)]!),
        0,
      );
    };
    const after = costOf({ next, wishes: known.orders.wishes });
    if (after === Infinity) return after;
    const { detours } = this;
    this.detours = null;
    const before = costOf(known.orders);
    this.detours = detours;
    // A path that works only by way of its wishes looks impossible here.
    return before === Infinity ? 0 : after - before;
  }

  private onwardFrom(paths: Paths, vehicle: number, from: number, arrival: Seconds): number {
    const { traffic, costing, router } = this.bench;
    let cost = 0;
    for (let step = traffic.steps[from]!; ;) {
      if (this.visited[step.id] === this.round) return Infinity;
      this.visited[step.id] = this.round;

      this.times[arrivalOf(step.id)] = arrival;
      const id = paths.next[step.id]!;
      const after = id === NONE ? undefined : traffic.steps[id];
      const goesOn = id === step.onward && id === step.booked && after !== undefined;
      if (!goesOn && !router.permissions.allowsLink(step, after)) return Infinity;
      const way = goesOn || router.meets(step, after) ? undefined : router.emptyWay(step, after);
      if (way === null) return Infinity;
      const link = way ? null : traffic.links.between(step, after);
      const ready = arrival + (way?.seconds ?? (link ? leastStay(link) : 0));

      cost += costing.ofLink(step, id) + costing.ofWay(step, vehicle) - costing.lostStops.guess(step);
      cost += costing.ofArrival(step, way && after?.kind !== 'run' ? NONE : id, arrival);
      if (way)
        cost += way.runs.length * costing.ofWay(way.runs[0]!, vehicle) + costing.ofArrival(way.runs.at(-1)!, id, ready);
      if (after?.kind !== 'run') {
        if (after && this.visited[id] === this.round) return Infinity;
        if (after) this.visited[id] = this.round;
        return cost;
      }
      // Whatever makes an empty way unpopular is taken to cost it time.
      const able = Math.max(
        ready + (way ? way.length - way.seconds : 0),
        soonestLeaving(step, arrival),
        traffic.earliestDeparture(step, after),
      );
      const departure = this.departure(paths, vehicle, after, able);
      this.times[departureOf(id)] = departure;
      const idle = after.earliestDeparture - Math.max(0, ready) - TOLERABLE_IDLING;
      if (idle > 0 && id !== step.booked && link?.viaStabling === null && step.platform !== null) {
        cost +=
          STOPS_HELD_UP *
          (1 + idle / TOLERABLE_IDLING / 2) *
          costing.ofArrival(after, after.onward, after.dueArrival + idle);
      }
      cost += costing.ofDeparture(after, departure);
      arrival = Math.max(soonestArrival(after, departure), after.earliestArrival);
      step = after;
    }
  }

  private departure({ wishes }: Paths, vehicle: number, run: Step, able: Seconds): Seconds {
    const { obstructions, detours } = this;
    const mobile = this.bench.traffic.whenMobile(vehicle, able);
    if (!obstructions.isShutSometime(run)) return mobile;
    if (wishes[run.id]?.track !== undefined) return mobile + DETOUR / 2;
    const clear = obstructions.whenClear(run, vehicle, able);
    const detour = detours && clear - mobile > DETOUR && obstructions.detour(run);
    if (!detour) return clear;
    detours.set(run.id, detour);
    return mobile + DETOUR / 2;
  }
}
