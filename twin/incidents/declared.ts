import type { EventOf } from '../../railway/events.ts';
import { incidentFrom, incidentReportSchema, type IncidentReport } from '../../railway/incident-report.ts';
import type { Incident } from '../../railway/incident.ts';
import { formatDuration, type Instant } from '../../railway/time.ts';
import { Refusal, refusing } from '../refusal.ts';
import type { World } from '../world.ts';
import { absorb, announce, confirm, isBlocking, markCleared, openIncident, type IncidentRecord } from './record.ts';

type Fields = EventOf<'incident.declared'>['data'];

const REPORT_FIELDS = Object.keys(incidentReportSchema.shape).filter((field) => field !== 'id');
const AMENDMENTS_KEPT = 100;

/** An operator's word is taken at once. To declare an open incident again is to update it. */
export function declare(world: World, fields: Fields, time: Instant): void {
  if (world.state.incidents.some(isNamed(fields.incident))) return update(world, fields, time);
  const defaults = { start: world.format(time), duration: formatDuration(world.settings.leastEstimate) };
  const { report, blockage } = read(world, defaults, fields);
  const incident = openIncident(world, blockage, time);
  incident.report = report;
  takeWord(world, incident, time);
}

export function update(world: World, fields: Fields, time: Instant): void {
  const incident = stillOpen(world, fields.incident);
  const before = incident.blockage;
  const { report, blockage } = read(world, incident.report ?? reportOf(world, before), fields);
  const retimed = fields.start !== undefined || fields.duration !== undefined;
  const moved = fields.between !== undefined || fields.tracks !== undefined;
  // What the update does not mention stays as the twin has come to know it.
  incident.blockage = {
    ...blockage,
    end: retimed ? blockage.end : before.end,
    tracks: moved ? blockage.tracks : before.tracks,
  };
  if (!retimed && !moved) return announce(world, incident, 'revised');
  incident.report = report;
  if (isBlocking(incident) || incident.blockage.end > time) takeWord(world, incident, time);
  else announce(world, incident, 'revised');
}

/** It is no fault to clear an incident that the twin has already seen the end of. */
export function clear(world: World, id: string, time: Instant): void {
  markCleared(world, known(world, id), time);
}

/** Corrects the cause of a closed incident. The author is the event's source, unless it names one. */
export function amend(world: World, { source, data }: EventOf<'incident.amended'>, time: Instant): void {
  const incident = known(world, data.incident);
  if (incident.life !== 'closed') {
    throw new Refusal('incident-open', `incident "${data.incident}" is still open; send incident.updated`);
  }
  const cause = typeof data.cause === 'string' ? data.cause.trim() : '';
  if (cause === '') throw new Refusal('invalid-incident', 'an amendment needs the new "cause"');
  const author = typeof data.author === 'string' ? data.author : source;
  const amendment = {
    time: world.format(time),
    author,
    field: 'cause',
    from: incident.blockage.cause,
    to: cause,
  } as const;
  incident.amendments = [...incident.amendments, amendment].slice(-AMENDMENTS_KEPT);
  incident.blockage = { ...incident.blockage, cause };
  announce(world, incident, 'revised');
}

function takeWord(world: World, incident: IncidentRecord, time: Instant): void {
  const { tracks } = world.railway.network;
  const sections = new Set(incident.blockage.tracks.map((track) => tracks[track]!.section));
  for (const other of world.state.incidents) {
    const detected = other.report === null && isBlocking(other);
    if (
      detected &&
      incident.blockage.start <= time &&
      other.blockage.tracks.some((track) => sections.has(tracks[track]!.section))
    ) {
      absorb(world, incident, other);
    }
  }
  // Until the stated end, neither a train that stands nor one that runs is evidence against the operator.
  incident.heads = incident.heads.filter(({ inside }) => inside !== null);
  incident.watchedFrom = incident.blockage.end;
  confirm(world, incident, time);
}

function read(
  world: World,
  known: Partial<IncidentReport>,
  fields: Fields,
): { report: IncidentReport; blockage: Incident } {
  const given = Object.entries(fields).filter(([field]) => REPORT_FIELDS.includes(field));
  const parsed = incidentReportSchema.safeParse({ ...known, ...Object.fromEntries(given) });
  if (!parsed.success) {
    const { path, message } = parsed.error.issues[0]!;
    throw new Refusal('invalid-incident', `${path.join('.')}: ${message}`);
  }
  const report = parsed.data;
  return { report, blockage: refusing('invalid-incident', () => incidentFrom(world.railway, report, fields.incident)) };
}

/** A detected blockage, as an operator would have declared it. */
function reportOf(world: World, { kind, between, tracks, start, end, cause }: Incident): IncidentReport {
  const { network } = world.railway;
  const sections = new Set(tracks.map((track) => network.tracks[track]!.section));
  return {
    kind,
    between: [network.places[between[0]]!.id, network.places[between[1]]!.id],
    tracks: sections.size < tracks.length ? 'all' : 'one',
    start: world.format(start),
    duration: formatDuration(end - start),
    cause,
  };
}

function isNamed(id: string): (incident: IncidentRecord) => boolean {
  return ({ blockage }) => blockage.id === id;
}

function known({ state }: World, id: string): IncidentRecord {
  const incident = state.incidents.find(isNamed(id)) ?? state.closed.findLast(isNamed(id));
  if (!incident) throw new Refusal('unknown-incident', `there is no incident "${id}"`);
  return incident;
}

function stillOpen(world: World, id: string): IncidentRecord {
  const incident = known(world, id);
  if (incident.life !== 'closed') return incident;
  throw new Refusal('incident-closed', `incident "${id}" is closed; send incident.amended, or declare it afresh`);
}
