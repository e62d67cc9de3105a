import type { Spreads } from '../../railway/incident-outlook.ts';
import { learnSpreads, type PastIncident } from '../../railway/learn-spreads.ts';
import { rowsOf, type Database } from './database.ts';

const LATEST_OF_A_KIND = 500;

/** How long each kind of incident lasts on a real railway, by its history. */
export async function learnedSpreads(database: Database, railway: string): Promise<Spreads> {
  const past = await rowsOf<PastIncident>(
    database,
    `SELECT kind, dateDiff('second', start, cleared_at) AS seconds FROM incidents
     WHERE railway = {railway:String} AND mode != 'simulated' AND state = 'closed' AND cleared_at IS NOT NULL
       AND NOT excluded AND merged_into = ''
     ORDER BY start DESC, key LIMIT ${LATEST_OF_A_KIND} BY kind`,
    { railway },
  );
  return learnSpreads(past);
}
