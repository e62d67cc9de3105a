import { isDuring, type Incident } from '../../railway/incident.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import type { Instant } from '../../railway/time.ts';
import { tellIncident, tellTrain, type IncidentLife } from '../life-cycles.ts';
import type { IncidentRecord, BlockageRecord, Evidence } from '../state/incidents.ts';
import type { World } from '../world.ts';
import { kindOf } from './hindsight.ts';
import { siteOf } from './site.ts';

const CLOSED_KEPT = 1000;
const EVIDENCE_KEPT = 20;

export function openIncident<Fault extends Incident>(world: World, fault: Fault, time: Instant): IncidentRecord<Fault> {
  const { state, settings } = world;
  const late = [...state.trains.values()].filter(
    ({ vehicle, life, delay }) => vehicle !== null && life !== 'stabled' && delay >= settings.recoveredWithin,
  );
  const incident: IncidentRecord<Fault> = {
    life: 'suspected',
    fault,
    earlierExtents: [],
    report: null,
    heads: [],
    evidence: [],
    watchedFrom: time,
    lateBefore: late.length,
    detectedAt: time,
    confirmedAt: null,
    clearedAt: null,
    closedAt: null,
    regained: null,
    amendments: [],
  };
  state.incidents.push(incident);
  return incident;
}

/** Keeps the first thing known of each train. */
export function addEvidence(incident: IncidentRecord, evidence: Evidence): void {
  const known = incident.evidence.some(({ train }) => train === evidence.train);
  if (!known && incident.evidence.length < EVIDENCE_KEPT) incident.evidence.push(evidence);
}

/** Whether its tracks are thought to be blocked. */
export function isBlocking(incident: IncidentRecord): incident is BlockageRecord {
  return incident.fault.kind === 'blockage' && (incident.life === 'suspected' || incident.life === 'confirmed');
}

/** Whether a station is known to be closed at this time. */
export function isClosed({ state }: World, place: PlaceIndex, time: Instant): boolean {
  return state.incidents.some(
    ({ life, fault }) =>
      life === 'confirmed' && fault.kind === 'closed-station' && fault.place === place && isDuring(fault, time),
  );
}

/** Whether a station is closed, or its trains have lately gone unreported. */
export function isSilent(world: World, place: PlaceIndex): boolean {
  const isSuspect = ({ life, fault }: IncidentRecord): boolean =>
    life === 'suspected' && fault.kind === 'closed-station' && fault.place === place;
  return isClosed(world, place, world.now) || world.state.incidents.some(isSuspect);
}

export function confirm(world: World, incident: IncidentRecord, time: Instant): void {
  if (!tellIncident(incident, 'confirm')) return announce(world, incident, 'revised');
  incident.confirmedAt ??= time;
  incident.clearedAt = null;
  announce(world, incident, 'confirmed');
}

/** A confirmed incident starts clearing; a suspicion is dismissed. */
export function markCleared(
  world: World,
  incident: IncidentRecord,
  time: Instant,
  how: 'clear' | 'dismiss' = 'clear',
): void {
  if (!tellIncident(incident, how)) return;
  incident.clearedAt = time;
  incident.fault = { ...incident.fault, outlook: undefined };
  // The trains that are still there start afresh, or their long wait would raise the same alarm again.
  for (const { train } of incident.heads) {
    const waiting = world.state.trains.get(train);
    if (!waiting) continue;
    waiting.excusedAt = time;
    tellTrain(waiting, 'release');
  }
  incident.heads = [];
  announce(world, incident, incident.life);
}

export function absorb(world: World, incident: IncidentRecord, other: IncidentRecord): void {
  incident.detectedAt = Math.min(incident.detectedAt, other.detectedAt);
  for (const evidence of other.evidence) addEvidence(incident, evidence);
  incident.heads.push(...other.heads.splice(0));
  if (other.acknowledged) incident.acknowledged ??= other.acknowledged;
  tellIncident(other, 'absorb');
  announce(world, other, 'dismissed');
}

/** Publishes a change, tells the planner of it, and files away an incident that has ended. */
export function announce(world: World, incident: IncidentRecord, change: IncidentLife | 'revised'): void {
  const { state } = world;
  if (change === 'closed' || incident.fault.kind === 'failed-train') incident.site ??= siteOf(world, incident.fault);
  world.publish('incidents', `incident.${change}`, summaryOf(world, incident));
  if (incident.confirmedAt !== null && incident.life !== 'closed') state.planning.news = true;
  if (change === 'closed' || change === 'dismissed')
    state.incidents = state.incidents.filter((each) => each !== incident);
  if (change === 'closed') state.closed = [...state.closed, incident].slice(-CLOSED_KEPT);
}

export function summaryOf(world: World, incident: IncidentRecord): IncidentSummary {
  const { site = siteOf(world, incident.fault), excluded = false, mergedInto } = incident;
  const { id, start, end, cause, note, reference } = incident.fault;
  const format = (time: Instant | null): string | null => (time === null ? null : world.format(time));
  return {
    id,
    kind: kindOf(incident),
    state: incident.life,
    declared: incident.report !== null,
    ...site,
    trains: [...new Set([...site.trains, ...incident.evidence.flatMap(({ train }) => train ?? [])])],
    start: world.format(start),
    expectedEnd: world.format(end),
    cause,
    ...(note === undefined ? {} : { note }),
    ...(reference === undefined ? {} : { reference }),
    detectedAt: world.format(incident.detectedAt),
    confirmedAt: format(incident.confirmedAt),
    clearedAt: format(incident.clearedAt),
    closedAt: format(incident.closedAt),
    regained: incident.regained,
    evidence: incident.evidence.map(({ train, station = null, time = incident.detectedAt, text }) => ({
      train,
      station,
      time: world.format(time),
      text,
    })),
    excluded,
    mergedInto: mergedInto ? { id: mergedInto.id, confirmedAt: world.format(mergedInto.confirmedAt) } : null,
    amendments: incident.amendments,
  };
}
