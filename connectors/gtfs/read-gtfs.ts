import { InputError } from '../../railway/input-error.ts';
import { sumByDate } from '../../railway/timetable/sum-by-date.ts';
import type { Schedule, ScheduledTrip } from '../../railway/timetable/schedule.ts';
import { readAgency } from './agency.ts';
import { readCalendars, serviceDates } from './calendars.ts';
import { openFeed, tableFault, type Feed } from './feed.ts';
import { someOf } from './fields.ts';
import { LIMITS } from './limits.ts';
import { readRoutes } from './routes.ts';
import { readCalls, sharingStopTimes, timeCalls } from './stop-times.ts';
import { readStops, stopOf, type StopRow } from './stops.ts';
import { readFrequencies, readTrips, type Trips } from './trips.ts';

export interface GtfsOptions {
  /** By id or short name. With none, every metro, tram and rail route is read. */
  readonly routes?: readonly string[];
}

export type GtfsReader = typeof readGtfs;

/** Reads a GTFS zip or folder. The warnings tell of everything that was left out or made up. */
export async function readGtfs(
  path: string,
  options: GtfsOptions = {},
): Promise<{ schedule: Schedule; warnings: string[] }> {
  const feed = await openFeed(path);
  return { schedule: await readSchedule(feed, options), warnings: feed.warnings };
}

async function readSchedule(feed: Feed, options: GtfsOptions): Promise<Schedule> {
  const routeRows = await readRoutes(feed, options.routes ?? []);
  const agency = await readAgency(feed, routeRows);
  const stopRows = await readStops(feed);
  const calendars = await readCalendars(feed);
  const trips = await scheduledTrips(feed, await readTrips(feed, routeRows, calendars), stopRows);

  const [routesUsed, servicesUsed, stopsUsed] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const trip of trips) {
    routesUsed.add(trip.route);
    servicesUsed.add(trip.service);
    for (const { stop } of trip.stopTimes) stopsUsed.add(stop);
  }
  const used = <Item>(rows: ReadonlyMap<string, Item>, ids: ReadonlySet<string>): Item[] =>
    [...rows].filter(([id]) => ids.has(id)).map(([, row]) => row);
  const services = serviceDates(feed, used(calendars, servicesUsed));
  checkSize(feed, trips, services);
  return {
    ...agency,
    routes: used(routeRows, routesUsed).map(({ route }) => route!),
    stops: new Map(used(stopRows, stopsUsed).map((row) => [row.id, stopOf(feed, stopRows, row)])),
    services,
    trips,
  };
}

async function scheduledTrips(feed: Feed, rows: Trips, stops: ReadonlyMap<string, StopRow>): Promise<ScheduledTrip[]> {
  const frequencies = await readFrequencies(feed, rows);
  const trips: ScheduledTrip[] = [];
  const tooShort: string[] = [];
  const neverStarting: string[] = [];
  const shared = sharingStopTimes();
  for (const [row, calls] of await readCalls(feed, rows, stops)) {
    const { id, shortName, block, route, calendar } = row;
    const starts = frequencies.get(row);
    if (calls.length < 2) {
      tooShort.push(id);
    } else if (starts?.length === 0) {
      neverStarting.push(id);
    } else {
      const { start, stopTimes } = timeCalls(feed, row, calls);
      trips.push({
        id,
        shortName,
        block,
        route: route.id,
        service: calendar.id,
        starts: starts ?? [start],
        stopTimes: shared(stopTimes),
      });
    }
  }
  if (trips.length === 0 && tooShort.length > 0) {
    throw tableFault(feed, 'stop_times.txt', undefined, 'it gives no trip two or more stops');
  }
  const estimated = trips.filter((trip) => trip.stopTimes.some((call) => call.estimated)).map(({ id }) => id);
  const warn = (what: string, ids: readonly string[]): void => {
    if (ids.length > 0) feed.warnings.push(`${what}: ${someOf(ids)}.`);
  };
  warn('Left out trips with fewer than two stops', tooShort);
  warn('Left out trips whose frequencies end as they start', neverStarting);
  warn('Estimated the blank times of trips', estimated);
  return trips;
}

function checkSize(feed: Feed, trips: readonly ScheduledTrip[], services: Schedule['services']): void {
  const byDate = sumByDate({ trips, services }, ({ starts, stopTimes }) => starts.length * stopTimes.length);
  if (byDate.size === 0) throw new InputError('no train runs on any date', { file: feed.path });
  for (const [date, calls] of byDate) {
    if (calls <= LIMITS.dayCalls) continue;
    const cause = `${date} has ${calls} calls, over the limit of ${LIMITS.dayCalls}; choose some routes with --routes`;
    throw new InputError(cause, { file: feed.path });
  }
}
