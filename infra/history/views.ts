import { COUNTS, KPI_COLUMNS, KPIS } from './kpis.ts';

const minutes = (from: string, until: string): string => `round(dateDiff('second', ${from}, ${until}) / 60, 1)`;
const ALL = '* EXCEPT (version, written, log, told_at)';

/** A normal day is the mean delay of an arrival on that line, in that hour and month, with no incident open. */
const NET_DELAYS = `
  SELECT railway, mode, day, cost.line AS line, cost.hour AS hour, cost.incident AS blamed, cost.delay AS seconds,
    cost.lost AS lost, cost.trips AS trips,
    coalesce(
      sumIf(seconds, blamed = '') OVER same_hour / nullIf(sumIf(cost.arrivals, blamed = '') OVER same_hour, 0),
      sumIf(seconds, blamed = '') OVER same_line / nullIf(sumIf(cost.arrivals, blamed = '') OVER same_line, 0),
      0) AS normal,
    greatest(0, seconds - toInt64(round(cost.arrivals * normal))) AS net
  FROM day_rows FINAL ARRAY JOIN costs AS cost
  WINDOW same_hour AS (PARTITION BY railway, toYYYYMM(day), line, hour), same_line AS (PARTITION BY railway, toYYYYMM(day), line)`;

/** The incident that stands for each, after any merger. There is none for one that is excluded. */
const WHOLES = `
  SELECT part.railway AS railway, part.key AS part_key, whole.key AS whole_key, whole.id AS whole_id,
    whole.kind AS whole_kind, whole.cause AS whole_cause, whole.place AS whole_place
  FROM incidents AS part JOIN incidents AS whole
    ON whole.railway = part.railway AND whole.key = if(part.merged_into = '', part.key, part.merged_into)
  WHERE NOT part.excluded AND NOT whole.excluded`;

/** Of an hour's delay under an incident, the normal part is unattributed. */
const SHARES = `
    SELECT railway, mode, day, line, hour, if(own, whole_key, '') AS incident_key,
      if(own, whole_id, 'unattributed') AS incident, if(own, whole_kind, '') AS kind,
      if(own, whole_cause, 'unattributed') AS cause, if(own, whole_place, 'unattributed') AS place,
      multiIf(own, net, whole_key = '', seconds, seconds - net) AS share,
      if(own OR whole_key = '', lost, 0) AS calls_lost, if(own, trips, []) AS delayed_trips
    FROM (
      SELECT net.*, wholes.* EXCEPT railway FROM (${NET_DELAYS}) AS net
      LEFT JOIN (${WHOLES}) AS wholes ON wholes.railway = net.railway AND wholes.part_key = net.blamed)
    ARRAY JOIN if(whole_key = '', [false], [true, false]) AS own`;

/** The arrivals that were made while each plan was in force. */
const RAN = `
  SELECT railway AS ran_on, each.plan AS ran_by, sum(each.calls) AS calls, sum(each.promised) AS promised,
    sum(each.delay) AS delay, sum(each.error) AS error, sum(each.near) AS near
  FROM day_rows FINAL ARRAY JOIN plans AS each GROUP BY ran_on, ran_by`;

/** When the incidents that were open as each plan was adopted had all closed with the trains on time. */
const ENDED = `
  SELECT plans.railway AS ended_on, plan AS ended_by, if(countIf(regained) = count(), max(closed_at), NULL) AS actual_recovery
  FROM plans JOIN (SELECT *, arrayJoin([day, day + 1]) AS open_on FROM incidents) AS open
    ON open.railway = plans.railway AND open_on = plans.day
  WHERE confirmed_at <= time AND (closed_at IS NULL OR closed_at >= time) GROUP BY ended_on, ended_by`;

/** With the causes that `amend-cause.ts` wrote. The twin lists only the changes to an incident that has closed. */
const AMENDED = `
  SELECT told.*, arrayFilter(edit -> edit.2 >= told.version, arraySort(edits)) AS standing,
    arrayFilter(edit -> edit.2 >= told.version OR NOT arrayExists(own -> own.2 = edit.4 AND own.5 = edit.6, told.amendments),
      arraySort(edits)) AS unlisted
  FROM incident_rows AS told FINAL LEFT JOIN (
    SELECT railway AS edited_on, key AS edited, groupArray((made, until_version, time, author, old, new)) AS edits
    FROM cause_rows FINAL GROUP BY railway, key) AS causes
  ON edited_on = told.railway AND edited = told.key`;

