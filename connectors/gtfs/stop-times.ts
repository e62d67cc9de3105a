import { ensure, sum, totalOf } from '../../railway/collections.ts';
import { metresBetween } from '../../railway/geo.ts';
import type { Seconds } from '../../railway/time.ts';
import type { StopTime } from '../../railway/timetable/schedule.ts';
import type { Row } from '../text/csv-table.ts';
import { eachRow, tableFault, type Feed } from './feed.ts';
import { decimal, known, time, wholeNumber } from './fields.ts';
import { LIMITS } from './limits.ts';
import type { StopRow } from './stops.ts';
import type { TripRow, Trips } from './trips.ts';

const BLANK = -1;
const DAY = 24 * 3600;

export interface CallRow {
  readonly line: number;
  readonly stop: StopRow;
  readonly sequence: number;
  readonly distance: number | null;
  readonly estimated: boolean;
  arrival: Seconds;
  departure: Seconds;
}

/** The calls of each chosen trip, in the order of the file. */
export async function readCalls(
  feed: Feed,
  trips: Trips,
  stops: ReadonlyMap<string, StopRow>,
): Promise<Map<TripRow, CallRow[]>> {
  const calls = new Map(trips.chosen.map((trip): [TripRow, CallRow[]] => [trip, []]));
  const timeIn = timeReader();
  let count = 0;
  // A trip's rows usually come together, and looking up its long id for each is a large part of the work.
  let current: { id: string; calls: CallRow[] | null } | undefined;
  const columns = ['trip_id', 'arrival_time', 'departure_time', 'stop_id', 'stop_sequence'];
  await eachRow(feed, 'stop_times.txt', columns, (row) => {
    const id = row.get('trip_id');
    if (id !== current?.id) {
      const { trip } = known(row, 'trip_id', trips.ids, 'trips.txt');
      current = { id, calls: trip && calls.get(trip)! };
    }
    if (!current.calls) return;
    if (++count > LIMITS.stopTimes) {
      throw row.fault(`the routes have more than the limit of ${LIMITS.stopTimes} rows; choose some with --routes`);
    }
    const arrival = timeIn(row, 'arrival_time');
    const departure = timeIn(row, 'departure_time');
    current.calls.push({
      line: row.line,
      stop: known(row, 'stop_id', stops, 'stops.txt'),
      sequence: wholeNumber(row, 'stop_sequence'),
      distance: decimal(row, 'shape_dist_traveled'),
      estimated: arrival === BLANK && departure === BLANK,
      arrival: arrival === BLANK ? departure : arrival,
      departure: departure === BLANK ? arrival : departure,
    });
  });
  return calls;
}

/** Parses each different time once: a day has far fewer of them than a timetable has calls. */
function timeReader(): (row: Row, column: string) => Seconds {
  const seen = new Map([['', BLANK]]);
  return (row, column) => ensure(seen, row.get(column), () => time(row, column));
}

/** Puts a trip's calls in order, fills in blank times, and counts them from its first departure. */
export function timeCalls(feed: Feed, trip: TripRow, calls: CallRow[]): { start: Seconds; stopTimes: StopTime[] } {
  const refuse = (call: CallRow, cause: string): never => {
    throw tableFault(feed, 'stop_times.txt', call.line, `trip "${trip.id}" ${cause}`);
  };
  calls.sort((a, b) => a.sequence - b.sequence);
  const first = calls[0]!;
  for (const end of [first, calls.at(-1)!]) if (end.estimated) refuse(end, 'needs a time at its first and last stops');

  let timed = 0;
  for (const [index, call] of calls.entries()) {
    const before = calls[index - 1];
    if (before?.sequence === call.sequence) {
      refuse(call, `already has stop_sequence ${call.sequence} on line ${before.line}`);
    }
    if (call.estimated) continue;
    if (call.departure < call.arrival)
      refuse(call, `departs before it arrives${midnight(call.arrival, call.departure)}`);
    const left = calls[timed]!;
    if (before && call.arrival < left.departure) {
      refuse(call, `arrives before it leaves the stop on line ${left.line}${midnight(left.departure, call.arrival)}`);
    }
    if (index > timed + 1) interpolate(calls.slice(timed, index + 1));
    timed = index;
  }

  const start = first.departure;
  const stopTimes = calls.map(({ stop, sequence, arrival, departure, estimated }) => ({
    stop: stop.id,
    sequence,
    arrival: Math.max(0, arrival - start),
    departure: departure - start,
    estimated,
  }));
  return { start, stopTimes };
}

/** Gives one list for all trips that are timed alike, as most are. */
export function sharingStopTimes(): (stopTimes: StopTime[]) => StopTime[] {
  const latest = new Map<string, StopTime[]>();
  return (own) => {
    // Lists that differ seldom agree in this much, and then are only not shared.
    const key = `${own[0]!.stop} ${own.at(-1)!.stop} ${sum(own, ({ arrival, departure }) => arrival + departure)}`;
    const known = latest.get(key);
    if (known?.length === own.length && own.every((each, at) => isSame(each, known[at]!))) return known;
    latest.set(key, own);
    return own;
  };
}

function isSame(a: StopTime, b: StopTime): boolean {
  const isSameCall = a.stop === b.stop && a.sequence === b.sequence && a.estimated === b.estimated;
  return isSameCall && a.arrival === b.arrival && a.departure === b.departure;
}

function midnight(earlier: Seconds, later: Seconds): string {
  return earlier - later > DAY / 2 ? '; write a time after midnight like 24:05:00' : '';
}

/** Shares the time between two timed calls among the blank ones between them, by distance where that is known. */
function interpolate(calls: readonly CallRow[]): void {
  const runs = calls.slice(1).map((call, index) => [calls[index]!, call] as const);
  const lengths =
    [alongShape, asTheCrowFlies]
      .map((measure) => runs.map(([from, to]) => measure(from, to)))
      .find((measured) => measured.every((length) => length > 0)) ?? runs.map(() => 1);
  const whole = totalOf(lengths);
  const [from, until] = [calls[0]!.departure, calls.at(-1)!.arrival];
  let covered = 0;
  for (const [index, call] of calls.slice(1, -1).entries()) {
    covered += lengths[index]!;
    call.arrival = call.departure = from + Math.round(((until - from) * covered) / whole);
  }
}

function alongShape(from: CallRow, to: CallRow): number {
  return from.distance === null || to.distance === null ? 0 : to.distance - from.distance;
}

function asTheCrowFlies({ stop: from }: CallRow, { stop: to }: CallRow): number {
  return from.position && to.position ? metresBetween(from.position, to.position) : 0;
}
