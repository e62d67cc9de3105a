import type { Handover, Problem, Vehicle } from '../../railway/plan/situation.ts';
import { turnTimeAt } from '../../railway/rules.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Leg } from '../../railway/timetable/timetable.ts';
import { arrivalOf, NONE, type Step } from '../../railway/traffic/step.ts';
import { Traffic } from '../../railway/traffic/traffic.ts';
import type { Orders } from '../orders.ts';
import { type Solution, Workbench } from '../workbench.ts';
import { linkOf } from './change.ts';

/** Trips that start this long after the last trouble are left out. */
const MARGIN: Seconds = 1500;
/** Of a trip's stops, how many a vehicle that is late for it is taken to be late at. */
const STOPS_AFFECTED = 15;

/** The part of a problem that a solution's trouble can reach. */
export interface Extent {
  /** By vehicle that is in it, its booked legs that are. */
  readonly legs: ReadonlyMap<number, readonly Leg[]>;
  readonly horizon: Seconds;
  readonly runs: number;
}

/** The vehicles that use any section with trouble on it, up to the last of the trouble. */
export function extentOf({ traffic, costing }: Workbench, solution: Solution): Extent {
  const { steps, problem } = traffic;
  const { vehicles, now } = problem.situation;
  const { orders, times, vehicleOf } = solution;
  const [sections, places, involved] = [new Set<number>(), new Set<number>(), new Set<number>()];
  let horizon = 0;
  const note = (step: Step, time: Seconds): void => {
    if (step.track) sections.add(step.track.section);
    places.add(step.to);
    involved.add(step.id);
    horizon = Math.max(horizon, time);
  };
  for (const step of steps) {
    const { id, kind, booked, dueArrival } = step;
    if (kind === 'handover') continue;
    const [link, arrival] = [linkOf(solution, id), vehicleOf[id] === NONE ? dueArrival : times[arrivalOf(id)]!];
    const isMoved = orders.wishes[id] !== undefined || orders.release[id]! > 0 || costing.pins.bearsOn(step);
    if (link === booked && !isMoved && costing.ofArrival(step, link, arrival) === 0) continue;
    note(step, arrival);
    for (const other of link === booked ? [] : [steps[link], steps[booked]]) {
      if (other) note(other, other.kind === 'run' ? other.dueDeparture : 0);
    }
  }
  horizon += MARGIN;

  const legs = new Map<number, readonly Leg[]>();
  let runs = 0;
  for (const [vehicle, { booked, start }] of vehicles.entries()) {
    let isNear = start.kind === 'stabled' && places.has(start.place);
    for (let step: Step | undefined = steps[vehicle]; step && !isNear; step = steps[step.booked]) {
      isNear = involved.has(step.id) || (step.dueDeparture < horizon && sections.has(step.track?.section ?? NONE));
    }
    if (!isNear) continue;
    const kept = booked.filter(({ trip, from }) => problem.trips.get(trip)!.calls[from]!.departure - now < horizon);
    legs.set(vehicle, booked.slice(0, Math.max(kept.length, start.kind === 'running' || booked[0]?.from ? 1 : 0)));
    runs += legs.get(vehicle)!.reduce((sum, { from, to }) => sum + to - from, 0);
  }
  return { legs, horizon, runs };
}

/**
 * An extent as a problem of its own, in which a move takes time only in proportion to it. Each vehicle's later work
 * becomes a handover. What is found here is only a proposal, until the whole problem has been dispatched with it.
 */
export class Reach {
  readonly bench: Workbench;
  private readonly whole: Workbench;
  /** By step of each, the other's. */
  private readonly outer: Int32Array;
  private readonly inner: Int32Array;

  /** Passengers ride the trains that are left out too, and a withdrawal is laid out for the whole. */
  static isPossible({ traffic, costing }: Workbench): boolean {
    return !costing.flows && traffic.withdrawals.vehicles.size === 0;
  }

