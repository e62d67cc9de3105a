import type { ServiceDate } from '../../railway/time.ts';
import { rowsOf, type Database } from './database.ts';
import type { Origin } from './rows.ts';

/** What history has of one railway. */
export interface Holding {
  readonly name: string;
  readonly modes: Origin['mode'][];
  /** Empty if it was last written before history kept that. */
  readonly timeZone: string;
  readonly first: ServiceDate;
  readonly last: ServiceDate;
  /** It changes whenever a figure may have. */
  readonly revision: string;
}

export function holdings(database: Database): Promise<Holding[]> {
  return rowsOf(
    database,
    `SELECT railway AS name, arraySort(groupUniqArray(toString(mode))) AS modes, max(zone) AS timeZone,
       min(day) AS first, max(day) AS last, toString(sum(version)) AS revision
     FROM (
       SELECT railway, mode, '' AS zone, toNullable(day) AS day, version FROM day_rows FINAL
       UNION ALL SELECT railway, mode, '', day, version FROM incident_rows FINAL WHERE state != 'dismissed'
       UNION ALL SELECT railway, mode, '', NULL, made FROM cause_rows FINAL
       UNION ALL SELECT railway, mode, time_zone, NULL, 0 FROM progress_rows FINAL)
     GROUP BY railway HAVING first IS NOT NULL ORDER BY modes = ['simulated'], railway`,
  );
}
