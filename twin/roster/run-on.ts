import type { CallRef, Leg } from '../../railway/timetable/timetable.ts';
import type { Booking } from '../state/roster.ts';
import type { World } from '../world.ts';
import { fixOf, outside } from './roster.ts';

/** Each round may cut short the work of more vehicles. One that is still stranded after these is left out of the plan. */
const ROUNDS = 4;

/** A train whose later work has gone to another does not stop dead: it runs on along its trip to a stabling. */
export function runOnToStabling(world: World): void {
  for (let round = 0; round < ROUNDS; round++) {
    for (const booking of world.state.roster.values()) {
      const last = booking.legs.at(-1);
      const end = last ? { trip: last.trip, call: last.to } : fixOf(world, booking);
      if (end && !booking.failure && !canStableAt(world, end)) runOn(world, booking, end);
    }
  }
}

function canStableAt(world: World, { trip, call }: CallRef): boolean {
  const { calls } = world.trip(trip);
  const { place, track } = calls[call]!;
  return call === calls.length - 1 || world.canStable(place, track);
}

function runOn(world: World, booking: Booking, { trip, call }: CallRef): void {
  const { state } = world;
  const to = world
    .trip(trip)
    .calls.findIndex(({ stops }, index) => index > call && stops && canStableAt(world, { trip, call: index }));
  const onward = { trip, from: call, to };
  const overlaps = (leg: Leg): boolean => leg.trip === trip && leg.from < to && call < leg.to;
  const others = [...state.roster.values()].filter(({ legs }) => legs.some(overlaps));
  if (others.some((other) => other === booking || (overlaps(other.legs[0]!) && fixOf(world, other)))) return;

  for (const other of others) {
    state.cancelled.push(...other.legs.splice(other.legs.findIndex(overlaps)));
    other.resumes = null;
  }
  state.cancelled = state.cancelled.flatMap((leg) => outside(leg, onward));
  booking.legs.push({ ...onward, from: booking.legs.pop()?.from ?? call });
  booking.resumes = null;
}
