import { owedRuns, servedCalls } from '../plan/changes.ts';
import type { Journey, Move, TripCall } from '../plan/journeys.ts';
import type { Problem } from '../plan/situation.ts';
import type { Call } from '../timetable/timetable.ts';

/** What is owed, set against what a plan serves. A run is known by the call that it leads to. */
export interface Coverage {
  /** The runs of passenger trips that are owed, in order of trip and call. */
  readonly owed: readonly TripCall[];
  readonly served: ReadonlyMap<Call, Move>;
  /** Of any trip. */
  readonly isOwed: (call: Call) => boolean;
  readonly isUnderWay: (call: Call) => boolean;
}

export function coverageOf(problem: Problem, journeys: readonly Journey[]): Coverage {
  const owed = owedRuns(problem);
  const underWay = new Set(
    problem.situation.vehicles.map(({ start, booked: [leg] }) =>
      start.kind === 'running' && leg ? problem.trips.get(leg.trip)!.calls[leg.from + 1] : undefined,
    ),
  );
  // Only pins ask.
  let calls: Set<Call> | undefined;
  return {
    owed: owed.filter(({ trip }) => !trip.empty),
    served: servedCalls(journeys),
    isOwed: (call) => (calls ??= new Set(owed.map((run) => run.call))).has(call),
    isUnderWay: (call) => underWay.has(call),
  };
}
