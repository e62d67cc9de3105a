import { closedBy, stalledBy } from '../incident.ts';
import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { Links } from './links.ts';
import { Restrictions } from './restrictions.ts';
import { Separation } from './separation.ts';
import { arrivalOf, departureOf, NONE, stablingOf, type Step } from './step.ts';
import { stepsOf } from './steps-of.ts';

interface Closure {
  readonly start: Seconds;
  readonly end: Seconds;
}

/** All that is fixed about a problem, in the form that the resource graph and the search work on. */
export class Traffic {
  readonly problem: Problem;
  /** Step `v` is the start of vehicle `v`. */
  readonly steps: readonly Step[];
  readonly vehicles: number;
  readonly firstHandover: number;
  readonly links: Links;
  readonly separation: Separation;
  readonly restrictions: Restrictions;
  /** The events that have already happened, in order. */
  readonly history: readonly number[];
  readonly isPast: Uint8Array;
  /** By place, how many vehicles can lay over. */
  readonly room: Int32Array;
  private readonly closures: (Closure[] | undefined)[];
  private readonly stalls: (Closure[] | undefined)[];

  constructor(problem: Problem) {
    const { situation, network } = problem;
    this.problem = problem;
    this.steps = stepsOf(problem);
    this.vehicles = situation.vehicles.length;
    this.firstHandover = this.steps.length - situation.handovers.length;
    this.links = new Links(problem);
    this.separation = new Separation(problem, this.steps);
    this.restrictions = new Restrictions(problem, this.steps);
    this.history = historyOf(this.steps.slice(0, this.vehicles));
    this.isPast = new Uint8Array(3 * this.steps.length);
    for (const event of this.history) this.isPast[event] = 1;

    this.room = Int32Array.from(network.places, (place) => place.stabling);
    for (const exception of problem.exceptions) {
      if (exception.rule === 'stabling') this.room[exception.place] = exception.trains;
    }

    this.closures = network.tracks.map(() => undefined);
    this.stalls = situation.vehicles.map(() => undefined);
    for (const incident of situation.incidents.toSorted((a, b) => a.start - b.start)) {
      const closure = { start: incident.start - situation.now, end: incident.end - situation.now };
      for (const track of closedBy(incident)) (this.closures[track] ??= []).push(closure);
      situation.vehicles.forEach(({ id }, vehicle) => {
        if (stalledBy(incident).includes(id)) (this.stalls[vehicle] ??= []).push(closure);
      });
    }
  }

  /** Each step's booked successor. */
  booked(): Int32Array {
    return Int32Array.from(this.steps, (step) => step.booked);
  }

  /** The run that follows a step, if one does. */
  runAfter(next: Int32Array, step: number): Step | undefined {
    const after = next[step]!;
    return after !== NONE && after < this.firstHandover ? this.steps[after] : undefined;
  }

  /** A move that is not booked waits until an instruction can have reached the driver. */
  earliestDeparture(before: Step, run: Step): Seconds {
    return before.booked === run.id
      ? run.earliestDeparture
      : Math.max(run.earliestDeparture, this.problem.rules.leadTime);
  }

  earliestStabling(step: Step): Seconds {
    return step.booked !== NONE && step.booked === step.onward ? this.problem.rules.leadTime : 0;
  }

  emptyingTime(step: Step): Seconds {
    return step.endsTrip ? 0 : this.problem.rules.emptyingTime;
  }

  /** The first moment, from `time` on, at which a vehicle is not stalled. */
  whenMobile(vehicle: number, time: Seconds): Seconds {
    return after(this.stalls[vehicle], time);
  }

  /** The first moment, from `time` on, at which a vehicle can move and the run's track is open. */
  whenOpen(run: Step, vehicle: number, time: Seconds): Seconds {
    for (;;) {
      const open = after(this.closures[run.track!.index], time);
      time = after(this.stalls[vehicle], open);
      if (time === open) return time;
    }
  }

  isClosedSometime(run: Step): boolean {
    return run.kind === 'run' && this.closures[run.track!.index] !== undefined;
  }
}

function after(closures: readonly Closure[] | undefined, time: Seconds): Seconds {
  if (closures) for (const { start, end } of closures) if (time >= start && time < end) time = end;
  return time;
}

function historyOf(starts: readonly Step[]): number[] {
  const since = (step: Step): Seconds => (step.kind === 'running' ? step.earliestDeparture : step.earliestArrival);
  return starts
    .toSorted((a, b) => since(a) - since(b) || a.earliestArrival - b.earliestArrival)
    .flatMap(({ kind, id }) => {
      if (kind === 'running') return [departureOf(id)];
      return kind === 'standing' ? [arrivalOf(id)] : [arrivalOf(id), stablingOf(id)];
    });
}
