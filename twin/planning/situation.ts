import type { Incident } from '../../railway/incident.ts';
import { PAST_WINDOW } from '../../railway/passengers/riders.ts';
import { handoverOf, situationAt } from '../../railway/plan/booked.ts';
import { gaugeReadings } from '../../railway/plan/gauge-readings.ts';
import { runsOf } from '../../railway/plan/legs.ts';
import type { PlanSettings } from '../../railway/plan/settings.ts';
import type { Amendment, Handover, PlannedTimes, Situation, Start, Vehicle } from '../../railway/plan/situation.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { isExtra } from '../../railway/timetable/extra-trips.ts';
import type { Call, CallRef, Leg } from '../../railway/timetable/timetable.ts';
import { ridersOf } from '../passengers/estimate.ts';
import { failedBooking } from '../roster/failures.ts';
import { muster } from '../roster/muster.ts';
import { runKey, type World } from '../world.ts';
import { placeVehicles, type Placed } from './starts.ts';

/** A late vehicle may still be working a service day that ended this long ago. */
const LATEST: Seconds = 6 * 3600;

/** How things stand, for a plan that reaches to `until`. */
export function situationOf(world: World, until: Instant): Situation {
  const { state, now, railway } = world;
  const { behaviour } = world.settings.brief;
  muster(world, until);
  const duties = railway.timetable.daysDuring(now - LATEST, until).flatMap((day) => day.duties);
  const unclaimed = new Map(duties.map((duty) => [duty.id, handoverOf(railway, duty, until)]));
  const vacant = [...unclaimed.values()].filter(({ next }) => state.cancelled.some(({ trip }) => trip === next));
  const posts = railway.reserves.map(({ id, vehicleType, place }) => ({
    duty: id,
    vehicleType,
    place,
    next: null,
    readyBy: null,
  }));
  for (const post of posts) unclaimed.set(post.duty, post);
  const vehicles: Vehicle[] = [];
  const handovers: Handover[] = [];
  for (const placed of placeVehicles(world)) {
    const { vehicle, handover } = vehicleOf(world, placed, until, unclaimed);
    const idle = vehicle.start.kind === 'stabled' && vehicle.booked.length === 0;
    const inReserve = posts.some((post) => post === handover);
    const wanted = handover ? handover.next !== null || inReserve : vacant.length > 0 && placed.legs.length === 0;
    if (!placed.booking.failure && (idle ? !wanted : !endsInStabling(world, vehicle))) continue;
    vehicles.push(idle && inReserve ? { ...vehicle, reserve: true } : vehicle);
    if (!handover) continue;
    handovers.push(handover);
    unclaimed.delete(handover.duty);
  }
  handovers.push(...[...vacant, ...posts].filter(({ duty }) => unclaimed.has(duty)));
  const incidents = currentIncidents(world, vehicles).filter(({ start }) => start < until);
  const uncovered = uncoveredLegs(world, vehicles, until);
  return {
    now,
    until,
    incidents,
    vehicles,
    uncovered,
    handovers,
    amendments: vehicles.flatMap((vehicle) => amendmentsOf(world, vehicle)),
    weights: world.settings.brief.weights,
    settings: settingsOf(world, until),
    ...(behaviour && { passengers: ridersOf(world, until + PAST_WINDOW, behaviour) }),
  };
}

/** When the timetable should be regained, if the control room has set a limit. */
export function recoveryDeadline(world: World): Instant | null {
  const { recoveryWithin } = world.settings.brief;
  if (recoveryWithin === null) return null;
  const confirmed = world.state.incidents.filter(({ confirmedAt }) => confirmedAt !== null);
  const ends = confirmed.map(({ clearedAt, fault }) => clearedAt ?? fault.end);
  return (ends.length > 0 ? Math.max(...ends) : world.now) + recoveryWithin;
}

function settingsOf(world: World, until: Instant): PlanSettings {
  const { railway, state, now } = world;
  const gauges = gaugeReadings(railway, railway.timetable.daysDuring(now - 1, until), ({ key }, call) => {
    const outcome = state.outcomes.get(runKey({ trip: key, call }));
    return outcome && outcome.endsAt !== 'pass' && !outcome.skipped ? outcome.arrival : null;
  });
  const { settings } = world.settings.brief;
  const pins = [...settings.pins, ...state.control.pins.map(({ pin }) => pin)];
  return { ...settings, pins, recoveryDeadline: recoveryDeadline(world), gauges };
}

/** Where the plan in force has a vehicle leave its timetabled tracks, platforms and stops. */
function amendmentsOf(world: World, { start, booked }: Vehicle): Amendment[] {
  if (world.state.timings.size === 0) return [];
  const last = start.kind !== 'running' && start.arrival ? [start.arrival.call] : [];
  return [...last, ...runsOf(booked)].flatMap((run) => {
    const [{ track, platform, stops }, call] = [world.timing(run), world.call(run)];
    const amended = track !== call.track || platform !== call.platform || stops !== call.stops;
    return amended ? { ...run, track, platform, stops } : [];
  });
}

/** The confirmed incidents that are expected to bear on the trains, with each stalled train named by its vehicle. */
export function currentIncidents(world: World, vehicles: readonly Vehicle[] = []): Incident[] {
  const current = world.state.incidents.filter(
    ({ life, fault }) => life === 'confirmed' && (fault.end > world.now || fault.kind === 'train-dwell'),
  );
  // A withdrawal goes on after its train is ready to move, and even if its incident is cleared.
  const failures = [...world.state.roster.values()].flatMap(({ id, failure }) =>
    failure && !failure.out ? { ...failure.fault, vehicle: id } : [],
  );
  const others = current.filter(({ fault }) => fault.kind !== 'failed-train' || !failedBooking(world, fault)?.failure);
  const faults = others.map(({ fault, heads }) => {
    if (fault.kind === 'failed-train') {
      return { ...fault, vehicle: vehicles.find(({ train }) => train === fault.vehicle)?.id ?? fault.vehicle };
    }
    if (fault.kind !== 'blockage') return fault;
    const stalled = vehicles.filter(({ train }) => heads.some((head) => head.inside !== null && head.train === train));
    return { ...fault, stalled: stalled.map(({ id }) => id) };
  });
  return [...faults, ...failures];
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
  const planned = world.state.timings.size > 0 && { planned: runsOf(booked).map((run) => plannedTimes(world, run)) };
  return { vehicle: { id, train, type, start, booked, resumes: handover?.duty ?? null, ...planned }, handover };
}

function plannedTimes(world: World, run: CallRef): PlannedTimes {
  const { departure, arrival, stabledAt } = world.timing(run);
  return [departure - world.now, arrival - world.now, stabledAt === null ? null : stabledAt - world.now];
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
  const cancelled = world.state.cancelled.filter((leg) => !isExtra(leg.trip) && startsBefore(world, leg, until));
  const named = new Set([...cancelled, ...vehicles.flatMap(({ booked }) => booked)].map(({ trip }) => trip));
  const punctual = situationAt(world.railway, world.now, [], { until }).vehicles.flatMap(({ booked }) => booked);
  // Where trains are observed, a trip that should be under way and is not may be over already, or never have run.
  const observed = vehicles.some(({ train }) => train !== null);
  const owed = punctual.filter((leg) => !named.has(leg.trip) && !(observed && startsBefore(world, leg, world.now)));
  return [...cancelled, ...owed];
}

/** An extra trip is always within the window, since its plan was. */
function startsBefore(world: World, { trip }: Leg, until: Instant): boolean {
  return isExtra(trip) || world.call({ trip, call: 0 }).departure < until;
}