  constructor(whole: Workbench, extent: Extent) {
    this.whole = whole;
    this.bench = new Workbench(new Traffic(problemWithin(whole.traffic.problem, extent)));
    const ids = new Map(whole.traffic.steps.map((step) => [nameOf(whole.traffic, step), step.id]));
    this.outer = Int32Array.from(this.bench.traffic.steps, (step) => ids.get(nameOf(this.bench.traffic, step))!);
    this.inner = new Int32Array(whole.traffic.steps.length).fill(NONE);
    this.outer.forEach((outer, inner) => (this.inner[outer] = inner));
  }

  /** As much of some orders for the whole as lies within. */
  narrowed(orders: Orders): Solution | null {
    const { steps } = this.bench.traffic;
    const { next, release } = this.bench.bookedOrders();
    for (const { id, kind } of steps) {
      const [outer, after] = [this.outer[id]!, orders.next[this.outer[id]!]!];
      if (kind === 'handover') continue;
      if (after === NONE || this.inner[after] !== NONE) next[id] = after === NONE ? NONE : this.inner[after]!;
      release[id] = orders.release[outer]!;
    }
    const wishes = steps.map(({ id, kind }) => (kind === 'handover' ? undefined : orders.wishes[this.outer[id]!]));
    return this.bench.dispatch({ next, release, wishes, batch: orders.batch });
  }

  /** All else goes as it is booked. */
  widened({ orders }: Solution): Solution | null {
    const booked = this.whole.bookedOrders();
    const [{ next, release }, wishes] = [booked, booked.wishes.slice()];
    for (const { id, kind } of this.bench.traffic.steps) {
      if (kind === 'handover') continue;
      const outer = this.outer[id]!;
      next[outer] = this.outer[orders.next[id]!] ?? NONE;
      release[outer] = orders.release[id]!;
      wishes[outer] = orders.wishes[id];
    }
    return this.whole.dispatch({ next, release, wishes, batch: orders.batch });
  }
}

/** A handover that stands for later work is named after its first run. */
function nameOf({ problem }: Traffic, { id, kind, call, duty }: Step): string {
  if (kind === 'handover') return duty!;
  return kind === 'run' ? runName(call!.trip, call!.call) : `start of ${problem.situation.vehicles[id]!.id}`;
}

function runName(trip: string, call: number): string {
  return `run ${call} of ${trip}`;
}

function problemWithin(problem: Problem, { legs, horizon }: Extent): Problem {
  const { situation } = problem;
  const kept = new Map(situation.handovers.map((handover) => [handover.duty, handover]));
  const vehicles = situation.vehicles.flatMap((vehicle, at): Vehicle[] => {
    const booked = legs.get(at);
    const later = booked && vehicle.booked[booked.length];
    if ((!booked || later) && vehicle.resumes !== null) kept.delete(vehicle.resumes);
    if (!booked) return [];
    const handover = later && handoverBefore(problem, later, booked.at(-1), vehicle);
    if (handover) kept.set(handover.duty, handover);
    return [{ ...vehicle, booked, resumes: handover?.duty ?? vehicle.resumes, planned: undefined }];
  });
  const { delay, departureDelay, destinationDelay, lateAtEnd } = situation.weights;
  const knockOn = destinationDelay + STOPS_AFFECTED * (delay + departureDelay);
  return {
    ...problem,
    situation: {
      ...situation,
      until: Math.min(situation.until, situation.now + horizon),
      vehicles,
      handovers: [...kept.values()],
      weights: { ...situation.weights, lateAtEnd: Math.max(lateAtEnd, knockOn) },
    },
  };
}

function handoverBefore(problem: Problem, later: Leg, last: Leg | undefined, { type, start }: Vehicle): Handover {
  const { place, departure } = problem.trips.get(later.trip)!.calls[later.from]!;
  const trip = last && problem.trips.get(last.trip)!;
  return {
    duty: runName(later.trip, later.from + 1),
    vehicleType: type,
    place,
    next: later.trip,
    readyBy: Math.max(trip?.calls[last!.to]!.arrival ?? 0, departure - turnTimeAt(problem, place)),
    onPlatform: trip ? trip.keepsPlatform : start.kind === 'standing',
  };
}