const DEFINITIONS: Readonly<Record<string, string>> = {
  events: `
    SELECT ${ALL} FROM event_rows FINAL
    WHERE (railway, source, id) NOT IN (SELECT railway, source, id FROM rejection_rows WHERE journalled)`,
  rejections: 'SELECT railway, mode, time, reason, message, origin, input FROM rejection_rows FINAL',
  calls: `SELECT ${ALL}, dateDiff('second', timetabled, actual) AS delay_seconds FROM call_rows FINAL`,
  twin_kpis: `SELECT ${ALL} FROM kpi_rows FINAL`,
  incidents: `
    SELECT * EXCEPT (version, written, log, told_at, standing, unlisted) REPLACE (
        if(empty(standing), cause, standing[-1].6) AS cause,
        arrayConcat(amendments, CAST(arrayMap(edit -> (edit.3, edit.4, 'cause', edit.5, edit.6), unlisted),
          'Array(Tuple(time String, author String, field String, from String, to String))')) AS amendments),
      toStartOfMonth(day) AS month, if(cleared_at >= start, ${minutes('start', 'cleared_at')}, NULL) AS minutes,
      if(regained, ${minutes('cleared_at', 'closed_at')}, NULL) AS recovery_minutes
    FROM (${AMENDED}) WHERE state != 'dismissed'`,
  incident_durations: `
    SELECT railway, mode, kind, count() AS incidents, round(median(minutes), 1) AS median_minutes,
      round(quantile(0.9)(minutes), 1) AS p90_minutes, round(median(recovery_minutes), 1) AS median_recovery_minutes,
      countIf(NOT regained) AS not_recovered
    FROM incidents WHERE state = 'closed' AND minutes IS NOT NULL AND NOT excluded AND merged_into = '' GROUP BY railway, mode, kind`,
  delays: `
    SELECT railway, mode, day, toStartOfMonth(day) AS month, line, hour, incident_key, incident, kind, cause, place,
      sum(share) / 60 AS delay_minutes, sum(calls_lost) AS cancelled_calls
    FROM (${SHARES}) GROUP BY ALL`,
  incident_costs: `
    SELECT incidents.railway AS railway, mode, day, month, key, id, kind, cause, place, start, minutes, recovery_minutes,
      delay AS delay_minutes, lost AS cancelled_calls, trains_delayed, toBool(trains_delayed >= 50) AS major
    FROM incidents LEFT JOIN (
      SELECT railway, incident_key, round(sum(share) / 60, 1) AS delay, sum(calls_lost) AS lost,
        uniqExactArray(delayed_trips) AS trains_delayed
      FROM (${SHARES}) GROUP BY railway, incident_key) AS costs
    ON costs.railway = incidents.railway AND costs.incident_key = incidents.key
    WHERE NOT excluded AND merged_into = ''`,
  service_hours: `
    SELECT railway, mode, day, toStartOfMonth(day) AS month, each.line AS line, each.hour AS hour,
      ${Object.keys(COUNTS)
        .map((name) => `each.counts['${name}'] AS ${name}`)
        .join(', ')}
    FROM day_rows FINAL ARRAY JOIN hours AS each`,
  line_kpis: `SELECT railway, mode, month, line, hour, ${KPI_COLUMNS} FROM service_hours GROUP BY railway, mode, month, line, hour`,
  daily_kpis: `SELECT railway, mode, day, ${KPI_COLUMNS} FROM service_hours GROUP BY railway, mode, day`,
  standards: `
    SELECT each.1 AS kpi, each.2 AS standard
    FROM (SELECT arrayJoin([${KPIS.map(({ name, standard }) => `('${name}', '${standard}')`).join(', ')}]) AS each)`,
  plans: `
    SELECT decided.railway AS railway, decided.mode AS mode, decided.plan AS plan, day, time, decision, reason, withdrawn_at,
      made.* EXCEPT (railway, mode, plan, version, written)
    FROM (
      SELECT *, max(if(decision = 'withdrawn', time, NULL)) OVER (PARTITION BY railway, plan) AS withdrawn_at
      FROM decision_rows FINAL) AS decided
    LEFT JOIN plan_rows AS made FINAL ON made.railway = decided.railway AND made.plan = decided.plan
    WHERE decision != 'withdrawn'`,
  plan_outcomes: `
    SELECT plans.railway AS railway, mode, plans.plan AS plan, day, time, incidents,
      round(passenger_delay) AS promised_passenger_minutes, round(hold_passenger_delay) AS passenger_minutes_if_held,
      demand, recovered_at AS promised_recovery, actual_recovery, calls,
      if(calls > 0, round(promised / 60, 1), NULL) AS promised_delay_minutes,
      if(calls > 0, round(delay / 60, 1), NULL) AS actual_delay_minutes,
      round(error / nullIf(calls, 0)) AS mean_error_seconds, round(near / nullIf(calls, 0), 4) AS within_1_minute
    FROM plans LEFT JOIN (${RAN}) AS ran ON ran_on = plans.railway AND ran_by = plans.plan
    LEFT JOIN (${ENDED}) AS ended ON ended_on = plans.railway AND ended_by = plans.plan
    WHERE decision = 'adopted'`,
};

/** In an order in which they can be made. docs/history.md describes each. */
export const VIEWS = Object.entries(DEFINITIONS).map(([name, sql]) => `CREATE OR REPLACE VIEW ${name} AS ${sql}`);
