import { groupBy } from '../../railway/collections.ts';
import type { Instant } from '../../railway/time.ts';
import type { ShownCorridor } from '../room/frame.ts';
import type { Shelf } from './history.ts';

const MOST_CALLS = 100_000;

export type PastCall = Readonly<
  Record<'day' | 'trip' | 'startTime' | 'line' | 'station' | 'stationName' | 'from' | 'status', string>
> & {
  readonly due: Instant;
  readonly arrived: Instant | null;
};

/** Each trip's calls are together and in order. They reach beyond the period, for the trains that cross its ends. */
export function callsDuring(
  { records, holding }: Shelf,
  lines: readonly string[],
  from: Instant,
  until: Instant,
): Promise<PastCall[]> {
  return records.rows(
    `WITH toDateTime({from:UInt32}, 'UTC') AS since, toDateTime({until:UInt32}, 'UTC') AS until,
       JSONExtract({lines:String}, 'Array(String)') AS wanted
     SELECT day, trip, start_time AS startTime, line, station, station_name AS stationName, from_place AS from, status,
       toUnixTimestamp(timetabled) AS due, toUnixTimestamp(actual) AS arrived
     FROM calls WHERE railway = {railway:String} AND day BETWEEN toDate(since) - 2 AND toDate(until) + 1
       AND (empty(wanted) OR has(wanted, line)) AND timetabled BETWEEN since - 3600 AND until + 600
     ORDER BY day, trip, start_time, call LIMIT ${MOST_CALLS}`,
    { railway: holding.name, lines: JSON.stringify(lines), from: String(from), until: String(until) },
  );
}

export function tripsIn(calls: readonly PastCall[]): PastCall[][] {
  return [...groupBy(calls, ({ day, startTime, trip }) => `${day} ${startTime} ${trip}`).values()];
}

/** For a railway whose layout this process does not have: the stops of each line's longest trip. */
export function corridorsFrom(trips: readonly PastCall[][]): ShownCorridor[] {
  return [...groupBy(trips, ([first]) => first!.line)].map(([line, own]) => {
    const longest = own.reduce((best, trip) => (trip.length > best.length ? trip : best));
    const [places, runTimes] = [[longest[0]!.from], new Array<number>()];
    for (const [index, { from, station, due }] of longest.entries()) {
      const reached = from === places.at(-1) ? [station] : [from, station];
      // The first run's start is no call, so it is taken to be as long as the next.
      const seconds = Math.abs(due - (longest[index - 1] ?? longest[1] ?? longest[0]!).due);
      places.push(...reached);
      runTimes.push(...reached.map(() => seconds / reached.length));
    }
    const tracks = runTimes.flatMap((_, row) => [
      { id: `${row}>`, from: row, to: row + 1 },
      { id: `${row}<`, from: row + 1, to: row },
    ]);
    return { id: line, name: line, lines: [line], colour: null, places, runTimes, tracks };
  });
}
