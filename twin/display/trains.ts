import { tripLabel } from '../../railway/plan/names.ts';
import type { ShownTrain } from '../../railway/room/picture.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { bookingOf, runsAhead } from '../roster/roster.ts';
import { reportsPositions, type Fix, type Train } from '../state/train.ts';
import type { World } from '../world.ts';

/** A train that has not said it has arrived is drawn short of the platform. */
const HOME_SIGNAL = 0.9;
/** Less is the ordinary spread of runs and reports. */
const STOPPED_AFTER: Seconds = 60;
const STOPS_AHEAD = 12;

export function shownTrains(world: World): ShownTrain[] {
  const { network } = world.railway;
  const loads = new Map(world.state.crowds?.trains.map((load) => [load.train, load]));
  return [...world.state.trains.values()].flatMap((train) => {
    const { name, life, fix } = train;
    if (!fix || life === 'stabled' || life === 'unmatched') return [];
    const trip = world.trip(fix.trip);
    const aboard = loads.get(name)?.trip === trip.id ? loads.get(name) : undefined;
    return {
      name,
      state: life,
      line: trip.route,
      trip: tripLabel(network, trip),
      empty: trip.empty,
      from: network.places[trip.calls[fix.call - 1]!.place]!.id,
      to: network.places[trip.calls[fix.call]!.place]!.id,
      track: network.tracks[fix.track]!.id,
      fraction: Math.round(100 * shareRun(world, train, fix)) / 100,
      delaySeconds: lateness(world, train, fix),
      load: aboard?.load ?? null,
      capacity: aboard?.capacity ?? null,
      stoppedSince: stoppedSince(world, train, fix),
      ahead: stopsAhead(world, train, fix),
    };
  });
}

export function shareRun(world: World, train: Train, fix: Fix): number {
  if (fix.arrived !== null) return 1;
  const isSeenStanding = reportsPositions(train) && (train.movedAt < train.heardAt || train.life !== 'inService');
  const onward =
    isSeenStanding || !isHeard(world, train) ? 0 : (world.now - train.movedAt) / Math.max(1, world.call(fix).leastRun);
  return Math.min(Math.max(HOME_SIGNAL, Math.min(0.99, fix.fraction)), fix.fraction + Math.max(0, onward));
}

/** It grows while the train stands. */
function lateness(world: World, train: Train, fix: Fix): Seconds {
  const { arrival, departure } = world.call(fix);
  const [leg] = bookingOf(world, train)?.legs ?? [];
  const leaves = leg ? world.call({ trip: leg.trip, call: leg.from }).departure : departure;
  const overdue = vouchedUntil(world, train) - (fix.arrived === null ? arrival : leaves);
  return Math.round(overdue > 0 && leg ? Math.max(train.delay, overdue) : train.delay);
}

function stoppedSince(world: World, train: Train, fix: Fix): Instant | null {
  const isAtStation = fix.arrived !== null && world.railway.network.places[world.call(fix).place]!.kind === 'station';
  if (isAtStation || train.life === 'lost' || world.trip(fix.trip).empty) return null;
  const { arrival } = world.call(fix);
  const runTime = arrival - world.call({ trip: fix.trip, call: fix.call - 1 }).departure;
  const since = fix.arrived ?? (reportsPositions(train) ? train.movedAt : fix.entered + runTime);
  return vouchedUntil(world, train) - since >= STOPPED_AFTER ? since : null;
}

/** A silent feed says nothing of its trains. */
function vouchedUntil(world: World, train: Train): Instant {
  return isHeard(world, train) && !reportsPositions(train) ? world.now : train.heardAt;
}

function isHeard({ state }: World, { source, life }: Train): boolean {
  return life !== 'lost' && state.feeds.get(source)?.life === 'live';
}

function stopsAhead(world: World, train: Train, fix: Fix): string[] {
  const runs = [...(fix.arrived === null ? [] : [fix]), ...runsAhead(bookingOf(world, train)?.legs.slice(0, 2) ?? [])];
  const places = runs.filter((run) => world.stopsAt(run)).map((run) => world.call(run).place);
  return [...new Set(places)].slice(0, STOPS_AHEAD).map((place) => world.railway.network.places[place]!.id);
}
