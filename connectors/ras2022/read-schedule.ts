import type { Violation } from '../../railway/check/check.ts';
import type { Place, PlatformIndex } from '../../railway/network.ts';
import type { Run } from '../../railway/plan/plan.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import type { Row } from '../text/csv-table.ts';
import { SCHEDULE_COLUMNS } from './courses.ts';
import { platformIn, trackBetween } from './names.ts';
import type { Snapshot } from './read-snapshot.ts';
import { timesOf } from './realised.ts';
import { named, requiredTable, seconds, sequences, stops } from './tables.ts';

/** A course of an amended schedule. */
export interface ScheduledCourse {
  /** Its first. */
  readonly row: Row;
  /** Undefined for a new empty course. */
  readonly trip: Trip | undefined;
  /** Those that had not ended by the snapshot. Each has the platform that it leaves as `fromPlatform`. */
  readonly runs: readonly Run[];
}

/** Reads SCHEDULE. A plan holds only the future, so what the table says against the past is listed apart. */
export async function readSchedule(
  folder: string,
  snapshot: Snapshot,
): Promise<{ courses: Map<string, ScheduledCourse>; contradictions: Violation[] }> {
  const { rows: all } = await requiredTable(folder, 'SCHEDULE', [...SCHEDULE_COLUMNS, 'activity']);
  const courses = new Map<string, ScheduledCourse>();
  const intact = new Set<Trip>();
  for (const [id, rows] of sequences(all, 'train_course_id')) {
    if (rows.length < 2) throw rows[0]!.fault(`course ${id} has only this one row`);
    const trip = snapshot.trips.get(id);
    const places = rows.map((row) => named(row, 'node', snapshot.places, 'NODE'));
    const first = trip ? firstCallOf(trip, places, rows[0]!) : 0;
    const reached = (trip && snapshot.realised.get(trip.key)?.length) ?? 0;
    const runs = runsOf(snapshot, rows, places, trip, first).slice(Math.max(0, reached - first - 1));
    courses.set(id, { row: rows[0]!, trip, runs });
    if (trip && keepsPast(snapshot, trip, rows, first)) intact.add(trip);
  }
  const contradictions = snapshot.day.trips
    .filter((trip) => snapshot.realised.has(trip.key) && !intact.has(trip))
    .map(({ id, duty }): Violation => {
      return { rule: 'past', message: `The schedule does not have ${id} as it was realised.`, vehicles: [duty] };
    });
  return { courses, contradictions };
}

/** A course may have lost its beginning and its end, but keeps its route between. */
function firstCallOf({ id, calls }: Trip, places: readonly Place[], row: Row): number {
  const first = calls.findIndex((_, from) => places.every(({ index }, step) => calls[from + step]?.place === index));
  if (first < 0) throw row.fault(`the nodes of ${id} are not an unbroken part of its planned route`);
  return first;
}

function runsOf(
  { network, origin }: Snapshot,
  rows: readonly Row[],
  places: readonly Place[],
  trip: Trip | undefined,
  first: number,
): Run[] {
  const platformAt = (step: number): PlatformIndex | null =>
    platformIn(rows[step]!, network, places[step]!) ??
    trip?.calls[first + step]!.platform ??
    places[step]!.platforms[0] ??
    null;
  return rows.slice(1).map((row, step) => ({
    from: places[step]!.index,
    to: places[step + 1]!.index,
    track: trackBetween(row, network, places[step]!, places[step + 1]!),
    departure: origin + seconds(rows[step]!, 'departure_seconds'),
    arrival: origin + seconds(row, 'arrival_seconds'),
    fromPlatform: platformAt(step),
    platform: platformAt(step + 1),
    stops: stops(row, 'activity') || row === rows.at(-1),
    stabledAt: null,
    serves: trip ? { trip: trip.key, call: first + step + 1 } : null,
  }));
}

/** It may lack its first node, as some realised courses do. */
function keepsPast({ realised }: Snapshot, { key }: Trip, rows: readonly Row[], first: number): boolean {
  const passages = realised.get(key) ?? [];
  return (
    first <= 1 &&
    passages.slice(first).every(({ arrival, departure }, step) => {
      const given = rows[step] && timesOf(rows[step]);
      return given && (step === 0 || given.arrival === arrival) && (departure ?? given.departure) === given.departure;
    })
  );
}
