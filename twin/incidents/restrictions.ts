import type { Incident } from '../../railway/incident.ts';
import type { Seconds } from '../../railway/time.ts';
import { failedBooking, isBeingWithdrawn } from '../roster/failures.ts';
import type { IncidentRecord } from '../state/incidents.ts';
import { isUnderWay, type Train } from '../state/train.ts';
import type { World } from '../world.ts';
import { isPattern } from './pattern-of.ts';
import { markCleared } from './record.ts';
import type { Road } from './waits.ts';

/** A train that is to be kept at a stop is waited for this long, if no feed shows it leaving. */
const LONGEST_AWAITED: Seconds = 1800;

/** The declared incidents that close no track. No train can prove or disprove them, so they last as stated, or until a withdrawn train is off the line. */
function inForce({ state }: World): IncidentRecord[] {
  return state.incidents.filter(
    ({ life, fault, report }) =>
      life === 'confirmed' && fault.kind !== 'blockage' && (report !== null || !isPattern(fault)),
  );
}

export function reviewRestrictions(world: World): void {
  for (const incident of inForce(world)) if (isOver(world, incident.fault)) markCleared(world, incident, world.now);
}

/** Whether a declared incident accounts for a train's being overdue. */
export function isRestricted(world: World, road: Road): boolean {
  if (isBeingWithdrawn(world, road.train)) return true;
  return inForce(world).some(({ fault }) => fault.start <= world.now && holdsUp(world, fault, road));
}

function isOver(world: World, fault: Incident): boolean {
  const { state, settings, now } = world;
  if (fault.kind === 'failed-train' && settings.replan && settings.obeyed && now < fault.end + settings.closeAfter) {
    if (failedBooking(world, fault)?.failure?.out === false) return false;
  }
  if (fault.kind !== 'train-dwell' || now < fault.end) return now >= fault.end;
  const awaited = (train: Train): boolean =>
    isUnderWay(train) && train.fix?.trip === fault.trip && train.fix.call <= fault.call;
  return now >= fault.end + LONGEST_AWAITED || ![...state.trains.values()].some(awaited);
}

export function holdsUp(world: World, fault: Incident, { train, running, way }: Road): boolean {
  const standsAt = running ? null : train.fix;
  switch (fault.kind) {
    case 'failed-train':
      return [train.name, train.vehicle].includes(fault.vehicle);
    case 'slow-stretch':
      return running && way.some((run) => fault.tracks.includes(world.timing(run).track));
    case 'crowding':
    case 'station-dwell':
      return standsAt !== null && world.call(standsAt).place === fault.place;
    case 'train-dwell':
      return standsAt?.trip === fault.trip && standsAt.call === fault.call;
    case 'late-start':
      return way[0]!.trip === fault.trip && way[0]!.call === 1;
    case 'one-at-a-time':
      return way.some((run) => fault.tracks.includes(world.timing(run).track));
    case 'closed-station':
    case 'blockage':
      return false;
  }
}
