import type { Instant, Seconds } from '../../railway/time.ts';
import type { Report } from './answers.ts';
import type { Shelf } from './history.ts';
import { listedIncident, particularsOf, type Particulars } from './incidents.ts';

/** An incident that a log left open is followed for this long. */
const OPEN_FOR: Seconds = 6 * 3600;
const MOST_ROWS = 1000;
const DURING = `railway = {railway:String} AND time BETWEEN toDateTime({from:UInt32}) AND toDateTime({until:UInt32})`;

/** A plan is for the whole railway, and one for the recovery no longer names the incident. */
const PLANS = `
  SELECT plan, toUnixTimestamp(time) AS time, decision, reason, instructions, cancelled_runs AS cancelledRuns,
    if(demand = '', NULL, round(passenger_delay)) AS passengerMinutes,
    if(demand = '', NULL, round(hold_passenger_delay)) AS passengerMinutesIfHeld,
    toUnixTimestamp(recovered_at) AS promisedRecovery, promisedDelayMinutes, actualDelayMinutes
  FROM (SELECT * EXCEPT document FROM plans WHERE ${DURING}) AS made
  LEFT JOIN (
    SELECT plan AS ran, promised_delay_minutes AS promisedDelayMinutes, actual_delay_minutes AS actualDelayMinutes
    FROM plan_outcomes WHERE ${DURING}) AS outcomes ON ran = plan
  ORDER BY time, length(plan), plan LIMIT ${MOST_ROWS}`;

const ACTIONS = `
  SELECT toUnixTimestamp(time) AS at, data FROM events
  WHERE ${DURING} AND type = 'action.taken' AND JSONExtractString(data, 'incident') IN (SELECT arrayJoin(['', {id:String}]))
  ORDER BY time LIMIT ${MOST_ROWS}`;

export function endOf({ closed, cleared, confirmed, began }: Particulars): Instant {
  return closed ?? (cleared ?? Math.max(began, confirmed)) + OPEN_FOR;
}

export async function reportOf(shelf: Shelf, key: string): Promise<Report> {
  const { records, holding } = shelf;
  const particulars = await particularsOf(shelf, key);
  const { id, began, detected, declared, note, reference, evidence, amendments } = particulars;
  const during = {
    railway: holding.name,
    id,
    from: String(Math.min(began, detected)),
    until: String(endOf(particulars)),
  };
  const incident = await listedIncident(shelf, key);
  const plans = await records.rows<Report['plans'][number]>(PLANS, during);
  const actions = await records.rows<{ at: Instant; data: string }>(ACTIONS, during);
  return {
    ...{ incident, declared, note, reference, evidence, plans },
    timeline: timelineOf(particulars, plans),
    amendments: amendments.map((each) => ({ ...each, time: Date.parse(each.time) / 1000 })),
    actions: actions.map(({ at, data }) => {
      const { author, action, ...rest } = JSON.parse(data) as { author: string; action: string };
      return { time: at, author, action, details: inWords(rest) };
    }),
  };
}

function timelineOf(incident: Particulars, plans: Report['plans']): Report['timeline'] {
  const { began, detected, confirmed, cleared, closed, declared, regained } = incident;
  const ending = regained === null ? '' : regained ? ', with the trains on time' : ', with trains still late';
  const steps = [
    [began, 'Began'],
    [detected === confirmed ? null : detected, 'Suspected'],
    [confirmed, declared && detected === confirmed ? 'Declared' : 'Confirmed'],
    [
      plans.find(({ decision, time }) => decision === 'adopted' && time >= confirmed)?.time ?? null,
      'First plan adopted',
    ],
    [cleared, 'Cleared'],
    [closed, `Closed${ending}`],
  ] as const;
  return steps.flatMap(([time, what]) => (time === null ? [] : { time, what })).sort((a, b) => a.time - b.time);
}

function inWords(fields: object): string {
  return Object.entries(fields as Record<string, unknown>)
    .filter(([name]) => name !== 'incident')
    .map(([name, value]) => {
      if (Array.isArray(value)) return `${name}: ${value.map((each) => JSON.stringify(each)).join(', ')}`;
      return typeof value === 'object' && value ? inWords(value) : `${name}: ${String(value)}`;
    })
    .join('; ');
}
