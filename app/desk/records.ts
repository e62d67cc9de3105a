import type { Records } from '../../dashboards/desk/history.ts';
import { amendCause } from '../../infra/history/amend-cause.ts';
import { rowsOf, type Database } from '../../infra/history/database.ts';
import { headwaysAt } from '../../infra/history/headways.ts';
import { holdings } from '../../infra/history/holdings.ts';
import { KPIS } from '../../infra/history/kpis.ts';
import { briefQuery } from '../../infra/history/own-query.ts';
import { kpisOverTime } from '../../infra/history/period.ts';

/** ClickHouse, as the analyst's desk sees it. */
export function recordsIn(database: Database): Records {
  return {
    rows: (sql, parameters) => rowsOf(database, sql, parameters),
    holdings: () => holdings(database),
    punctuality: async (scope) => ({
      standards: KPIS.map(({ name, title, standard }) => ({ name, title, standard })),
      hour: await kpisOverTime(database, scope, 'hour'),
      day: await kpisOverTime(database, scope, 'day'),
    }),
    headways: (stop) => headwaysAt(database, stop),
    query: (sql) => briefQuery(database, sql),
    amend: (change, journal) => amendCause(database, change, journal),
  };
}
