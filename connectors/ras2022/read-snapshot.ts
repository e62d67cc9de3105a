import type { Incident } from '../../railway/incident.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import {
  formatClock,
  type Instant,
  localDate,
  type Seconds,
  type ServiceDate,
  serviceDayOrigin,
} from '../../railway/time.ts';
import type { ServiceDay, Trip, TripKey } from '../../railway/timetable/timetable.ts';
import { someOf } from '../gtfs/fields.ts';
import { SCHEDULE_COLUMNS } from './courses.ts';
import { type Day, readIncidentTables } from './incidents.ts';
import { type Passage, passagesOf, timesOf } from './realised.ts';
import { requiredTable, sequences, type Table } from './tables.ts';

/** The organisers' own snapshots hold times this much later than they are said to be taken. */
const EXCESS: Seconds = 1;
/** Trains that are under way are not all silent for longer. */
const LONGEST_SILENCE: Seconds = 15 * 60;
const HALF_DAY: Seconds = 12 * 3600;

/** One of the competition's instances: the day so far, and its incidents. */
export interface Snapshot extends Day {
  readonly now: Instant;
  readonly day: ServiceDay;
  /** Of each course that has started. */
  readonly realised: ReadonlyMap<TripKey, readonly Passage[]>;
  readonly incidents: readonly Incident[];
  readonly warnings: readonly string[];
}

export async function readSnapshot(folder: string, railway: Railway, now: Instant): Promise<Snapshot> {
  const { network, timetable, timeZone } = railway;
  const table = await requiredTable(folder, 'REALIZED_SCHEDULE', SCHEDULE_COLUMNS);
  const latest = latestIn(table);
  const date = serviceDateOf(railway, now, latest?.time);
  const [day, origin] = [timetable.day(date), serviceDayOrigin(date, timeZone)];
  const places = new Map(network.places.map((place) => [place.id, place]));
  const trips = new Map(day.trips.map((trip) => [trip.id, trip]));

  const realised = new Map<TripKey, Passage[]>();
  const unknown: string[] = [];
  for (const [id, rows] of sequences(table.rows, 'train_course_id')) {
    const trip = trips.get(id);
    const passages = trip ? passagesOf(network, trip, rows, origin) : [];
    if (!trip) unknown.push(id);
    else if (passages.length > 0) realised.set(trip.key, passages);
  }
  const isUnderWay = ({ key, calls }: Trip): boolean => (realised.get(key)?.length ?? Infinity) < calls.length;
  if (latest) {
    const silence = now - origin - latest.time;
    if (silence < -EXCESS || (silence > LONGEST_SILENCE && day.trips.some(isUnderWay))) {
      const [last, taken] = [origin + latest.time, now].map((time) => formatClock(time, timeZone));
      const cause = `the last realised time is ${last}, so the snapshot was not taken at ${taken}; correct --at`;
      throw new InputError(cause, { file: table.file, line: latest.line });
    }
  }
  for (const duty of day.duties) {
    const [early, late] = [duty.trips.find(isUnderWay), duty.trips.findLast(({ key }) => realised.has(key))];
    if (!early || early === late) continue;
    throw new InputError(`${late!.id} has started, but its unit has not finished ${early.id}`, { file: table.file });
  }

  const named = { network, origin, places, trips };
  const incidents = (await readIncidentTables(folder, named)).filter((incident) => !isOver(incident, realised));
  const warnings = unknown.length > 0 ? [`${table.file}: not in the timetable, so left out: ${someOf(unknown)}`] : [];
  return { ...named, now, day, realised, incidents, warnings };
}

function latestIn({ rows }: Table): { time: Seconds; line: number } | undefined {
  let latest: { time: Seconds; line: number } | undefined;
  for (const row of rows) {
    const { arrival, departure } = timesOf(row);
    const time = Math.max(arrival ?? -1, departure ?? -1);
    if (time > (latest?.time ?? -1)) latest = { time, line: row.line };
  }
  return latest;
}

/** A snapshot that is taken after midnight is of the day before. */
function serviceDateOf({ timetable, timeZone }: Railway, now: Instant, latest = 0): ServiceDate {
  const date = localDate(latest > HALF_DAY ? now - latest + HALF_DAY : now, timeZone);
  if (timetable.dates.includes(date)) return date;
  throw new InputError(
    `no train runs on ${date}; the timetable covers ${timetable.dates[0]} to ${timetable.dates.at(-1)}`,
  );
}

/** The one train that it concerns has already left. */
function isOver(incident: Incident, realised: Snapshot['realised']): boolean {
  if (!('trip' in incident)) return false;
  return typeof realised.get(incident.trip)?.['call' in incident ? incident.call : 0]?.departure === 'number';
}
