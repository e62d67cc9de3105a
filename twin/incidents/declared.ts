import type { EventOf } from '../../railway/events.ts';
import { closedBy, type Incident } from '../../railway/incident.ts';
import { incidentFrom } from '../../railway/incident-from.ts';
import { assumedEnd, endAt } from '../../railway/incident-outlook.ts';
import { incidentReportSchema, PARTICULAR_FIELDS, type IncidentReport } from '../../railway/incident-report.ts';
import type { TrackIndex } from '../../railway/network.ts';
import { formatDuration, type Instant } from '../../railway/time.ts';
import { Refusal, refusing } from '../refusal.ts';
import type { BlockageRecord, IncidentRecord } from '../state/incidents.ts';
import { isUnderWay } from '../state/train.ts';
import { isNamed as isNamedTrip } from '../trains/match.ts';
import type { World } from '../world.ts';
import { particularsOf } from './particulars.ts';
import { absorb, announce, confirm, isBlocking, markCleared, openIncident } from './record.ts';
import { holdsUp } from './restrictions.ts';
import { waitOf } from './waits.ts';

type Fields = EventOf<'incident.declared'>['data'];

const REPORT_FIELDS = Object.keys(incidentReportSchema.shape).filter((field) => field !== 'id');
/** An uncertain incident is watched for its end once there is this chance that it has come. */
const EARLY = 0.01;

/** An operator's word is taken at once. To declare an open incident again is to update it. */
export function declare(world: World, fields: Fields, time: Instant): void {
  if (world.state.incidents.some(isNamed(fields.incident))) return update(world, fields, time);
  const defaults = { start: world.format(time), duration: formatDuration(world.settings.leastEstimate) };
  const { report, fault } = read(world, defaults, fields);
  const incident = openIncident(world, fault, time);
  incident.report = report;
  takeWord(world, incident, time);
}

export function update(world: World, fields: Fields, time: Instant): void {
  const incident = stillOpen(world, fields.incident);
  const before = incident.fault;
  const known = incident.report ?? reportOf(world, before);
  // What a detected blockage turns out to be is found by its own fields.
  const newKind = typeof fields.kind === 'string' && fields.kind.trim().toLowerCase() !== before.kind;
  const { report, fault } = read(world, newKind ? generalFields(known) : known, fields);
  const retimed = fields.start !== undefined || fields.duration !== undefined;
  const moved = newKind || PARTICULAR_FIELDS.some((field) => fields[field] !== undefined);
  // What the update does not mention stays as the twin has come to know it.
  const { cause, note, reference } = fault;
  const where = moved || 'trip' in fault ? fault : before;
  const { start, end, outlook } = retimed || 'trip' in fault ? fault : before;
  const when = { start, end, outlook };
  incident.fault = { ...where, ...when, cause, ...(note && { note }), ...(reference && { reference }) };
  incident.report &&= report;
  if (moved) incident.site = undefined;
  if (!retimed && !moved) return announce(world, incident, 'revised');
  incident.report = report;
  if (incident.life !== 'clearing' || incident.fault.end > time) takeWord(world, incident, time);
  else announce(world, incident, 'revised');
}

function generalFields({ start, duration, cause, note, reference }: IncidentReport): Partial<IncidentReport> {
  return { start, duration, cause, note, reference };
}

/** It is no fault to clear an incident that the twin has already seen the end of. */
export function clear(world: World, id: string, time: Instant): void {
  markCleared(world, knownIncident(world, id), time);
}

function takeWord(world: World, incident: IncidentRecord, time: Instant): void {
  const fault = { ...incident.fault, spread: world.state.spreads[incident.fault.kind] };
  for (const other of world.state.incidents.filter(isBlocking)) {
    if (other.report === null && fault.start <= time && explains(world, fault, other)) absorb(world, incident, other);
  }
  // Until the first stated end, neither a train that stands nor one that runs is evidence against the operator.
  incident.heads = incident.heads.filter(({ inside }) => inside !== null && fault.kind === 'blockage');
  incident.watchedFrom = fault.outlook ? endAt(fault, time, EARLY) : fault.end;
  incident.fault = { ...fault, end: assumedEnd(fault, time, world.settings.brief.planFor) };
  confirm(world, incident, time);
}

/** Whether a declared incident is what was detected as a blockage. */
function explains(world: World, fault: Incident, detected: BlockageRecord): boolean {
  // A plan may have turned the failed train meanwhile, so that it no longer seems to wait for the track.
  if (fault.kind === 'failed-train' && detected.evidence.every(({ train }) => train === fault.vehicle)) return true;
  const sectionOf = (track: TrackIndex): number => world.railway.network.tracks[track]!.section;
  const sections = new Set(closedBy(fault).map(sectionOf));
  const roads = detected.heads
    .flatMap((head) => world.state.trains.get(head.train) ?? [])
    .flatMap((train) => waitOf(world, train) ?? []);
  return (
    detected.fault.tracks.some((track) => sections.has(sectionOf(track))) ||
    (roads.length > 0 && roads.every((road) => holdsUp(world, fault, road)))
  );
}

function liveTrain(world: World, name: string): string | undefined {
  if (world.state.trains.has(name)) return name;
  const trains = [...world.state.trains.values()].filter(isUnderWay);
  const working = trains.filter(({ fix }) => fix && isNamedTrip(world.trip(fix.trip), name));
  return working.length === 1 ? working[0]!.name : undefined;
}

function read(
  world: World,
  known: Partial<IncidentReport>,
  fields: Fields,
): { report: IncidentReport; fault: Incident } {
  const given = Object.entries(fields).filter(([field]) => REPORT_FIELDS.includes(field));
  // A slow stretch has a speed or a run time, so a new one of either replaces both.
  const pace = (fields.speed ?? fields.runTime) === undefined ? {} : { speed: undefined, runTime: undefined };
  const parsed = incidentReportSchema.safeParse({ ...known, ...pace, ...Object.fromEntries(given) });
  if (!parsed.success) {
    const { path, message } = parsed.error.issues[0]!;
    throw new Refusal('invalid-incident', `${path.join('.')}: ${message}`);
  }
  const report = parsed.data;
  return {
    report,
    fault: refusing('invalid-incident', () =>
      incidentFrom(world.railway, report, fields.incident, (name) => liveTrain(world, name)),
    ),
  };
}

/** A detected blockage or crowding, as an operator would have declared it. */
function reportOf(world: World, fault: Incident): IncidentReport {
  const { kind, start, end, cause } = fault;
  return {
    kind,
    start: world.format(start),
    duration: formatDuration(end - start),
    cause,
    ...particularsOf(world, fault),
  };
}

function isNamed(id: string): (incident: IncidentRecord) => boolean {
  return ({ fault }) => fault.id === id;
}

export function knownIncident({ state }: World, id: string): IncidentRecord {
  const incident = state.incidents.find(isNamed(id)) ?? state.closed.findLast(isNamed(id));
  if (!incident) throw new Refusal('unknown-incident', `there is no incident "${id}"`);
  return incident;
}

function stillOpen(world: World, id: string): IncidentRecord {
  const incident = knownIncident(world, id);
  if (incident.life !== 'closed') return incident;
  throw new Refusal('incident-closed', `incident "${id}" is closed; send incident.amended, or declare it afresh`);
}
