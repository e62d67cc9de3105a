import { LONGEST_HEADWAY } from '../../railway/kpis/headways.ts';
import type { ServiceDate } from '../../railway/time.ts';
import type { Database } from './database.ts';
import { COUNTS } from './kpis.ts';

const NEVER = "toDateTime(4294967295, 'UTC')";
const STOP = 'line, station, from_place, destination';

export const CALLS = `
  SELECT *, status IN ('reported', 'estimated') AS arrived, status IN ('cancelled', 'skipped') AS lost,
    toInt64(ifNull(actual, timetabled)) AS made, greatest(0, made - toInt64(timetabled)) AS delay
  FROM call_rows FINAL WHERE railway = {railway:String} AND day = {day:Date}`;

/** Nobody boards at a destination, and a headway next to an unobserved train is not known. */
export const HEADWAYS = `
  SELECT *, max(lost) OVER (PARTITION BY trip, start_time) AS incomplete,
    NOT destination AND status != 'unobserved' AND lagInFrame(status) OVER by_timetable != 'unobserved' AS known,
    toInt64(timetabled) - lagInFrame(toInt64(timetabled)) OVER by_timetable AS since_due,
    made - lagInFrame(made) OVER (PARTITION BY ${STOP}, arrived ORDER BY made, timetabled ROWS 1 PRECEDING) AS since,
    if(known AND since_due <= ${LONGEST_HEADWAY}, since_due, NULL) AS due_gap,
    if(known AND arrived AND since <= ${LONGEST_HEADWAY}, since, NULL) AS gap
  FROM day_calls WINDOW by_timetable AS (PARTITION BY ${STOP} ORDER BY timetabled, trip ROWS 1 PRECEDING)`;

const NAMES = Object.keys(COUNTS);
const HOURS = `
  SELECT groupArray((line, hour, counts)) FROM (
    SELECT line, hour, map(${NAMES.map((name) => `'${name}', toInt64(ifNull(sum(${name}), 0))`).join(', ')}) AS counts
    FROM (
      SELECT line, hour, ${Object.entries(COUNTS)
        .map(([name, sql]) => `${sql} AS ${name}`)
        .join(', ')}
      FROM (${HEADWAYS}) GROUP BY ${STOP}, hour)
    GROUP BY line, hour)`;

const INCIDENTS = `
  SELECT groupArray((key, lines, toInt64(start), toInt64(ifNull(cleared_at, ${NEVER})),
    toInt64(ifNull(closed_at, ${NEVER})), kind = 'crowding', log, toInt64(ifNull(closed_at, told_at))))
  FROM incident_rows FINAL
  WHERE railway = {railway:String} AND state != 'dismissed' AND day <= {day:Date} + 2
    AND toInt64(ifNull(closed_at, ${NEVER})) >= toInt64(toDateTime({day:Date}, 'UTC')) - 86400`;

/**
 * Of the incidents open on a call's line: any before crowding, then one that had not cleared, then the first. One that
 * another log left open is taken to have ended when it was last heard of.
 */
const BLAMED = `
  arraySort(each -> (each.6, each.4 < toInt64(timetabled), each.3, each.1),
    arrayFilter(each -> has(each.2, line) AND each.3 <= made AND
      if(each.7 = log, each.5, each.8) >= toInt64(timetabled), day_incidents))[1].1`;

const COSTS = `
  SELECT groupArray((line, hour, incident, arrivals, seconds, calls_lost, trips)) FROM (
    SELECT line, hour, ${BLAMED} AS incident, countIf(arrived) AS arrivals, sum(delay) AS seconds,
      countIf(lost) AS calls_lost,
      groupUniqArrayIf(cityHash64(day, trip, start_time), incident != '' AND (lost OR delay >= 300)) AS trips
    FROM day_calls WHERE arrived OR lost GROUP BY line, hour, incident)`;

const PLANS = `
  SELECT groupArray((plan, calls, promised, seconds, error, near)) FROM (
    WITH toInt64(assumeNotNull(planned)) AS aim
    SELECT plan, count() AS calls, sum(greatest(0, aim - toInt64(timetabled))) AS promised, sum(delay) AS seconds,
      sum(abs(made - aim)) AS error, countIf(abs(made - aim) <= 60) AS near
    FROM day_calls WHERE arrived AND plan != '' GROUP BY plan)`;

const ROLL_UP = `
  INSERT INTO day_rows (railway, day, mode, hours, costs, plans, version)
  WITH day_calls AS (${CALLS}), (${INCIDENTS}) AS day_incidents
  SELECT {railway:String}, {day:Date}, max(mode), (${HOURS}), (${COSTS}), (${PLANS}), toUnixTimestamp64Micro(now64(6))
  FROM day_calls HAVING count() > 0`;

/** Works out one service day's figures from its calls. They make one row, so that they are replaced all at once. */
export async function rollUp(database: Database, railway: string, day: ServiceDate): Promise<void> {
  await database.send(ROLL_UP, { railway, day });
}
