import type { TrackIndex } from '../../railway/network.ts';
import type { Seconds } from '../../railway/time.ts';
import { bookingOf, runsAhead } from '../roster/roster.ts';
import { isUnderWay, reportsPositions, type Train } from '../state/train.ts';
import type { World } from '../world.ts';
import type { Road, Wait } from './waits.ts';

/** A train seen to move this recently is getting out of the way. */
const MOVING_WITHIN: Seconds = 60;
/** A train that is more runs than this from a junction is not waited for. */
const RUNS_AWAITED = 6;

/** The train that a waiting one is held behind, or must let go first. */
export function heldBy(world: World, road: Road): Train | undefined {
  const others = [...world.state.trains.values()].filter((other) => other !== road.train && other.vehicle !== null);
  return (
    others.find((other) => isInTheWay(world, road, other)) ??
    fillsStabling(world, road, others) ??
    others.find((other) => goesFirst(world, road, other)) ??
    others.find((other) => comesAgainst(world, road, other))
  );
}

/** Whether a later train has run right through where this one is thought to be, so that it cannot be there. */
export function isOvertaken(world: World, { train, running, way, since }: Wait): boolean {
  const { fix } = train;
  if (!fix || reportsPositions(train)) return false;
  const through = (track: TrackIndex): number => world.state.passages.get(track)?.through ?? 0;
  return through(fix.track) > fix.entered && (running || through(world.timing(way[0]!).track) > since);
}

/** Whether a train that seems stuck with a clear road may just have lost the reports of one run, up to the tail of a queue. */
export function mayHaveJoinedQueue(world: World, { train, way, isInDoubt }: Wait): boolean {
  const { trip, call } = way.at(-1)!;
  if (!isInDoubt || call + 1 >= world.trip(trip).calls.length) return false;
  const road = { train, running: false, way: [{ trip, call: call + 1 }] };
  return [...world.state.trains.values()].some(
    (other) => other !== train && other.life === 'held' && isInTheWay(world, road, other),
  );
}

function isInTheWay(world: World, { train, running, way }: Road, other: Train): boolean {
  const { fix } = other;
  if (!fix || !isUnderWay(other)) return false;
  if (
    reportsPositions(other) &&
    other.heardAt - other.movedAt < MOVING_WITHIN &&
    world.railway.rules.waitBetweenStations
  ) {
    return false;
  }
  if (seemsToShareApproach(train, other)) return true;
  return way.some((run, index) => {
    const { track, platform } = world.timing(run);
    if (fix.arrived !== null) return platform !== null && fix.platform === platform;
    if (fix.track !== track) return false;
    const own = train.fix!;
    return !running || index > 0 || (fix.fraction - own.fraction || own.entered - fix.entered) > 0;
  });
}

/** By its coordinates, a train that waits just outside a station seems to be in it, and so may the one ahead of it. */
function seemsToShareApproach(train: Train, { fix: ahead }: Train): boolean {
  const { fix } = train;
  if (!reportsPositions(train) || !fix?.arrived || !ahead?.arrived || ahead.arrived >= fix.arrived) return false;
  return ahead.track === fix.track || (fix.platform !== null && ahead.platform === fix.platform);
}

/** A train that finds no room in the stabling stays on its platform, though the twin takes it to be stabled. */
function fillsStabling(world: World, { way }: Road, others: readonly Train[]): Train | undefined {
  const { place } = world.call(way.at(-1)!);
  const here = others.filter(({ life, fix }) => life === 'stabled' && fix && world.call(fix).place === place);
  const waiting = here.filter((other) => bookingOf(world, other)!.legs.length > 0);
  return waiting.length > world.railway.network.places[place]!.stabling ? waiting[0] : undefined;
}

/** Whether another train is booked ahead onto the same track or platform, and is not itself behind this one. */
function goesFirst(world: World, { train, running, way }: Road, other: Train): boolean {
  const mine = world.timing(way[0]!);
  const behind = train.life === 'stabled' ? undefined : train.fix?.track;
  let runs = 0;
  for (const run of runsAhead(bookingOf(world, other)!.legs)) {
    const { track, platform, departure, arrival } = world.timing(run);
    // An empty train is not reported on its way, so it may be much nearer than it seems.
    runs += Number(!world.trip(run.trip).empty);
    if (runs > RUNS_AWAITED || departure >= mine.arrival || track === behind) return false;
    const entered = run.call === other.fix?.call && run.trip === other.fix.trip;
    if (track === mine.track) return !running && !entered && departure < mine.departure;
    if (mine.platform === null) continue;
    if (platform === mine.platform) return arrival < mine.arrival;
    // One that begins a trip there comes from the stabling or the other platform, and has no run into it.
    if (run.call === 1 && !entered && world.call({ ...run, call: 0 }).platform === mine.platform) return true;
  }
  return false;
}

/** On a single line a train waits for each opposing one that is booked through before it, however far off that is. */
function comesAgainst(world: World, { running, way }: Road, other: Train): boolean {
  const ahead = way.slice(Number(running)).map((run) => ({ ...world.timing(run), to: world.call(run).place }));
  const latest = ahead.at(-1)?.departure ?? -Infinity;
  for (const run of runsAhead(bookingOf(world, other)!.legs)) {
    const { track, departure } = world.timing(run);
    if (departure >= latest) break;
    const { place } = world.call(run);
    if (ahead.some((mine) => mine.track === track && mine.to !== place && departure < mine.departure)) return true;
  }
  return false;
}
