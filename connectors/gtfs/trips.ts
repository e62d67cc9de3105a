import { ensure } from '../../railway/collections.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Calendar } from './calendars.ts';
import { eachRow, type Feed } from './feed.ts';
import { known, newId, time, wholeNumber } from './fields.ts';
import { LIMITS } from './limits.ts';
import type { RouteRow } from './routes.ts';

export interface TripRow {
  readonly line: number;
  readonly id: string;
  readonly shortName: string | null;
  readonly route: RouteRow;
  readonly calendar: Calendar;
  readonly block: string | null;
}

export interface Trips {
  /** Those on the chosen routes. */
  readonly chosen: readonly TripRow[];
  /** Every trip id of the feed, so that a trip left out is not taken for a mistake. */
  readonly ids: ReadonlyMap<string, { readonly line: number; readonly trip: TripRow | null }>;
}

export async function readTrips(
  feed: Feed,
  routes: ReadonlyMap<string, RouteRow>,
  calendars: ReadonlyMap<string, Calendar>,
): Promise<Trips> {
  const chosen: TripRow[] = [];
  const ids = new Map<string, { line: number; trip: TripRow | null }>();
  await eachRow(feed, 'trips.txt', ['route_id', 'service_id', 'trip_id'], (row) => {
    const id = newId(row, 'trip_id', ids);
    const route = known(row, 'route_id', routes, 'routes.txt');
    const trip = route.route && {
      line: row.line,
      id,
      shortName: row.get('trip_short_name') || null,
      route,
      calendar: known(row, 'service_id', calendars, 'calendar.txt or calendar_dates.txt'),
      block: row.get('block_id') || row.get('train_id') || null,
    };
    ids.set(id, { line: row.line, trip });
    if (trip) chosen.push(trip);
  });
  return { chosen, ids };
}

/** The departures, in order, of each trip that runs by frequency. A window's end is not a departure. */
export async function readFrequencies(feed: Feed, trips: Trips): Promise<Map<TripRow, Seconds[]>> {
  const starts = new Map<TripRow, Set<Seconds>>();
  let total = 0;
  await eachRow(feed, 'frequencies.txt', ['trip_id', 'start_time', 'end_time', 'headway_secs'], (row) => {
    const { trip } = known(row, 'trip_id', trips.ids, 'trips.txt');
    if (!trip) return;
    const [start, end, headway] = [time(row, 'start_time'), time(row, 'end_time'), wholeNumber(row, 'headway_secs')];
    if (end < start) throw row.fault('end_time is before start_time; write a time after midnight like 25:30:00');
    if (headway < LIMITS.leastHeadway) {
      throw row.fault(`headway_secs ${headway} is under the limit of ${LIMITS.leastHeadway} seconds`);
    }
    total += Math.ceil((end - start) / headway);
    if (total > LIMITS.rows) throw row.fault(`the frequencies pass the limit of ${LIMITS.rows} departures in all`);
    const times = ensure(starts, trip, () => new Set());
    for (let at = start; at < end; at += headway) times.add(at);
  });
  return new Map([...starts].map(([trip, times]) => [trip, [...times].sort((a, b) => a - b)]));
}
