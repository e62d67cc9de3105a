import type { EventOf } from '../../railway/events.ts';
import type { Amendment } from '../../railway/incident-summary.ts';
import type { Instant } from '../../railway/time.ts';
import { Refusal } from '../refusal.ts';
import type { IncidentRecord } from '../state/incidents.ts';
import type { World } from '../world.ts';
import { knownIncident } from './declared.ts';
import { announce } from './record.ts';

const AMENDMENTS_KEPT = 100;

/** Corrects the cause of a closed incident, merges it or excludes it. The author is the source, unless it names one. */
export function amend(
  world: World,
  { source, data }: Pick<EventOf<'incident.amended'>, 'source' | 'data'>,
  time: Instant,
): void {
  const incident = knownIncident(world, data.incident);
  if (incident.life !== 'closed') {
    throw new Refusal('incident-open', `incident "${data.incident}" is still open; send incident.updated`);
  }
  const { cause, excluded, mergeInto, author = source } = data;
  if (cause === undefined && excluded === undefined && mergeInto === undefined) {
    throw new Refusal('invalid-incident', 'an amendment needs the new "cause", or "mergeInto" or "excluded"');
  }
  const target = mergeInto === undefined ? undefined : mergeTarget(world, incident, mergeInto);
  const note = (field: Amendment['field'], from: string, to: string): void => {
    const amendment = { time: world.format(time), author, field, from, to };
    incident.amendments = [...incident.amendments, amendment].slice(-AMENDMENTS_KEPT);
  };
  if (cause !== undefined) {
    note('cause', incident.fault.cause, cause);
    incident.fault = { ...incident.fault, cause };
  }
  if (excluded !== undefined) {
    note('excluded', String(incident.excluded ?? false), String(excluded));
    incident.excluded = excluded;
  }
  if (target !== undefined) {
    note('mergedInto', incident.mergedInto?.id ?? '', target?.id ?? '');
    incident.mergedInto = target;
  }
  announce(world, incident, 'revised');
}

/** To merge an incident into itself is to undo a merger. There are no chains, so that one look-up finds the whole. */
function mergeTarget(world: World, incident: IncidentRecord, id: string): IncidentRecord['mergedInto'] {
  const target = knownIncident(world, id);
  if (target === incident) return null;
  if (target.confirmedAt === null) throw new Refusal('invalid-incident', `incident "${id}" is only suspected`);
  if (target.mergedInto) {
    throw new Refusal('invalid-incident', `incident "${id}" is itself merged into "${target.mergedInto.id}"`);
  }
  const part = world.state.closed.find(
    ({ mergedInto }) => mergedInto?.id === incident.fault.id && mergedInto.confirmedAt === incident.confirmedAt,
  );
  if (part) throw new Refusal('invalid-incident', `merge "${part.fault.id}" elsewhere first; it is part of this one`);
  return { id, confirmedAt: target.confirmedAt };
}
