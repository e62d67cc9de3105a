import type { Incident } from '../../railway/incident.ts';
import { OBJECTIVES } from '../../railway/objective.ts';
import { handoverOf, situationAt } from '../../railway/plan/booked.ts';
import { DEFAULT_PLAN_SETTINGS } from '../../railway/plan/settings.ts';
import type { Handover, Situation, Start, Vehicle } from '../../railway/plan/situation.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Call, Leg } from '../../railway/timetable/timetable.ts';
import { muster } from '../roster/muster.ts';
import type { World } from '../world.ts';
import { placeVehicles, type Placed } from './starts.ts';

/** A late vehicle may still be working a service day that ended this long ago. */
const LATEST: Seconds = 6 * 3600;

/** How things stand, for a plan that reaches to `until`. */
export function situationOf(world: World, until: Instant): Situation {
  const { state, now, railway } = world;
  muster(world, until);
  const duties = railway.timetable.daysDuring(now - LATEST, until).flatMap((day) => day.duties);
  const unclaimed = new Map(duties.map((duty) => [duty.id, handoverOf(railway, duty, until)]));
  const vacant = [...unclaimed.values()].filter(({ next }) => state.cancelled.some(({ trip }) => trip === next));
  const vehicles: Vehicle[] = [];
  const handovers: Handover[] = [];
  for (const placed of placeVehicles(world)) {
    const { vehicle, handover } = vehicleOf(world, placed, until, unclaimed);
    const idle = vehicle.start.kind === 'stabled' && vehicle.booked.length === 0;
    const wanted = handover ? handover.next !== null : vacant.length > 0 && placed.legs.length === 0;
    if (idle ? !wanted : !endsInStabling(world, vehicle)) continue;
    vehicles.push(vehicle);
    if (!handover) continue;
    handovers.push(handover);
    unclaimed.delete(handover.duty);
  }
  handovers.push(...vacant.filter(({ duty }) => unclaimed.has(duty)));
  const incidents = currentIncidents(world, vehicles).filter(({ start }) => start < until);
  const uncovered = uncoveredLegs(world, vehicles, until);
  return {
    now,
    until,
    incidents,
    vehicles,
    uncovered,
    handovers,
    amendments: [],
    weights: OBJECTIVES.punctuality.weights,
    settings: DEFAULT_PLAN_SETTINGS,
  };
}

/** The confirmed incidents that are expected to bear on the trains, with each stalled train named by its vehicle. */
export function currentIncidents(world: World, vehicles: readonly Vehicle[] = []): Incident[] {
  const current = world.state.incidents.filter(
    ({ life, fault }) => life === 'confirmed' && (fault.end > world.now || fault.kind === 'train-dwell'),
  );
  return current.map(({ fault, heads }) => {
    if (fault.kind === 'failed-train') {
      return { ...fault, vehicle: vehicles.find(({ train }) => train === fault.vehicle)?.id ?? fault.vehicle };
    }
    if (fault.kind !== 'blockage') return fault;
    const stalled = vehicles.filter(({ train }) => heads.some((head) => head.inside !== null && head.train === train));
    return { ...fault, stalled: stalled.map(({ id }) => id) };
  });
}

function vehicleOf(
  world: World,
  { booking, start, legs }: Placed,
  until: Instant,
  handovers: ReadonlyMap<string, Handover>,
): { vehicle: Vehicle; handover: Handover | undefined } {
  const begun = start.kind === 'running' || legs[0]?.from !== 0;
  const beyond = legs.findIndex((leg, index) => !(begun && index === 0) && !startsBefore(world, leg, until));
  const booked = beyond < 0 ? legs : legs.slice(0, beyond);
  const later = legs[beyond];
  const duty = later ? world.trip(later.trip).duty : booking.resumes;
  const wanted = duty === null ? undefined : handovers.get(duty);
  const fits = wanted?.place === endOf(world, start, booked).place && wanted.next === (later?.trip ?? null);
  const handover = fits && wanted.vehicleType === booking.type ? wanted : undefined;
  const { id, train, type } = booking;
  return { vehicle: { id, train, type, start, booked, resumes: handover?.duty ?? null }, handover };
}

/** Where a vehicle's booked work leaves it, and by which track. */
function endOf(world: World, start: Start, booked: readonly Leg[]): Pick<Call, 'place' | 'track'> {
  const last = booked.at(-1);
  if (last) return world.call({ trip: last.trip, call: last.to });
  if (start.kind === 'running') throw new Error('A running vehicle has no booked run');
  return { place: start.place, track: start.arrival?.track ?? null };
}

/** A vehicle that would be left on a platform for ever is better left out until it is seen to move on. */
function endsInStabling(world: World, { start, booked }: Vehicle): boolean {
  const last = booked.at(-1);
  if (last && last.to === world.trip(last.trip).calls.length - 1) return true;
  const { place, track } = endOf(world, start, booked);
  return world.canStable(place, track);
}

/** The cancelled runs that are still ahead, and the coming trips of any vehicle that was left out. */
function uncoveredLegs(world: World, vehicles: readonly Vehicle[], until: Instant): Leg[] {
  const cancelled = world.state.cancelled.filter((leg) => startsBefore(world, leg, until));
  const named = new Set([...cancelled, ...vehicles.flatMap(({ booked }) => booked)].map(({ trip }) => trip));
  const punctual = situationAt(world.railway, world.now, [], { until }).vehicles.flatMap(({ booked }) => booked);
  // Where trains are observed, a trip that should be under way and is not may be over already, or never have run.
  const observed = vehicles.some(({ train }) => train !== null);
  const owed = punctual.filter((leg) => !named.has(leg.trip) && !(observed && startsBefore(world, leg, world.now)));
  return [...cancelled, ...owed];
}

function startsBefore(world: World, { trip }: Leg, until: Instant): boolean {
  return world.call({ trip, call: 0 }).departure < until;
}
