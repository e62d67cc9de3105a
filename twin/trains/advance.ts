import type { PlatformIndex, TrackIndex } from '../../railway/network.ts';
import { joins } from '../../railway/plan/geometry.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import { recordArrival } from '../ledger.ts';
import type { Fix, Train, Match } from '../state/train.ts';
import type { World } from '../world.ts';
import { dueAt } from './match.ts';
import type { Sighting } from './sighting.ts';

/** Between two reports this close, the calls that fell between them count as observed. */
const INTERPOLATED_WITHIN: Seconds = 300;

/** Brings a train's fix up to a sighting, and records what it must have done on the way. */
export function advance(world: World, train: Train, match: Match, sighting: Sighting): void {
  const { fix } = train;
  const { trip, call, fraction } = match;
  const sameTrip = fix?.trip === trip.key;
  const samePlace = fix !== null && fraction === 1 && world.call(fix).place === trip.calls[call]!.place;
  // A train may really turn where the layout knows no way to. It is then placed as if it had come on its new trip.
  if (samePlace && !sameTrip && (call === 0 || world.canTurn(world.call(fix).place, fix.track))) {
    // It has turned into another trip where it stands, or where it was heading.
    if (fix.arrived === null) arriveUnseen(world, train, fix, sighting);
    return;
  }
  if (call === 0) {
    train.fix = null;
    return;
  }
  const timeAt = timesOnTheWay(train, match, sighting.time);
  const observed = sameTrip && sighting.time - train.heardAt <= INTERPOLATED_WITHIN;
  // One that is first seen standing at a place may have come out of its stabling, and not over the track behind it.
  const hasRun = sameTrip || fraction < 1 || sighting.kind === 'arrival' || (fix !== null && !samePlace);
  for (let next = sameTrip ? fix.call + Number(fix.arrived !== null) : call; next <= call; next++) {
    const run = { trip: trip.key, call: next };
    const entered = sameTrip && next === fix.call ? fix.entered : timeAt(trip.calls[next - 1]!.departure);
    const arrived = next < call || fraction === 1 ? timeAt(trip.calls[next]!.arrival) : null;
    const booked = world.timing(run);
    const known = sameTrip && next === fix.call ? fix.track : booked.track;
    const track = (next === call ? namedTrack(world, known, sighting.track) : undefined) ?? known;
    const platform = track === booked.track ? booked.platform : platformFrom(world, run, track);
    train.fix = {
      trip: run.trip,
      call: next,
      track,
      platform,
      entered,
      arrived,
      fraction: arrived === null ? fraction : 1,
    };
    // An entry that is only now heard of is news now, whenever it is thought to have been.
    if (hasRun) notePassage(world, train.fix, sameTrip && next === fix.call ? entered : sighting.time);
    if (next === call && sighting.kind === 'arrival') recordArrival(world, run, sighting.time, 'reported', entered);
    else if (arrived !== null && observed) recordArrival(world, run, arrived, 'estimated', entered);
  }
  if (sighting.platform !== null) changePlatform(world, train, sighting.platform);
}

/** A train may be silent through its layover, so a position of its next trip does not say when it came in. */
function arriveUnseen(world: World, train: Train, fix: Fix, sighting: Sighting): void {
  const { departure, arrival } = world.timing(fix);
  const likely = Math.round(train.heardAt + (1 - fix.fraction) * (arrival - departure));
  const time = sighting.kind === 'position' ? Math.min(likely, sighting.time) : sighting.time;
  advance(world, train, { trip: world.trip(fix.trip), call: fix.call, fraction: 1 }, { ...sighting, time });
}

/** No feed says when a train leaves its platform for the stabling: it is taken to do so as booked. */
export function isStabled(world: World, fix: Fix | null): boolean {
  if (!fix) return true;
  const { arrival, stabledAt } = world.timing(fix);
  if (fix.arrived === null || stabledAt === null) return false;
  if (stabledAt <= arrival) return true;
  return world.now >= Math.max(stabledAt, fix.arrived + emptyingTime(world, fix));
}

function emptyingTime(world: World, { trip, call }: CallRef): Seconds {
  return call < world.trip(trip).calls.length - 1 ? world.railway.rules.emptyingTime : 0;
}

/** Turns due times into real ones, back from the sighting at the timetable's pace, but not to before the last report. */
function timesOnTheWay({ fix, heardAt }: Train, match: Match, time: Instant): (due: Instant) => Instant {
  const delay = time - dueAt(match);
  return (due) => Math.min(time, Math.max(due + delay, fix ? heardAt : 0));
}

function namedTrack({ railway: { network } }: World, beside: TrackIndex, id: string | null): TrackIndex | undefined {
  return network.sections[network.tracks[beside]!.section]!.tracks.find((track) => network.tracks[track]!.id === id);
}

/** Where a train that is off its booked track must be heading. */
function platformFrom(world: World, run: CallRef, track: TrackIndex): PlatformIndex | null {
  const { network } = world.railway;
  const { platform } = world.timing(run);
  if (platform === null) return null;
  const platforms = [platform, ...network.places[world.call(run).place]!.platforms];
  return platforms.find((each) => joins(network, each, track)) ?? platform;
}

function notePassage({ state }: World, fix: Fix, entered: Instant): void {
  const last = state.passages.get(fix.track) ?? { entered: 0, through: 0 };
  state.passages.set(fix.track, {
    entered: Math.max(last.entered, entered),
    through: fix.arrived === null ? last.through : Math.max(last.through, fix.entered),
  });
}

function changePlatform(world: World, train: Train, name: string): void {
  const { network } = world.railway;
  const fix = train.fix!;
  const isNamed = (platform: PlatformIndex): boolean =>
    [network.platforms[platform]!.id, network.platforms[platform]!.stop].includes(name);
  const named = network.places[world.call(fix).place]!.platforms.filter(isNamed);
  if (named.length === 0 || (fix.platform !== null && isNamed(fix.platform))) return;
  world.state.counts.platformChanges += 1;
  // Where the layout knows no way through that platform, a plan could never move the train again.
  const goesOn = fix.call + 1 < world.trip(fix.trip).calls.length;
  const onward = goesOn ? world.timing({ trip: fix.trip, call: fix.call + 1 }).track : fix.track;
  const exits =
    fix.track === world.call(fix).track ? [onward] : network.sections[network.tracks[onward]!.section]!.tracks;
  const platform = named.find(
    (candidate) => joins(network, candidate, fix.track) && exits.some((track) => joins(network, candidate, track)),
  );
  if (platform !== undefined) train.fix = { ...fix, platform };
}
