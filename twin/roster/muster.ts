import type { PlaceIndex } from '../../railway/network.ts';
import { runsOf } from '../../railway/plan/legs.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { isExtra } from '../../railway/timetable/extra-trips.ts';
import type { Leg, Trip, TripKey } from '../../railway/timetable/timetable.ts';
import { recordCancellation } from '../ledger.ts';
import type { Booking } from '../state/roster.ts';
import { isNamed } from '../trains/match.ts';
import type { World } from '../world.ts';
import { watchFailures } from './failures.ts';
import { isTracked, reckonSeen, reckonUnseen, wouldBeSeen } from './reckon.ts';
import { addBooking, bookedTrips, fixOf, markWorked, restOfDuty, wholeTrip } from './roster.ts';
import { runOnToStabling } from './run-on.ts';

/** A trip is remembered for this long after it was due to end. */
const WORKED_KEPT: Seconds = 6 * 3600;

/** Readies the roster for a plan: each trip before `until` has a vehicle, and each vehicle is where it must be by now. */
export function muster(world: World, until: Instant): void {
  const booked = bookedTrips(world);
  const spares = new Set([...world.state.roster.values()].filter((booking) => isSpare(world, booking)));
  for (const day of world.railway.timetable.daysDuring(world.now - 1, until)) {
    for (const trip of day.trips) {
      if (trip.calls[0]!.departure >= until || trip.calls.at(-1)!.arrival < world.now) continue;
      const legs = restOfDuty(world, trip.key, booked);
      if (legs.length === 0) continue;
      for (const leg of legs) booked.add(leg.trip);
      findVehicle(world, legs, spares, booked);
    }
  }
  postReserves(world);
  watchFailures(world);
  runOnToStabling(world);
  reckonSeen(world);
  reckonUnseen(world);
  watchFailures(world);
}

/** Each reserve is supposed to be in its place, until a plan brings it in. */
function postReserves(world: World): void {
  const { roster, drawnOn } = world.state;
  const resumed = new Set([...roster.values()].map(({ resumes }) => resumes));
  for (const { id, vehicleType } of world.railway.reserves) {
    if (world.now >= (drawnOn.get(id) ?? Infinity)) drawnOn.delete(id);
    if (!resumed.has(id) && !drawnOn.has(id)) addBooking(world, { duty: id, vehicleType }).resumes = id;
  }
}

/** A real vehicle whose work another has taken over. A trip's number tells of no vehicle, so it is never spare. */
function isSpare(world: World, { train, legs, resumes, failure }: Booking): boolean {
  return train !== null && !failure && resumes === null && !legs.some((leg) => isNamed(world.trip(leg.trip), train));
}

/** Supposes a new vehicle only where no real one is spare. One that is spare elsewhere is for a plan to bring over. */
function findVehicle(world: World, legs: Leg[], spares: Set<Booking>, booked: ReadonlySet<TripKey>): void {
  const [first, last] = [world.trip(legs[0]!.trip), world.trip(legs.at(-1)!.trip)];
  const resumes = last.next === null ? last.duty : null;
  const begun = world.railway.timetable.day(first.serviceDate).trips.some(({ next }) => next === first.key);
  const suitable = begun ? [...spares].filter(({ type }) => type === first.vehicleType) : [];
  const atHand = suitable.find((spare) => endPlace(world, spare) === first.calls[0]!.place);
  const spare = atHand ?? suitable[0];
  if (spare) spares.delete(spare);
  if (atHand) Object.assign(atHand, { legs: [...atHand.legs, ...legs], resumes });
  else if (spare || isAccountedFor(world, first)) world.state.cancelled.push(...legs);
  else Object.assign(addBooking(world, first), { legs: [...missedBefore(world, first, booked), ...legs], resumes });
}

/** The earlier trips of a duty whose vehicle has never been seen, though it would have been had it run them. */
function missedBefore(world: World, next: Trip, booked: ReadonlySet<TripKey>): Leg[] {
  if (!isTracked(world, next.vehicleType)) return [];
  const { trips } = world.railway.timetable.day(next.serviceDate).duties.find(({ id }) => id === next.duty)!;
  const earlier = trips.filter(({ calls }) => calls[0]!.departure < next.calls[0]!.departure);
  const lastRun = earlier.findLastIndex(({ key, calls }) => {
    const { departure } = calls[0]!;
    if (booked.has(key) || world.state.worked.has(key)) return true;
    return departure < world.now - WORKED_KEPT || !wouldBeSeen(world, departure);
  });
  return earlier.slice(lastRun + 1).map(wholeTrip);
}

/** The vehicle that came out for this trip's duty is known to be doing something else. */
function isAccountedFor(world: World, { duty, vehicleType }: Trip): boolean {
  return world.state.roster.has(duty) && isTracked(world, vehicleType);
}

function endPlace(world: World, booking: Booking): PlaceIndex | undefined {
  const last = booking.legs.at(-1);
  const end = last ? { trip: last.trip, call: last.to } : fixOf(world, booking);
  return end ? world.call(end).place : undefined;
}

/** Forgets what is over. While a plan is awaited, the runs that it was offered stay as they were. */
export function tidyRoster(world: World): void {
  const { state, now } = world;
  if (state.planning.pending && world.settings.obeyed) return;
  reckonUnseen(world);
  state.cancelled = state.cancelled.flatMap((leg) => stillAhead(world, leg));
  for (const [trip, end] of state.worked) if (end < now - WORKED_KEPT) state.worked.delete(trip);
}

/** A run counts as cancelled only once its time has passed: until then a later plan may restore it. */
function stillAhead(world: World, leg: Leg): Leg[] {
  const trip = world.trip(leg.trip);
  if (isExtra(trip.key)) return [];
  const missed = runsOf([leg]).filter(({ call }) => trip.calls[call - 1]!.departure < world.now);
  for (const run of missed) recordCancellation(world, run);
  if (missed.length > 0) markWorked(world, trip);
  const from = leg.from + missed.length;
  return from < leg.to ? [{ ...leg, from }] : [];
}
