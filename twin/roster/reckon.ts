import type { PlaceIndex } from '../../railway/network.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Leg, Trip } from '../../railway/timetable/timetable.ts';
import { isBlocking } from '../incidents/record.ts';
import type { Booking } from '../state/roster.ts';
import { isUnderWay, reportsPositions, type Fix, type Train } from '../state/train.ts';
import { anyFeedLive, anyFeedUp, reportsAt } from '../trains/feeds.ts';
import { isNamed } from '../trains/match.ts';
import type { World } from '../world.ts';
import { isImmobile } from './failures.ts';
import { bookingOf, fromNextOrigin, markWorked, reserveOf } from './roster.ts';

/** A trip that no feed has shown is given up this long after it was due, unless a plan has only just sent it off. */
const NO_SHOW_AFTER: Seconds = 900;
const NO_SHOW_AFTER_PLANNED: Seconds = 180;
/** A feed that comes up this soon after a vehicle has left will still show it on its way. */
const SEEN_WITHIN: Seconds = 300;

/** Carries trains through the places that they pass unreported, as far as blockages and other trains let them. */
export function reckonSeen(world: World): void {
  const trains = [...world.state.trains.values()].filter(
    (train) => isUnderWay(train) && train.fix && train.vehicle !== null,
  );
  const blocked = new Set(world.state.incidents.filter(isBlocking).flatMap(({ fault }) => fault.tracks));
  for (const train of trains.toSorted((a, b) => a.fix!.entered - b.fix!.entered)) {
    if (reportsPositions(train) || train.life === 'stalled') continue;
    const booking = bookingOf(world, train)!;
    while (!reportsAt(world, train, train.fix!)) {
      const next = nextFix(world, train.fix, booking);
      if (!next || (next.arrived === null ? blocked.has(next.track) : isBehindAnother(train, trains))) break;
      train.fix = moveOn(booking, next);
    }
  }
}

/** Moves on a train whose next arrival or departure must have gone unreported. */
export function supposeMoved(world: World, train: Train): void {
  const booking = bookingOf(world, train)!;
  const next = nextFix(world, train.fix, booking);
  if (next) Object.assign(train, { fix: moveOn(booking, next), overdueSince: null });
}

/** A vehicle that no feed could have shown is supposed to run as booked. One that a feed should have shown has not left. */
export function reckonUnseen(world: World): void {
  const { roster } = world.state;
  for (const booking of roster.values()) {
    if (booking.train !== null) continue;
    for (let next; (next = nextFix(world, booking.supposed, booking));) {
      const trip = world.trip(next.trip);
      const setsOut = (next.call === 1 || !booking.supposed) && next.arrived === null;
      const tracked = setsOut && isTracked(world, booking.type);
      const watched = tracked ? wouldBeSeen(world, next.entered) : anyFeedLive(world, next.entered);
      if (!setsOut || !watched) booking.supposed = moveOn(booking, next);
      else if (!isNoShow(world, trip, next.entered)) break;
      else if (tracked) stayPut(world, booking);
      else leaveOutTrip(booking);
      markWorked(world, trip);
    }
    if (booking.legs.length === 0 && !reserveOf(world, booking) && booking.failure?.out !== false)
      roster.delete(booking.id);
  }
}

/** Whether a vehicle that a feed knows by name would have been shown, had it left at this time. */
export function wouldBeSeen(world: World, departure: Instant): boolean {
  return anyFeedUp(world, departure + SEEN_WITHIN);
}

function isNoShow(world: World, trip: Trip, planned: Instant): boolean {
  const givenUp = Math.max(trip.calls[0]!.departure + NO_SHOW_AFTER, planned + NO_SHOW_AFTER_PLANNED);
  return world.now > givenUp && anyFeedLive(world, world.now - NO_SHOW_AFTER_PLANNED);
}

/** Takes an unseen vehicle off its present trip, to wait at the origin of a later one. */
export function leaveOutTrip(booking: Booking): void {
  booking.legs = fromNextOrigin(booking.legs.slice(1), () => true);
  booking.supposed = null;
}

/** A vehicle that would have been seen had it moved is still there, and loses its work until that next starts here. */
function stayPut(world: World, booking: Booking): void {
  const originOf = ({ trip, from }: Leg): PlaceIndex => world.call({ trip, call: from }).place;
  const here = originOf(booking.legs[0]!);
  const kept = fromNextOrigin(booking.legs.slice(1), (leg) => originOf(leg) === here);
  world.state.cancelled.push(...booking.legs.slice(0, booking.legs.length - kept.length));
  booking.legs = kept;
}

/** Whether a feed names the vehicles of this type, and not merely their trips. */
export function isTracked(world: World, type: string): boolean {
  return [...world.state.trains.values()].some(({ name, fix }) => {
    const trip = fix && world.trip(fix.trip);
    return trip?.vehicleType === type && !isNamed(trip, name);
  });
}

/** A vehicle's next arrival or departure as booked, if its time has passed. */
function nextFix(world: World, fix: Fix | null, booking: Booking): Fix | null {
  const [leg] = booking.legs;
  if (!leg) return null;
  const isPast = (time: Instant): boolean => time < world.now && !isImmobile(booking, time);
  const run = { trip: leg.trip, call: leg.from + 1 };
  const { departure, arrival, track, platform } = world.timing(run);
  if (fix?.arrived === null) {
    const arrived = Math.max(arrival, fix.entered + world.call(run).leastRun);
    return isPast(arrived) ? { ...fix, platform, fraction: 1, arrived } : null;
  }
  const entered = Math.max(departure, fix?.arrived ?? 0);
  return isPast(entered) ? { ...run, track, platform, entered, arrived: null, fraction: 0 } : null;
}

function moveOn(booking: Booking, fix: Fix): Fix {
  const [leg, ...later] = booking.legs;
  if (fix.arrived !== null) booking.legs = fix.call < leg!.to ? [{ ...leg!, from: fix.call }, ...later] : later;
  return fix;
}

function isBehindAnother(train: Train, trains: readonly Train[]): boolean {
  const { track, platform, entered } = train.fix!;
  return trains.some(({ fix }) =>
    fix!.arrived === null
      ? fix!.track === track && fix!.entered < entered
      : platform !== null && fix!.platform === platform,
  );
}
