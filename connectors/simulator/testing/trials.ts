import type { Incident } from '../../../railway/incident.ts';
import { findEnds, stretchBetween } from '../../../railway/places.ts';
import { situationAt } from '../../../railway/plan/booked.ts';
import type { Run, Working } from '../../../railway/plan/plan.ts';
import { problemOf } from '../../../railway/plan/problem.ts';
import type { Railway } from '../../../railway/railway.ts';
import { timetablePlan } from '../../../railway/testing/plans.ts';
import type { Instant, Seconds } from '../../../railway/time.ts';
import type { Move } from '../train.ts';

export function blockage(railway: Railway, stretch: string, start: Instant, end: Instant): Incident {
  const [first, second] = stretch.split('..');
  const [from, to] = findEnds(railway.network, first!, second!).map(({ index }) => index);
  const { tracks } = stretchBetween(railway.network, from!, to!);
  return { kind: 'blockage', id: stretch, between: [from!, to!], tracks, start, end, stalled: [], cause: 'test' };
}

/** The timetable as a plan made at `now`, with the workings changed as the test likes. */
export function planAt(
  railway: Railway,
  now: Instant,
  edit: (working: Working) => Working = (working) => working,
  believed: Incident[] = [],
) {
  const problem = problemOf(railway, situationAt(railway, now, believed));
  return [problem, { vehicles: timetablePlan(problem).vehicles.map(edit) }] as const;
}

export const serves = (run: Run, trip: string) => !!run.serves?.trip.endsWith(` ${trip}`);

/** Holds a trip before one of its runs, and leaves it that late to its end. */
export const holding = (trip: string, call: number, seconds: Seconds) => (working: Working) => ({
  ...working,
  runs: working.runs.map((run) =>
    serves(run, trip) && run.serves!.call >= call
      ? { ...run, departure: run.departure + seconds, arrival: run.arrival + seconds }
      : run,
  ),
});

/** The move that starts or ends the run to one call of a trip. */
export function moveOf(moves: readonly Move[], kind: Move['kind'], trip: string, call: number): Move | undefined {
  return moves.find(
    (move) => move.kind === kind && move.step.serves?.trip.id === trip && move.step.serves.call === call,
  );
}
