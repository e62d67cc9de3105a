import type { Instant, Seconds, ServiceDate } from '../../railway/time.ts';
import { rowsOf, type Database } from './database.ts';
import { CALLS, HEADWAYS } from './roll-up.ts';

/** `from` is the place before the station, which stands for the direction. */
export type StopDay = Readonly<Record<'railway' | 'line' | 'station' | 'from', string>> & { readonly day: ServiceDate };

export interface Headway {
  readonly time: Instant;
  readonly trip: string;
  readonly startTime: string;
  readonly seconds: Seconds;
  readonly timetabledSeconds: Seconds;
  /** The 10th, 50th and 90th of the day, and so the same in every row. */
  readonly percentiles: [Seconds, Seconds, Seconds];
}

/** The very headways that the KPIs count, one for each train. */
export function headwaysAt(database: Database, stop: StopDay): Promise<Headway[]> {
  return rowsOf(
    database,
    `WITH day_calls AS (${CALLS} AND line = {line:String} AND station = {station:String} AND from_place = {from:String})
     SELECT made AS time, trip, start_time AS startTime, gap AS seconds, due_gap AS timetabledSeconds,
       quantilesExactInclusive(0.1, 0.5, 0.9)(assumeNotNull(gap)) OVER () AS percentiles
     FROM (${HEADWAYS}) WHERE gap IS NOT NULL AND due_gap IS NOT NULL ORDER BY time`,
    stop,
  );
}
