import type { Call, CallRef, Leg } from '../timetable/timetable.ts';
import type { Journey, Stay } from './journeys.ts';
import { joinRuns, runsOf, sameCall } from './legs.ts';
import type { Problem, Vehicle } from './situation.ts';

/** What a vehicle does next: the run to a call, or the duty that it resumes, or nothing. */
export type Successor = CallRef | string | null;

/** The stays after which a vehicle does not do what was booked to follow, each with what that was. */
export function changesIn(problem: Problem, journeys: readonly Journey[]): Map<Stay, Successor> {
  const successors = bookedSuccessors(problem);
  const changes = new Map<Stay, Successor>();
  for (const { vehicle, working, stays } of journeys) {
    for (const stay of stays) {
      const predecessor = stay.previous ? stay.previous.serves?.call : vehicle;
      const booked = (predecessor && successors.get(predecessor)) ?? null;
      const kept = stay.next
        ? typeof booked !== 'string' && sameCall(booked, stay.next.run.serves)
        : booked === working.resumes;
      if (!kept) changes.set(stay, booked);
    }
  }
  return changes;
}

/** The parts of trips that are still owed and that no vehicle serves, in order of trip and call. */
export function cancelledLegs(problem: Problem, journeys: readonly Journey[]): Leg[] {
  const { vehicles, uncovered } = problem.situation;
  const served = new Set<Call | undefined>();
  for (const { moves } of journeys) for (const { serves } of moves) served.add(serves?.call);
  const owed = [...vehicles.flatMap((vehicle) => vehicle.booked), ...uncovered];
  owed.sort((a, b) => (a.trip === b.trip ? a.from - b.from : a.trip < b.trip ? -1 : 1));
  return joinRuns(runsOf(owed).filter(({ trip, call }) => !served.has(problem.trips.get(trip)!.calls[call])));
}

/** What is booked to follow each vehicle's start, and each run that is owed. */
function bookedSuccessors(problem: Problem): Map<Vehicle | Call, Successor> {
  const successors = new Map<Vehicle | Call, Successor>();
  const chain = (legs: readonly Leg[], end: Successor): Successor =>
    runsOf(legs).reduceRight((next: Successor, ref) => {
      successors.set(problem.trips.get(ref.trip)!.calls[ref.call]!, next);
      return ref;
    }, end);
  for (const vehicle of problem.situation.vehicles) successors.set(vehicle, chain(vehicle.booked, vehicle.resumes));
  for (const leg of problem.situation.uncovered) chain([leg], null);
  return successors;
}
