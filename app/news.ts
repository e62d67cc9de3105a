import type { Rejection, TwinOutput } from '../railway/events.ts';
import type { IncidentSummary } from '../railway/incident-summary.ts';
import type { PlanDocument } from '../railway/plan/document.ts';
import type { Railway } from '../railway/railway.ts';
import type { FeedWarning } from '../twin/trains/feeds.ts';
import { clock, clockFrom, count, figure } from './format.ts';

const LONGEST_MESSAGE = 200;

/** One line for whoever is watching; null for the routine. */
export function storyLine(output: TwinOutput, railway: Railway): string | null {
  if (output.topic === 'rejected') return refusal(output.event.data as Rejection);
  const news = newsOf(output, railway);
  return news && `${clock(output.event.time)}  ${news}`;
}

export function newsOf({ event: { type, data, time } }: TwinOutput, railway: Railway): string | null {
  if (type.startsWith('incident.')) return incidentNews(type, data as IncidentSummary, time, railway);
  if (type.startsWith('feed.')) return feedNews(type, data as FeedWarning);
  if (type === 'plan.adopted') return planNews(data as PlanDocument);
  if (type === 'plan.proposed') return 'A plan waits for approval.';
  if (type === 'plan.rejected') return (data as { reason: string }).reason;
  if (type === 'plan.failed') return `No plan: ${(data as { reason: string }).reason}`;
  if (type === 'plan.declined')
    return `The plan in force stands, against a new one: ${(data as { reason: string }).reason}`;
  if (type === 'plan.withdrawn') return `The plan in force is withdrawn: ${(data as { reason: string }).reason}`;
  if (type === 'plan.expired') return `A plan has expired: ${(data as { reason: string }).reason}`;
  return null;
}

function incidentNews(type: string, incident: IncidentSummary, now: string, railway: Railway): string {
  const what = incidentName(incident, railway);
  const until = `expected to last until ${clockFrom(now, incident.expectedEnd)}`;
  switch (type) {
    case 'incident.suspected':
      return `Suspected: ${what}. ${incident.evidence[0]?.text ?? ''}`.trimEnd();
    case 'incident.confirmed':
      return `${incident.declared ? 'Declared' : 'Confirmed'}: ${what}, ${until}.`;
    case 'incident.clearing':
      return `Cleared: ${what}.`;
    case 'incident.closed':
      return `Closed: ${what}${outcome(incident.regained)}.`;
    case 'incident.dismissed':
      return `Dismissed: ${what}.`;
    default:
      return `Revised: ${what}, ${incident.clearedAt === null ? until : `cause ${incident.cause}`}.`;
  }
}

function outcome(regained: boolean | null): string {
  if (regained === null) return '; no feed shows whether the timetable is regained';
  return regained ? '; the timetable is regained' : ', with the timetable not regained';
}

function feedNews(type: string, { source, heardAt, trains }: FeedWarning): string {
  const fault = type === 'feed.frozen' ? 'shows no train moving' : `has been silent since ${clock(heardAt)}`;
  return `Feed "${source}" ${fault}, with ${count(trains.length, 'train')} under way. No incident can be detected from it.`;
}

function planNews({ instructions, kpis, gain, revision }: PlanDocument): string {
  const share = gain.hold.objective > 0 ? Math.round((100 * gain.objective) / gain.hold.objective) : 0;
  const contents = [
    revision && revision.reason !== 'first'
      ? `${count(revision.added.length, 'new instruction')}, ${figure(revision.withdrawn.length)} withdrawn`
      : count(instructions.length, 'instruction'),
    ...(kpis.shortTurns > 0 ? [count(kpis.shortTurns, 'short turn')] : []),
    ...(kpis.cancelledRuns > 0 ? [`${count(kpis.cancelledRuns, 'run')} cancelled`] : []),
  ];
  return `Plan in force: ${contents.join(', ')}${share > 0 ? `; it scores ${share}% better than holding` : ''}.`;
}

function refusal({ file, line, reason, message }: Rejection): string {
  const where = file === undefined ? 'an event' : `${file}, line ${line}`;
  return `Rejected ${where} (${reason}): ${message.slice(0, LONGEST_MESSAGE).replaceAll('\n', ' ')}`;
}

export function incidentName({ kind, stations, trains }: IncidentSummary, { network }: Railway): string {
  const names = stations.map((id) => network.places.find((place) => place.id === id)?.name ?? id);
  const what = kind.replaceAll('-', ' ');
  if (names.length === 0) return `${what} ${trains[0]}`;
  return `${what} ${names.length > 1 ? 'between' : 'at'} ${names.join(' and ')}`;
}
