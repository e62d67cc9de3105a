import type { EventOf } from '../../railway/events.ts';
import { UNKNOWN } from '../../railway/incident-from.ts';
import type { IncidentReport } from '../../railway/incident-report.ts';
import type { Incident } from '../../railway/incident.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import { stretchBetween } from '../../railway/places.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatDuration, formatInstant, type Instant, type Seconds } from '../../railway/time.ts';

/** How long a driver tries to clear a fault before giving the train up, and how long word of anything else takes. */
const DIAGNOSIS: Seconds = 300;
const WORD: Seconds = 120;

export interface Declaration {
  readonly event: EventOf<'incident.declared' | 'incident.updated' | 'incident.cleared'>;
  readonly due: Instant;
  /** If it is of a failed train. */
  readonly train: string | null;
}

/**
 * What the control room says, in order of time. It never knows an end beforehand. No report of a position can show that a
 * train must be withdrawn, so it declares that much even if it leaves all else to be detected.
 */
export function declarations(
  railway: Railway,
  incidents: readonly Incident[],
  from: Instant,
  all: boolean,
): Declaration[] {
  const declared = incidents.filter((incident) => all || isWithdrawal(incident));
  return declared.flatMap((incident) => declare(railway, incident, from)).sort((a, b) => a.due - b.due);
}

function isWithdrawal(incident: Incident): boolean {
  return incident.kind === 'failed-train' && incident.withdrawal !== undefined;
}

function declare(railway: Railway, incident: Incident, from: Instant): Declaration[] {
  const { id, kind, start, end, cause } = incident;
  const format = (time: Instant): string => formatInstant(time, railway.timeZone);
  const say = (type: Declaration['event']['type'], due: Instant, fields: Partial<IncidentReport>): Declaration => ({
    event: {
      specversion: '1.0',
      id: `${id}-${type}`,
      source: 'simulator',
      type,
      time: format(due),
      data: { incident: id, ...fields },
    },
    due,
    train: kind === 'failed-train' ? incident.vehicle : null,
  });
  const what = { kind, start: format(start), cause, ...particularsOf(railway, incident) };
  const [known, over] = [Math.max(from, start + (isWithdrawal(incident) ? DIAGNOSIS : WORD)), Math.max(from, end)];
  const first = known < end ? [say('incident.declared', known, { ...what, duration: UNKNOWN })] : [];
  if (!isWithdrawal(incident)) return first.length > 0 ? [...first, say('incident.cleared', over, {})] : [];
  // The incident lasts until the train is off the line, so it is not cleared when the train can move.
  const duration = formatDuration(end - start);
  return [
    ...first,
    first.length > 0
      ? say('incident.updated', over, { duration })
      : say('incident.declared', over, { ...what, duration }),
  ];
}

function particularsOf({ network, timetable }: Railway, incident: Incident): Partial<IncidentReport> {
  const idOf = (place: PlaceIndex): string => network.places[place]!.id;
  if ('between' in incident) {
    const [from, to] = incident.between;
    const isAll = incident.tracks.length >= stretchBetween(network, from, to).tracks.length;
    const stretch: Partial<IncidentReport> = { between: [idOf(from), idOf(to)], tracks: isAll ? 'all' : 'one' };
    if (incident.kind !== 'slow-stretch') return stretch;
    const bySection = new Map(
      incident.tracks.map((track, at) => [network.tracks[track]!.section, incident.runTimes[at]!]),
    );
    return { ...stretch, runTime: formatDuration([...bySection.values()].reduce((sum, time) => sum + time, 0)) };
  }
  if ('trip' in incident) {
    const { id, calls } = timetable.trip(incident.trip)!;
    return { trip: id, ...('call' in incident && { station: idOf(calls[incident.call]!.place) }) };
  }
  if ('place' in incident) {
    return { station: idOf(incident.place), ...('dwell' in incident && { dwell: formatDuration(incident.dwell) }) };
  }
  if (!incident.withdrawal) return { train: incident.vehicle };
  const { ending, to, slowness, couplingTime } = incident.withdrawal;
  return {
    train: incident.vehicle,
    ending,
    slowness: String(slowness),
    ...(to !== null && { to: idOf(to) }),
    ...(ending === 'pushed' && { coupling: formatDuration(couplingTime) }),
  };
}
