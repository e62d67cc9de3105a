import type { Incident, LateStart, SlowStretch, StationDwell, TrainDwell } from '../../railway/incident.ts';
import type { Network, Place } from '../../railway/network.ts';
import type { Instant } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import type { Row } from '../text/csv-table.ts';
import { RULES } from './competition.ts';
import { trackBetween } from './names.ts';
import { band, named, optionalRows, seconds } from './tables.ts';

/** One service day, by the tables' names. */
export interface Day {
  readonly network: Network;
  readonly origin: Instant;
  readonly places: ReadonlyMap<string, Place>;
  readonly trips: ReadonlyMap<string, Trip>;
}

type Unnamed<Kind> = Kind extends Incident ? Omit<Kind, 'id' | 'cause'> : never;

/** Every table gives its value under this name, even a dwell. */
const VALUE = 'extended_run_time_seconds';
const BAND = ['start_time_seconds', 'end_time_seconds'] as const;

const TABLES: readonly [string, readonly string[], (row: Row, day: Day) => Unnamed<Incident>][] = [
  ['EXTENDED_RUN_TIME', ['link_start_node', 'link_end_node', ...BAND, VALUE], slowStretch],
  ['STATION_EXTENDED_DWELL', ['node', ...BAND, VALUE], stationDwell],
  ['TRAIN_EXTENDED_DWELL', ['train_course_id', 'node', VALUE], trainDwell],
  ['LATE_DEPARTURE', ['train_course_id', 'departure_delay_seconds'], lateStart],
];

/**
 * The competition binds every train whose stay on a link or at a node overlaps a band, and an incident here binds
 * those that enter during it. So a band is opened earlier by its value: a train that enters before that is either
 * clear in time or slow enough already.
 */
export async function readIncidentTables(folder: string, day: Day): Promise<Incident[]> {
  const incidents: Incident[] = [];
  for (const [table, columns, read] of TABLES) {
    for (const [index, row] of (await optionalRows(folder, table, columns)).entries()) {
      const id = `${table.toLowerCase().replaceAll('_', '-')}-${index + 1}`;
      const incident = { id, cause: 'unattributed', ...read(row, day) };
      // A delay of no length is no incident.
      if (incident.end > incident.start) incidents.push(incident);
    }
  }
  return incidents;
}

function slowStretch(row: Row, { network, origin, places }: Day): Unnamed<SlowStretch> {
  const [from, to] = [named(row, 'link_start_node', places, 'NODE'), named(row, 'link_end_node', places, 'NODE')];
  const track = trackBetween(row, network, from, to);
  const [{ start, end }, runTime] = [band(row, ...BAND), seconds(row, VALUE)];
  return {
    kind: 'slow-stretch',
    start: origin + start - runTime,
    end: origin + end,
    between: [from.index, to.index],
    tracks: [track],
    runTimes: [runTime],
  };
}

/** A train may leave at the band's end only once it has had its normal dwell after that. */
function stationDwell(row: Row, { origin, places, trips }: Day): Unnamed<StationDwell> {
  const place = named(row, 'node', places, 'NODE').index;
  const [{ start, end }, dwell] = [band(row, ...BAND), seconds(row, VALUE)];
  const normal = [...trips.values()]
    .flatMap((trip) => trip.calls)
    .filter((call) => call.place === place && call.arrival < origin + end + 2 * RULES.earlyAllowance)
    .reduce((longest, call) => Math.max(longest, call.leastDwell), 0);
  return { kind: 'station-dwell', start: origin + start - dwell, end: origin + end + normal, place, dwell };
}

function trainDwell(row: Row, { places, trips }: Day): Unnamed<TrainDwell> {
  const [trip, place] = [named(row, 'train_course_id', trips, 'TRAIN_SCHEDULE'), named(row, 'node', places, 'NODE')];
  const call = trip.calls
    .slice(0, -1)
    .findIndex((each, index) => index > 0 && each.place === place.index && each.stops);
  if (call < 0) throw row.fault(`${trip.id} has no stop at ${place.id} between its origin and its destination`);
  const start = trip.calls[call]!.arrival;
  return { kind: 'train-dwell', start, end: start + seconds(row, VALUE), trip: trip.key, call };
}

function lateStart(row: Row, { trips }: Day): Unnamed<LateStart> {
  const trip = named(row, 'train_course_id', trips, 'TRAIN_SCHEDULE');
  const start = trip.calls[0]!.departure;
  return { kind: 'late-start', start, end: start + seconds(row, 'departure_delay_seconds'), trip: trip.key };
}
