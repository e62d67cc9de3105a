import type { Instant, Seconds } from '../../railway/time.ts';
import { isExtra } from '../../railway/timetable/extra-trips.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { NAMED_WITHIN, tripsNamed } from '../../railway/timetable/trip-names.ts';
import { bookingFor } from '../roster/roster.ts';
import { progress, type Train, type Match } from '../state/train.ts';
import type { World } from '../world.ts';
import { couldBeOne } from './aliases.ts';
import type { Sighting } from './sighting.ts';

/** How far from its time a train may be, and still be taken for a trip that it does not name. */
const GUESSED_WITHIN: Seconds = 1800;
const MOST_EARLY: Seconds = 900;
/** Trains run late far more often than early, except that they wait at their origin. */
const EARLINESS_WEIGHT = 3;
/** How much better another train's trip must fit, before this one is taken to be working it. */
const TAKEN_PENALTY: Seconds = 900;
/** Booked legs that a train may have run unreported. */
const LEGS_AHEAD = 3;

/** The trip that a sighting belongs to, and where on it. */
export function matchOf(world: World, train: Train, sighting: Sighting): Match | null {
  return (
    onOwnWork(world, train, sighting) ?? comingOutEmpty(world, train, sighting) ?? inTimetable(world, train, sighting)
  );
}

/** When the timetable has a train at a spot. */
export function dueAt({ trip, call, fraction }: Match): Instant {
  const { arrival } = trip.calls[call]!;
  const departure = trip.calls[call - 1]?.departure ?? arrival;
  return Math.round(departure + fraction * (arrival - departure));
}

/** The first fit along the train's booked work that it could have reached by now. */
function onOwnWork(world: World, train: Train, sighting: Sighting): Match | null {
  const { fix } = train;
  const booking = bookingFor(world, train);
  const booked = booking?.legs.slice(0, LEGS_AHEAD) ?? [];
  const here = fix ? [{ trip: fix.trip, from: progress(fix), to: fix.call }] : [];
  const onward = fix ? [{ trip: fix.trip, from: fix.call, to: Infinity }] : [];
  // A position may jitter backwards, and may come from a platform that the train has been reported leaving.
  const slack = sighting.kind === 'position' ? 0.5 : 0;
  let running = 0;
  for (const leg of [...here, ...booked, ...onward]) {
    const trip = world.trip(leg.trip);
    if (leg.to === Infinity) running = 0;
    const start = trip.calls[Math.ceil(leg.from)]!.departure;
    // A failed train may keep the number of its last trip.
    const fits = isNamed(trip, sighting.trip) || (!!booking?.failure && isExtra(trip.key));
    for (const spot of fits ? sighting.spotsOn(trip) : []) {
      const match = { call: spot.call, fraction: spot.fraction, trip };
      if (progress(spot) < leg.from - slack || spot.call > leg.to) continue;
      // The departures of a frequency trip share a name, and one that is not due for long is not this one.
      if (sighting.kind !== 'position' && sighting.time < dueAt(match) - MOST_EARLY) continue;
      const reachable = running + dueAt(match) - start <= 2 * (sighting.time - train.heardAt) + 300;
      if ((reachable || !fix) && Math.abs(sighting.time - dueAt(match)) < NAMED_WITHIN) return match;
    }
    running += Math.max(0, (trip.calls[leg.to]?.arrival ?? start) - start);
  }
  return null;
}

/** A train that is new to the twin may be a reserve, under a name of the feed's own, on its way to take up a trip. */
function comingOutEmpty(world: World, train: Train, sighting: Sighting): Match | null {
  if (train.vehicle !== null || sighting.trip !== null) return null;
  for (const { train: seen, legs } of world.state.roster.values()) {
    if (seen !== null || !legs[0] || !isExtra(legs[0].trip)) continue;
    const trip = world.trip(legs[0].trip);
    const matches = sighting.spotsOn(trip).map((spot) => ({ ...spot, trip }));
    const match = matches.find((each) => Math.abs(sighting.time - dueAt(each)) < MOST_EARLY);
    if (match) return match;
  }
  return null;
}

/** The best fit by time. It tells apart service days, and the departures of a frequency trip. */
function inTimetable(world: World, train: Train, sighting: Sighting): Match | null {
  const { trips, within } = candidates(world, train, sighting);
  if (trips.length === 0) return null;
  const taken = new Set(
    [...world.state.trains.values()].map((other) => other !== train && !couldBeOne(other, sighting) && other.fix?.trip),
  );
  let best: Match | null = null;
  let least = Infinity;
  for (const trip of trips) {
    for (const spot of sighting.spotsOn(trip, within === GUESSED_WITHIN)) {
      const match = { call: spot.call, fraction: spot.fraction, trip };
      const late = sighting.time - dueAt(match);
      if (Math.abs(late) > within) continue;
      const misfit = late >= 0 ? late : -late * (spot.call === 0 ? 1 : EARLINESS_WEIGHT);
      // A train that names its trip stays on that departure of it, even when it seems to go back.
      const cost =
        trip.key === train.fix?.trip ? misfit - TAKEN_PENALTY : misfit + (taken.has(trip.key) ? TAKEN_PENALTY : 0);
      if (cost < least) [best, least] = [match, cost];
    }
  }
  return best;
}

function candidates(world: World, train: Train, { trip, route, time }: Sighting): { trips: Trip[]; within: Seconds } {
  const { timetable, routes } = world.railway;
  const named = tripsNamed(timetable, trip ?? train.name, time);
  if (trip !== null || named.length > 0) return { trips: named, within: NAMED_WITHIN };
  const days = timetable.daysDuring(time - NAMED_WITHIN, time + NAMED_WITHIN);
  const own = routes.find(({ id, name }) => [id, name].some((each) => each.toLowerCase() === route?.toLowerCase()));
  const near = ({ key, calls, route }: Trip): boolean =>
    key !== train.fix?.trip &&
    route === (own?.id ?? route) &&
    calls[0]!.departure - GUESSED_WITHIN <= time &&
    time <= calls.at(-1)!.arrival + GUESSED_WITHIN;
  return { trips: days.flatMap((day) => day.trips.filter(near)), within: GUESSED_WITHIN };
}

export function isNamed(trip: Trip, name: string | null): boolean {
  return name === null || name === trip.id || name === trip.name;
}
