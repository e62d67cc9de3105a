import type { FailedTrain } from '../../railway/incident.ts';
import type { Instant } from '../../railway/time.ts';
import { isExtra, isPush } from '../../railway/timetable/extra-trips.ts';
import { tellTrain } from '../life-cycles.ts';
import type { Booking, Failure } from '../state/roster.ts';
import type { Train } from '../state/train.ts';
import { isStabled } from '../trains/advance.ts';
import type { Sighting } from '../trains/sighting.ts';
import type { World } from '../world.ts';
import { bookingOf, fixOf } from './roster.ts';

export function failedBooking({ state }: World, { vehicle }: FailedTrain): Booking | undefined {
  return [...state.roster.values()].find(({ train }) => train === vehicle) ?? state.roster.get(vehicle);
}

/** Keeps each vehicle's failure as its operator last told it, and notices when the vehicle is off the line. */
export function watchFailures(world: World): void {
  for (const { life, fault, clearedAt } of world.state.incidents) {
    const booking = fault.kind === 'failed-train' && failedBooking(world, fault);
    if (!booking || booking.failure?.out) continue;
    const own = booking.failure?.fault.id === fault.id;
    const end = Math.min(fault.end, clearedAt ?? Infinity);
    if (!fault.withdrawal || end < fault.start) booking.failure = own ? null : booking.failure;
    else if (own) revise(booking.failure!, { ...fault, end: Math.max(end, fault.start + 1) });
    else if (life === 'confirmed') booking.failure ??= { fault, planned: false, pusher: null, out: false };
  }
  for (const booking of world.state.roster.values()) {
    const { failure } = booking;
    if (failure?.planned && !failure.out) watchWithdrawal(world, booking, failure);
    // It has been got away by now, though no plan was seen to do it.
    if (failure && world.now > failure.fault.end + world.settings.closeAfter) failure.out = true;
  }
}

/** The time of a push depends on the failure's end, so a new end needs a new plan. */
function revise(failure: Failure, fault: FailedTrain): void {
  failure.planned &&= fault.end === failure.fault.end;
  failure.fault = fault;
}

function watchWithdrawal(world: World, booking: Booking, failure: Failure): void {
  const { fault, pusher } = failure;
  const fix = fixOf(world, booking);
  // One that has set off with no pusher needs none further on.
  if (!pusher && fix && isExtra(fix.trip) && fix.entered >= fault.end) {
    failure.fault = { ...fault, withdrawal: { ...fault.withdrawal!, ending: 'limps', couplingTime: 0 } };
  }
  // A plan that is awaited was asked for with this train in it.
  if (world.now < fault.start || world.state.planning.pending) return;
  failure.out = pusher
    ? world.now >= fault.end && hasCome(world, pusher)
    : booking.legs.length === 0 && isStabled(world, fix);
  if (!failure.out) return;
  booking.legs = [];
  if (booking.train !== null) tellTrain(world.state.trains.get(booking.train)!, 'stable');
}

function hasCome(world: World, { vehicle, approach }: NonNullable<Failure['pusher']>): boolean {
  const pusher = world.state.roster.get(vehicle);
  return !pusher?.legs.some(({ trip, from }) => trip === approach.trip && from < approach.call);
}

/** A failed train is not supposed to have moved before it can, nor ever if it waits to be pushed. */
export function isImmobile({ failure }: Booking, time: Instant): boolean {
  return !!failure && time >= failure.fault.start && (time < failure.fault.end || failure.pusher !== null);
}

/** Whether a train is failed, or has yet to set off with one that it is to push. Nobody can say when either should move. */
export function isBeingWithdrawn(world: World, train: Train): boolean {
  const { vehicle, fix } = train;
  const next = bookingOf(world, train)?.legs[0];
  if (next && isPush(next.trip) && fix?.trip !== next.trip) return true;
  for (const { id, failure } of world.state.roster.values()) {
    if (!failure || failure.out || world.now < failure.fault.start) continue;
    if (id === vehicle || (failure.pusher?.vehicle === vehicle && failure.pusher.approach.trip === fix?.trip))
      return true;
  }
  return false;
}

/** Reports of a withdrawn unit mean nothing, unless it sets off with a trip once its incident is over. Then it is back. */
export function staysOut(world: World, train: Train, { kind, trip, time }: Sighting): boolean {
  const booking = bookingOf(world, train);
  if (!booking?.failure) return false;
  const { fault, out, planned } = booking.failure;
  const open = world.state.incidents.some((each) => each.fault.id === fault.id && each.life === 'confirmed');
  const working = trip !== null && time > fault.end && (kind === 'departure' || !planned) && !open;
  if (working) booking.failure = null;
  return out && !working;
}
