import type { Seconds } from '../../railway/time.ts';
import type { Link } from '../../railway/traffic/links.ts';
import { arrivalOf, departureOf, FAR, NONE, type Step } from '../../railway/traffic/step.ts';
import type { Workbench } from '../workbench.ts';
import { Obstructions } from './obstructions.ts';

/** Times a vehicle as if it had the railway to itself, incidents apart: a quick and hopeful view of a path. */
export class FreeRun {
  /** By event, for the paths last timed. */
  readonly times: Int32Array;
  readonly obstructions: Obstructions;
  private readonly bench: Workbench;
  private readonly visited: Int32Array;
  private round = 0;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.obstructions = new Obstructions(bench.traffic);
    this.times = new Int32Array(3 * bench.traffic.steps.length);
    this.visited = new Int32Array(bench.traffic.steps.length);
  }

  /** The cost of whole paths. Infinite if they make an impossible move or share a step. */
  ofVehicles(next: Int32Array, vehicles: readonly number[]): number {
    const { traffic } = this.bench;
    this.round++;
    let cost = 0;
    for (const vehicle of vehicles) {
      const { kind, earliestArrival } = traffic.steps[vehicle]!;
      const arrival = kind === 'running' ? traffic.whenMobile(vehicle, earliestArrival) : earliestArrival;
      cost += this.onwardFrom(next, vehicle, vehicle, arrival);
    }
    return cost;
  }

  /** How much dearer `next` is than `known` for these vehicles, from where each one's path first differs. */
  change(known: { next: Int32Array; times: Int32Array }, next: Int32Array, vehicles: readonly number[]): number {
    const forks = vehicles.map((vehicle) => {
      let step = vehicle;
      while (next[step] === known.next[step] && this.bench.traffic.runAfter(next, step)) step = next[step]!;
      return step;
    });
    const costOf = (paths: Int32Array): number => {
      this.round++;
      vehicles.forEach((vehicle, at) => {
        for (let step = vehicle; step !== forks[at]; step = paths[step]!) this.visited[step] = this.round;
      });
      return forks.reduce(
        (sum, fork, at) => sum + this.onwardFrom(paths, vehicles[at]!, fork, known.times[arrivalOf(fork)]!),
        0,
      );
    };
    return costOf(next) - costOf(known.next);
  }

  /** The soonest that a vehicle which arrived with one step can leave with the next. */
  private departure(vehicle: number, before: Step, arrival: Seconds, link: Link, run: Step): Seconds {
    const { traffic } = this.bench;
    const ready = arrival + Math.min(link.onPlatform ?? FAR, link.viaStabling ?? FAR);
    return this.obstructions.whenClear(
      run,
      vehicle,
      Math.max(ready, traffic.restrictions.soonestLeaving(before, arrival), traffic.earliestDeparture(before, run)),
    );
  }

  private onwardFrom(next: Int32Array, vehicle: number, from: number, arrival: Seconds): number {
    const { traffic, costing } = this.bench;
    let cost = 0;
    for (let step = traffic.steps[from]!; ;) {
      if (this.visited[step.id] === this.round) return Infinity;
      this.visited[step.id] = this.round;
      if (step.kind === 'handover') return cost;

      this.times[arrivalOf(step.id)] = arrival;
      const after = next[step.id] === NONE ? undefined : traffic.steps[next[step.id]!];
      const link = traffic.links.between(step, after);
      // A vehicle that is left on a platform would block the line for ever.
      if (!link || (after?.kind !== 'run' && link.viaStabling === null && step.platform !== null)) return Infinity;
      cost += costing.ofLateness(step, next[step.id]!, arrival) + costing.ofLink(step, next[step.id]!);
      if (!after) return cost;
      if (after.kind === 'run') {
        const departure = this.departure(vehicle, step, arrival, link, after);
        this.times[departureOf(after.id)] = departure;
        arrival = Math.max(traffic.restrictions.soonestArrival(after, departure), after.earliestArrival);
      }
      step = after;
    }
  }
}
