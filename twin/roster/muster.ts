import { runsOf } from '../../railway/plan/legs.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Leg } from '../../railway/timetable/timetable.ts';
import { recordCancellation } from '../ledger.ts';
import type { World } from '../world.ts';
import { reckonSeen, reckonUnseen } from './reckon.ts';
import { addBooking, bookedTrips, markWorked, restOfDuty } from './roster.ts';

/** A trip is remembered for this long after it was due to end. */
const WORKED_KEPT: Seconds = 6 * 3600;

/** Readies the roster for a plan: each trip before `until` has a vehicle, and each vehicle is where it must be by now. */
export function muster(world: World, until: Instant): void {
  const booked = bookedTrips(world);
  for (const day of world.railway.timetable.daysDuring(world.now - 1, until)) {
    for (const trip of day.trips) {
      if (trip.calls[0]!.departure >= until || trip.calls.at(-1)!.arrival < world.now) continue;
      const legs = restOfDuty(world, trip.key, booked);
      if (legs.length === 0) continue;
      for (const leg of legs) booked.add(leg.trip);
      const finishesDuty = world.trip(legs.at(-1)!.trip).next === null;
      Object.assign(addBooking(world, trip), { legs, resumes: finishesDuty ? trip.duty : null });
    }
  }
  reckonSeen(world);
  reckonUnseen(world);
}

/** Forgets what is over. While a plan is awaited, the runs that it was offered stay as they were. */
export function tidyRoster(world: World): void {
  const { state, now } = world;
  if (state.planning.pending) return;
  reckonUnseen(world);
  state.cancelled = state.cancelled.flatMap((leg) => stillAhead(world, leg));
  for (const [trip, end] of state.worked) if (end < now - WORKED_KEPT) state.worked.delete(trip);
}

/** A run counts as cancelled only once its time has passed: until then a later plan may restore it. */
function stillAhead(world: World, leg: Leg): Leg[] {
  const trip = world.trip(leg.trip);
  const missed = runsOf([leg]).filter(({ call }) => trip.calls[call - 1]!.departure < world.now);
  for (const run of missed) recordCancellation(world, run);
  if (missed.length > 0) markWorked(world, trip);
  const from = leg.from + missed.length;
  return from < leg.to ? [{ ...leg, from }] : [];
}
