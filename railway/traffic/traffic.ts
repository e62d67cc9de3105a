import { closedBy, stalledBy } from '../incident.ts';
import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { EmptyWays } from './empty-ways.ts';
import { type Gate, gatesOf } from './gates.ts';
import { Links } from './links.ts';
import { RunningOn } from './running-on.ts';
import { arrivalOf, departureOf, NONE, stablingOf, staysOnPlatform, type Step } from './step.ts';
import { StepMaker } from './step-maker.ts';
import { stepsOf } from './steps-of.ts';
import { type Rescues, Withdrawals } from './withdrawals.ts';

/** The most empty runs in one plan. */
const MOST_EMPTY_RUNS = 300;

interface Closure {
  readonly start: Seconds;
  readonly end: Seconds;
}

/** All that is fixed about a problem, in the form that the resource graph and the search work on. */
export class Traffic {
  readonly problem: Problem;
  /** As they are booked. Step `v` is the start of vehicle `v`. A solution's empty runs are numbered after these. */
  readonly steps: readonly Step[];
  /** No solution has more steps. */
  readonly capacity: number;
  readonly vehicles: number;
  readonly maker: StepMaker;
  readonly links: Links;
  readonly emptyWays: EmptyWays;
  readonly withdrawals: Withdrawals;
  readonly runningOn: RunningOn;
  readonly gates: readonly Gate[];
  /** The events that have already happened, in order. */
  readonly history: readonly number[];
  readonly isPast: Uint8Array;
  /** By place, how many vehicles can lay over. */
  readonly room: Int32Array;
  private readonly closures: (Closure[] | undefined)[];
  private readonly stalls: (Closure[] | undefined)[];
  private readonly closedStations = new Map<number, Closure[]>();

  constructor(problem: Problem, rescues: Rescues = new Map()) {
    const { situation, network } = problem;
    this.problem = problem;
    this.maker = new StepMaker(problem);
    this.links = new Links(problem);
    this.emptyWays = new EmptyWays(problem, this.maker, this.links);
    const steps = stepsOf(problem, this.maker);
    this.withdrawals = new Withdrawals(problem, steps, this, rescues);
    this.steps = steps;
    this.capacity = steps.length + Math.min(MOST_EMPTY_RUNS, 2 * steps.length);
    this.vehicles = situation.vehicles.length;
    this.runningOn = new RunningOn(this);
    this.gates = gatesOf(problem);
    this.history = historyOf(steps.slice(0, this.vehicles));
    this.isPast = new Uint8Array(3 * this.capacity);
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
      if (incident.kind === 'closed-station' && closure.end > 0) {
        this.closedStations.set(incident.place, [...(this.closedStations.get(incident.place) ?? []), closure]);
      }
    }
  }

  /** Lets no train lay over in the room that a failed train will take. */
  keepRoomForFailedTrains(): void {
    for (const place of this.withdrawals.destinations) this.room[place] = Math.max(0, this.room[place]! - 1);
  }

  get hasClosedStations(): boolean {
    return this.closedStations.size > 0;
  }

  /** What follows each step if nobody is told anything, but to get a failed train out of the way. */
  booked(): Int32Array {
    const next = new Int32Array(this.capacity).fill(NONE);
    for (const { id, booked } of this.steps) next[id] = this.withdrawals.forced.get(id) ?? booked;
    for (const { approach, runs } of this.withdrawals.pushes) next[runs.at(-1) ?? approach] = NONE;
    return next;
  }

  /** A move that is not booked waits until an instruction can have reached the driver. */
  earliestDeparture(before: Step, run: Step): Seconds {
    const told = before.booked === run.id ? this.runningOn.earliestDeparture(run.id) : this.problem.rules.leadTime;
    return Math.max(run.earliestDeparture, told);
  }

  earliestStabling(step: Step, after?: Step): Seconds {
    const told = step.booked !== NONE && step.booked === step.onward ? this.problem.rules.leadTime : 0;
    return staysOnPlatform(step, after) ? Math.max(told, after!.earliestDeparture) : told;
  }

  /** The first moment, from `time` on, at which a vehicle is not stalled. */
  whenMobile(vehicle: number, time: Seconds): Seconds {
    return vehicle === NONE ? time : after(this.stalls[vehicle], time);
  }

  /** The first moment, from `time` on, at which a vehicle can move and the run's track is open. */
  whenOpen(run: Step, vehicle: number, time: Seconds): Seconds {
    for (;;) {
      const open = after(this.closures[run.track!.index], time);
      time = this.whenMobile(vehicle, open);
      if (time === open) return time;
    }
  }

  isClosedSometime(run: Step): boolean {
    return run.kind === 'run' && this.closures[run.track!.index] !== undefined;
  }

  /** The times at which a run's track is closed, in order. */
  closuresOn(run: Step): readonly Closure[] {
    return this.closures[run.track!.index] ?? [];
  }

  /** The times at which the station that a step leads to is closed, if there are any. */
  closuresAt(step: Step): readonly Closure[] | undefined {
    return this.closedStations.get(step.to);
  }

  isClosedAt(step: Step, time: Seconds): boolean {
    return after(this.closuresAt(step), time) !== time;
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
