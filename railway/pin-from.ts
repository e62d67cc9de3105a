import { FieldError, readField } from './field-error.ts';
import { InputError } from './input-error.ts';
import type { Network, Place, PlatformIndex } from './network.ts';
import type { PinReport } from './pin-report.ts';
import { nearestInstant, runsMeant, type Reading } from './pin-runs.ts';
import type { Decision, Pin } from './pin.ts';
import { findPlace, label } from './places.ts';
import type { Railway } from './railway.ts';
import type { Instant } from './time.ts';
import { findDuty, findTrip } from './timetable/find-trip.ts';
import type { CallRef } from './timetable/timetable.ts';

/** The fields that belong to one decision. */
const OWNERS = { platform: 'platform', train: 'vehicle', time: 'hold', of: 'ahead' } as const;

/** Lays a report onto the railway. Trips and times of day are those nearest to `now`; `id` names the pin unless it does. */
export function pinFrom(railway: Railway, report: PinReport, id: string, now: Instant): Pin {
  const word = report.pin ?? report.forbid;
  if (!word || (report.pin && report.forbid)) {
    throw new FieldError([], 'give either "pin" or "forbid", with a decision, like "pin: stop"');
  }
  const decision = word === 'cancel' ? 'run' : word === 'skip' ? 'stop' : word;
  const must = (decision === word) === (report.pin !== undefined);
  for (const [field, owner] of Object.entries(OWNERS)) {
    if (owner === decision || report[field as keyof typeof OWNERS] === undefined) continue;
    throw new FieldError([field], `"${field}" goes with the decision ${owner}, not ${word}`);
  }
  const reading = { railway, report, now, decision, must, station: stationOf(railway, report, decision, must) };
  const details = detailsOf(reading);
  // To demand that trains run "if they run" would be to demand nothing.
  const ifRun = !must || (decision !== 'run' && (report.forbid !== undefined || report.trip === undefined));
  return { id: report.id || id, must, ifRun, runs: runsMeant(reading), ...details };
}

function stationOf({ network }: Railway, report: PinReport, decision: Pin['decision'], must: boolean): Place | null {
  const needed = ['platform', 'hold', 'ahead'].includes(decision) || (decision === 'turn' && must);
  if (report.station === undefined && !needed) return null;
  if (['run', 'single-line', 'vehicle'].includes(decision)) {
    throw new FieldError(['station'], 'this decision is about runs, not a station; give "between: [A, B]"');
  }
  return readField(report, 'station', (name) => findPlace(network, name));
}

function detailsOf({ railway, report, now, decision, station }: Reading): Decision {
  switch (decision) {
    case 'platform':
      return {
        decision,
        platform: readField(report, 'platform', (name) => platformAt(railway.network, station!, name)),
      };
    case 'vehicle':
      return { decision, vehicle: readField(report, 'train', (name) => vehicleCalled(railway, name, now)) };
    case 'hold': {
      // With a period, `until` is the end of that.
      const field = report.trip === undefined || report.time !== undefined ? 'time' : 'until';
      if (field === 'time' && report.trip !== undefined && report.until !== undefined) {
        throw new FieldError(['time'], 'give "until" or "time", not both');
      }
      return { decision, until: readField(report, field, (time) => nearestInstant(time, now, railway.timeZone)) };
    }
    case 'ahead':
      return { decision, of: readField(report, 'of', (name) => runLeaving(railway, station!, name, now)) };
    default:
      return { decision };
  }
}

/** By its id, the part of that after the place's, or its GTFS stop. */
function platformAt(network: Network, place: Place, name: string): PlatformIndex {
  const platforms = place.platforms.map((index) => network.platforms[index]!);
  const wanted = [name, `${place.id}/${name}`].map((id) => id.toLowerCase());
  const byStop = platforms.filter(({ stop }) => stop === name);
  const found = platforms.find(({ id }) => wanted.includes(id.toLowerCase())) ?? (byStop.length === 1 && byStop[0]);
  if (found) return found.index;
  const known = platforms.length > 0 ? `it has ${platforms.map(({ id }) => id).join(', ')}` : 'its room is unlimited';
  throw new InputError(`${label(place)} has no platform "${name}"; ${known}`);
}

function vehicleCalled(railway: Railway, name: string, now: Instant): string {
  return railway.reserves.find(({ id }) => id.toLowerCase() === name.toLowerCase())?.id ?? findDuty(railway, name, now);
}

function runLeaving(railway: Railway, place: Place, name: string, now: Instant): CallRef {
  const trip = findTrip(railway, name, now, place.index);
  const origin = trip.calls.slice(0, -1).findIndex((call) => call.place === place.index);
  if (origin < 0) throw new InputError(`${trip.name} does not leave ${place.name}`);
  return { trip: trip.key, call: origin + 1 };
}
