import type { Costs } from './answers.ts';
import type { Scope, Shelf } from './history.ts';

/** Each grouping sums to the period's delay. */
export function costsOf({ records }: Shelf, scope: Scope): Promise<Costs> {
  return records.rows(
    `SELECT part.1 AS by, if(incident_key = '', NULL, part.2) AS name,
       uniqExactIf(incident_key, incident_key != '') AS incidents, round(sum(delay_minutes), 1) AS delayMinutes,
       sum(cancelled_calls) AS cancelledCalls
     FROM delays
     ARRAY JOIN [('place', toString(place)), ('cause', toString(cause)), ('hour', leftPad(toString(hour), 2, '0'))] AS part
     WHERE railway = {railway:String} AND day BETWEEN {from:Date} AND {to:Date} AND ({line:String} = '' OR line = {line:String})
     GROUP BY 1, 2 ORDER BY 1, name IS NULL, if(part.1 = 'hour', 0, delayMinutes) DESC, name`,
    scope,
  );
}
