import { groupBy } from '../../railway/collections.ts';
import type { Start } from '../../railway/plan/situation.ts';
import type { Leg } from '../../railway/timetable/timetable.ts';
import { leaveOutTrip } from '../roster/reckon.ts';
import { fixOf, outside, reserveOf } from '../roster/roster.ts';
import type { Booking } from '../state/roster.ts';
import type { Fix } from '../state/train.ts';
import { isStabled } from '../trains/advance.ts';
import type { World } from '../world.ts';

/** A vehicle, where a plan is to take it up. */
export interface Placed {
  readonly booking: Booking;
  readonly start: Start;
  readonly legs: readonly Leg[];
}

interface Whereabouts {
  readonly booking: Booking;
  fix: Fix | null;
  legs: readonly Leg[];
}

/** Places every vehicle so that no two are on one platform, and those on one track are in their real order. */
export function placeVehicles(world: World): Placed[] {
  giveWayToTheSeen(world);
  const inService = [...world.state.roster.values()].filter(({ failure }) => !failure?.out);
  const all = inService.map((booking) => ({
    booking,
    fix: fixOf(world, booking),
    legs: booking.legs,
  }));
  sharePlatforms(world, all);
  orderTracks(world, all);
  return all.flatMap((each) => {
    const start = startOf(world, each);
    return start ? { booking: each.booking, start, legs: each.legs } : [];
  });
}

/** A vehicle that is only supposed to be somewhere must never stand in the way of a real one. */
function giveWayToTheSeen(world: World): void {
  const { tracks } = world.railway.network;
  const bookings = [...world.state.roster.values()];
  const seen = bookings.flatMap(
    (booking) => (booking.train !== null && !booking.failure?.out && fixOf(world, booking)) || [],
  );
  const onTheLine = seen.filter((fix) => !isStabled(world, fix));
  for (const booking of bookings) {
    const { supposed } = booking;
    if (!supposed || isStabled(world, supposed)) continue;
    const oneTrack = world.railway.network.sections[tracks[supposed.track]!.section]!.tracks.length === 1;
    const clashes = (fix: Fix): boolean =>
      oneTrack || (fix.arrived === null) === (supposed.arrived === null) || fix.entered > supposed.entered;
    if (onTheLine.some((fix) => fix.track === supposed.track && clashes(fix))) leaveOutTrip(booking);
  }
}

/** Of two trains that seem to be on one platform, the later is taken to be just short of it. */
function sharePlatforms(world: World, all: readonly Whereabouts[]): void {
  const standing = all.filter(
    ({ fix }) => fix && fix.arrived !== null && fix.platform !== null && !isStabled(world, fix),
  );
  for (const here of groupBy(standing, ({ fix }) => fix!.platform).values()) {
    for (const later of here.sort((a, b) => a.fix!.arrived! - b.fix!.arrived!).slice(1)) {
      const { trip, call } = later.fix!;
      takeBack(world, all, { trip, from: call - 1, to: call });
      const [leg] = later.legs;
      const continues = leg?.trip === trip && leg.from === call;
      later.legs = [{ trip, from: call - 1, to: continues ? leg.to : call }, ...later.legs.slice(Number(continues))];
      later.fix = { ...later.fix!, arrived: null };
    }
  }
}

/** A run that a train is seen to have made may have been cancelled, or booked to another, whose work then ends before it. */
function takeBack({ state }: World, all: readonly Whereabouts[], run: Leg): void {
  state.cancelled = state.cancelled.flatMap((leg) => outside(leg, run));
  for (const other of all) {
    const index = other.legs.findIndex(({ trip, from, to }) => trip === run.trip && from < run.to && run.to <= to);
    if (index < 0) continue;
    const before = outside(other.legs[index]!, run).filter(({ to }) => to <= run.from);
    other.legs = [...other.legs.slice(0, index), ...before];
  }
}

/** Times of entry are often estimates, and a plan takes the order on a track from them. */
function orderTracks(world: World, all: readonly Whereabouts[]): void {
  const running = all.filter(({ fix }) => fix?.arrived === null);
  for (const here of groupBy(running, ({ fix }) => fix!.track).values()) {
    const lastFirst = here.sort((a, b) => a.fix!.fraction - b.fix!.fraction || b.fix!.entered - a.fix!.entered);
    let before = world.now;
    for (const each of lastFirst) {
      before = Math.min(each.fix!.entered, before - 1);
      each.fix = { ...each.fix!, entered: before };
    }
  }
}

/** Null if the vehicle's work does not start from where it is. */
function startOf(world: World, { booking, fix, legs: [leg] }: Whereabouts): Start | null {
  const origin = leg && world.call({ trip: leg.trip, call: leg.from }).place;
  if (!fix) {
    const place = origin ?? reserveOf(world, booking)?.place;
    return place === undefined ? null : { kind: 'stabled', place, arrival: null };
  }
  const { trip, call, track, platform, entered, arrived, fraction } = fix;
  const { place, leastRun } = world.call(fix);
  if (arrived === null) {
    if (leg?.trip !== trip || leg.from !== call - 1) return null;
    const seenAt = fraction > 0 && booking.train !== null ? world.state.trains.get(booking.train)!.heardAt : entered;
    return {
      kind: 'running',
      track,
      entered,
      earliestArrival: Math.max(world.now, Math.ceil(seenAt + (1 - fraction) * leastRun)),
    };
  }
  if (leg && origin !== place) return null;
  // A report may be a little ahead of the clock, which moves only with ticks.
  const arrival = { time: Math.min(arrived, world.now - 1), track, call: { trip, call } };
  return isStabled(world, fix) ? { kind: 'stabled', place, arrival } : { kind: 'standing', place, platform, arrival };
}
