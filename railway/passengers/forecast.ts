import { groupBy } from '../collections.ts';
import type { Plan } from '../plan/plan.ts';
import type { Problem, Vehicle } from '../plan/situation.ts';
import type { CallRef, Trip, TripKey } from '../timetable/timetable.ts';
import { type Assignment, type AssignOptions, NormalDay } from './assignment.ts';
import type { Demand } from './demand.ts';
import type { PastRunning } from './riders.ts';
import { type Made, onTime, type Running, serviceOf } from './service.ts';

/** Every plan for one situation is measured against one normal day. */
const normalDays = new WeakMap<Demand, NormalDay>();
/** A plan is scored, and then written out with its advice. */
const assigned = new WeakMap<Plan, { readonly problem: Problem; readonly assignment: Assignment }>();

/** Null if the situation says nothing of passengers. */
export function normalDayOf({ situation, offer, rules }: Problem): NormalDay | null {
  if (!situation.passengers || !offer) return null;
  const { demand, behaviour } = situation.passengers;
  const { now } = situation;
  const known = normalDays.get(demand);
  if (known?.driving.behaviour === behaviour && known.driving.now === now) return known;
  const day = new NormalDay(offer, { behaviour, now, leastDwell: rules.leastDwell }, demand);
  normalDays.set(demand, day);
  return day;
}

/** How passengers would fare under a plan. */
export function forecast(problem: Problem, plan: Plan, options?: AssignOptions): Assignment | null {
  const day = normalDayOf(problem);
  const known = assigned.get(plan);
  if (!day || (!options && known?.problem === problem)) return day && known!.assignment;
  const { readings, past } = problem.situation.passengers!;
  const assignment = day.assign(serviceOf(problem.offer!, runningOf(problem, plan, pastRunning(past))), {
    readings,
    ...options,
  });
  if (!options) assigned.set(plan, { problem, assignment });
  return assignment;
}

/** What is owed is made as the plan says, or not at all. `otherwise` tells of the rest. */
export function runningOf({ situation }: Problem, plan: Plan, otherwise: Running): Running {
  const runs = new Map<TripKey, (Made | null | undefined)[]>();
  const of = (trip: TripKey): (Made | null | undefined)[] => runs.get(trip) ?? runs.set(trip, []).get(trip)!;
  for (const { trip, from, to } of [...situation.vehicles.flatMap(({ booked }) => booked), ...situation.uncovered]) {
    for (let call = from + 1; call <= to; call++) of(trip)[call] = null;
  }
  for (const { id: vehicle, runs: planned } of plan.vehicles) {
    for (const { serves, departure, arrival, stops, stabledAt } of planned) {
      if (serves) of(serves.trip)[serves.call] = { departure, arrival, stops, stables: stabledAt !== null, vehicle };
    }
  }
  const reached = groupBy(
    situation.vehicles.flatMap(lastRunOf).sort((a, b) => a.call - b.call),
    ({ trip }) => trip,
  );
  return (trip: Trip, call: number): Made | null => {
    const owed = runs.get(trip.key)?.[call];
    if (owed !== undefined) return owed;
    const [made, maker] = [otherwise(trip, call), reached.get(trip.key)?.find((last) => last.call >= call)];
    return made && maker ? { ...made, vehicle: maker.vehicle } : made;
  };
}

/** The last run that it has finished on its trip. It is taken to have made those before too. */
function lastRunOf({ id: vehicle, start, booked }: Vehicle): (CallRef & { vehicle: string })[] {
  if (start.kind === 'running') return [{ trip: booked[0]!.trip, call: booked[0]!.from, vehicle }];
  return start.arrival ? [{ ...start.arrival.call, vehicle }] : [];
}

export function pastRunning(past: readonly PastRunning[]): Running {
  const byTrip = new Map(past.map(({ trip, late }) => [trip, late]));
  return (trip, call) => {
    const [made, record] = [onTime(trip, call), byTrip.get(trip.key)];
    const late = record ? (record[call - 1] ?? null) : 0;
    if (late === null) return null;
    return late === 0 ? made : { ...made, departure: made.departure + late, arrival: made.arrival + late };
  };
}
