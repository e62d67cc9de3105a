import type { ServiceDate } from '../../railway/time.ts';
import { rowsOf, type Database } from './database.ts';
import { KPI_COLUMNS } from './kpis.ts';

const TOP = 20;
const IN_PERIOD = 'railway = {railway:String} AND day BETWEEN {from:Date} AND {to:Date}';

export type Figures = Readonly<Record<string, string | number | boolean | null>>;

export interface Recorded {
  readonly railway: string;
  readonly isSimulated: boolean;
  readonly last: ServiceDate;
}

/** Service days, with both ends included. */
export type Period = {
  readonly railway: string;
  readonly from: ServiceDate;
  readonly to: ServiceDate;
};

export function recordedRailways(database: Database): Promise<Recorded[]> {
  return rowsOf(
    database,
    `SELECT railway, toBool(max(mode) = 'simulated') AS isSimulated, max(day) AS last
     FROM (SELECT railway, mode, day FROM day_rows UNION ALL SELECT railway, mode, least(day, toDate(confirmed_at)) FROM incidents)
     GROUP BY railway ORDER BY railway`,
  );
}

/** Null if no call fell due in it. */
export async function kpisOfPeriod(database: Database, period: Period): Promise<Figures | null> {
  const sql = `SELECT ${KPI_COLUMNS} FROM service_hours WHERE ${IN_PERIOD} GROUP BY railway`;
  return (await rowsOf<Figures>(database, sql, period))[0] ?? null;
}

export function kpisByLine(database: Database, period: Period): Promise<Figures[]> {
  return rowsOf(
    database,
    `SELECT line, ${KPI_COLUMNS} FROM service_hours WHERE ${IN_PERIOD} GROUP BY line ORDER BY line`,
    period,
  );
}

/** Of one line, or of all if it is empty. */
export function kpisOverTime(
  database: Database,
  period: Period & { line: string },
  by: 'hour' | 'day',
): Promise<Figures[]> {
  return rowsOf(
    database,
    `SELECT ${by}, sum(arrivals) AS observed, ${KPI_COLUMNS} FROM service_hours
     WHERE ${IN_PERIOD} AND ({line:String} = '' OR line = {line:String}) GROUP BY ${by} ORDER BY ${by}`,
    period,
  );
}

export function topIncidents(database: Database, period: Period): Promise<Figures[]> {
  return rowsOf(
    database,
    `SELECT day, id, kind, place, cause, minutes, recovery_minutes, delay_minutes, cancelled_calls, trains_delayed
     FROM incident_costs WHERE ${IN_PERIOD} ORDER BY delay_minutes DESC, cancelled_calls DESC, start LIMIT ${TOP}`,
    period,
  );
}

/** They sum to the period's delay. */
export function causes(database: Database, period: Period): Promise<Figures[]> {
  return rowsOf(
    database,
    `SELECT if(incident_key = '', 'unattributed: no incident', cause) AS cause, uniqExactIf(incident_key, incident_key != '') AS incidents,
       round(sum(delays.delay_minutes), 1) AS delay_minutes, sum(delays.cancelled_calls) AS cancelled_calls
     FROM delays WHERE ${IN_PERIOD} GROUP BY cause ORDER BY delay_minutes DESC, cause`,
    period,
  );
}

export function coverage(database: Database, period: Period): Promise<Figures[]> {
  return rowsOf(
    database,
    `SELECT day, mode, sum(calls) AS due, sum(arrivals) AS observed, sum(cancelled + skipped) AS not_served,
       sum(unobserved) AS unknown, round(1 - unknown / due, 4) AS coverage
     FROM service_hours WHERE ${IN_PERIOD} GROUP BY day, mode ORDER BY day`,
    period,
  );
}
