import { metresBetween } from '../../railway/geo.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { tripsNamed } from '../../railway/timetable/trip-names.ts';
import { timeRunning } from '../incidents/running.ts';
import { correctArrival, recordArrival } from '../ledger.ts';
import { tellTrain } from '../life-cycles.ts';
import { Refusal } from '../refusal.ts';
import { staysOut } from '../roster/failures.ts';
import { bookingOf, bookOnto, release } from '../roster/roster.ts';
import { isUnderWay, progress, reportsPositions, type Train, type Match } from '../state/train.ts';
import type { World } from '../world.ts';
import { advance, isStabled } from './advance.ts';
import { hearAlias, mergedInto, trainCalled } from './aliases.ts';
import { fillGap, hearFeed, noteGaps, notePositionGap } from './feeds.ts';
import { dueAt, isNamed, matchOf } from './match.ts';
import type { Sighting } from './sighting.ts';

/** In metres. Less than this is the jitter of a receiver, or a train creeping up to a signal. */
const LEAST_MOVE = 200;
/** A move is a false position if it is so many times as fast as any run of its trip, and over so many metres a second. */
const TOO_FAST = { times: 2, least: 35, unknown: 100 };
const EARLIEST_START: Seconds = 180;
const FORGOTTEN_AFTER: Seconds = 3 * 3600;

/** Takes one report of a train. */
export function follow(world: World, sighting: Sighting): void {
  const { trains, counts } = world.state;
  const train = trainCalled(world, sighting.train, sighting.source, sighting.time) ?? newTrain(sighting);
  trains.set(train.name, train);
  const isOld = isLate(world, train, sighting);
  const isOut = !isOld && sighting.inService && staysOut(world, train, sighting);
  const found = isOld || isOut || !sighting.inService ? null : locate(world, train, sighting);
  const same = found && mergedInto(world, train, found, sighting);
  if (same) return follow(world, { ...sighting, train: same.name });
  const unmatched = counts.unmatchedReports;
  let moved = false;
  if (sighting.kind === 'position') notePositionGap(world, train, sighting);
  if (isOld) {
    counts.lateReports += 1;
    if (!reportsPositions(train)) fillGap(world, sighting);
    correctHistory(world, train, sighting);
  } else {
    if (!reportsPositions(train)) noteGaps(world, train, sighting);
    const before = { fix: train.fix, life: train.life };
    moved = !isOut && place(world, train, sighting, found);
    if (found) timeRunning(world, train, before, sighting);
    train.source = sighting.source;
    train.heardAt = sighting.time;
    if (sighting.kind === 'position') train.positionedAt = sighting.time;
  }
  hearAlias(train, sighting);
  hearFeed(world, sighting, moved, counts.unmatchedReports === unmatched);
}

export function rename(world: World, name: string, to: string): void {
  const { trains, roster, incidents } = world.state;
  const train = trains.get(name);
  if (!train) throw new Refusal('unknown-train', `no train "${name}" has been reported`);
  const namesake = trains.get(to);
  if (namesake && namesake !== train) release(world, namesake);
  trains.delete(name);
  trains.set(to, train);
  train.name = to;
  if (train.vehicle !== null) roster.get(train.vehicle)!.train = to;
  for (const incident of incidents) {
    for (const head of incident.heads) if (head.train === name) head.train = to;
    if (incident.fault.kind !== 'failed-train' || incident.fault.vehicle !== name) continue;
    incident.fault = { ...incident.fault, vehicle: to };
    incident.report &&= { ...incident.report, train: to };
  }
}

/** Notices the trains that have gone into the stabling, or gone quiet. */
export function watchTrains(world: World): void {
  for (const train of world.state.trains.values()) {
    const silence = world.now - train.heardAt;
    if (isUnderWay(train) && isStabled(world, train.fix)) tellTrain(train, 'stable');
    const quiet = isUnderWay(train) && reportsPositions(train) && silence > world.settings.lostAfter;
    if (quiet && !bookingOf(world, train)?.failure) lose(world, train);
    if (silence > FORGOTTEN_AFTER) {
      release(world, train);
      world.state.trains.delete(train.name);
    }
  }
}

export function lose(world: World, train: Train): void {
  tellTrain(train, 'lose');
  release(world, train);
}

/** An arrival and a departure with one time may come in either order, and the train has then left. */
function isLate(world: World, { fix, heardAt }: Train, { kind, time, place }: Sighting): boolean {
  if (time !== heardAt) return time < heardAt;
  return kind === 'arrival' && fix?.arrived === null && world.call({ ...fix, call: fix.call - 1 }).place === place;
}

function locate(world: World, train: Train, sighting: Sighting): Match | null {
  const { point, time } = sighting;
  const speed = point && train.anchor ? (metresBetween(train.anchor, point) - LEAST_MOVE) / (time - train.movedAt) : 0;
  return speed > TOO_FAST.least && speed > topSpeed(world, train) ? null : matchOf(world, train, sighting);
}

function topSpeed(world: World, { fix }: Train): number {
  if (!fix) return TOO_FAST.unknown;
  const { sections, tracks } = world.railway.network;
  const runs = world.trip(fix.trip).calls.slice(1);
  return (
    TOO_FAST.times *
    Math.max(...runs.map(({ track, leastRun }) => sections[tracks[track!]!.section]!.metres / Math.max(1, leastRun)))
  );
}

/** Says whether the train moved. */
function place(world: World, train: Train, sighting: Sighting, found: Match | null): boolean {
  if (!sighting.inService) {
    tellTrain(train, 'stable');
    release(world, train);
    return false;
  }
  const { point, time } = sighting;
  const metres = point && train.anchor ? metresBetween(train.anchor, point) : null;
  if (!found) {
    world.state.counts.unmatchedReports += 1;
    return false;
  }
  const lastMove = metres !== null && metres < LEAST_MOVE ? train.movedAt : time;
  const match = point && hasYetToStart(train, found, lastMove) ? { ...found, call: 0, fraction: 1 } : found;
  const { fix } = train;
  const advanced = moveTo(world, train, match, sighting);
  // On its way back out, a train passes the very spot where it last moved on its way in.
  const hasTurned = advanced && fix !== null && train.fix?.arrived === null && train.fix.trip !== fix.trip;
  const moved = metres === null ? advanced || point !== null : metres >= LEAST_MOVE || hasTurned;
  if (moved) Object.assign(train, { movedAt: time, anchor: point, overdueSince: null });
  if (isStabled(world, train.fix)) tellTrain(train, 'stable');
  else if (moved || !isUnderWay(train)) tellTrain(train, 'move');
  // A trip's number ends with the trip, and says nothing of what its vehicle does next.
  if (progress(match) === match.trip.calls.length - 1 && isNamed(match.trip, train.name)) {
    release(world, train);
    delete train.aliases;
  }
  return moved;
}

/** Coordinates from well before a trip is due are those of the empty train on its way there, or of a stuck receiver. */
function hasYetToStart({ fix }: Train, { trip }: Match, lastMove: Instant): boolean {
  return fix?.trip !== trip.key && lastMove < trip.calls[0]!.departure - EARLIEST_START;
}

/** Says whether the train's fix changed. */
function moveTo(world: World, train: Train, match: Match, sighting: Sighting): boolean {
  const { fix } = train;
  const gained = fix?.trip === match.trip.key ? progress(match) - progress(fix) : Infinity;
  const departs = gained === 0 && match.fraction < 1 && fix?.arrived !== null;
  // Coordinates a whole section behind mean that the last ones misled; any other step back is noise.
  const misled = sighting.point !== null && gained <= -1;
  if (gained <= 0 && !departs && !misled) {
    correctHistory(world, train, sighting);
    if (train.vehicle === null) bookOnto(world, train, { trip: match.trip, call: fix!.call, fraction: fix!.fraction });
    return false;
  }
  if (misled) train.fix = null;
  advance(world, train, match, sighting);
  bookOnto(world, train, match);
  const due =
    match.fraction === 1 && sighting.kind === 'position' ? match.trip.calls[match.call]!.departure : dueAt(match);
  train.delay = sighting.time - due;
  return train.fix !== fix;
}

/** A late report moves no train, but its arrival still counts, even on an earlier trip. */
function correctHistory(world: World, { fix }: Train, sighting: Sighting): void {
  const { kind, trip: name, time } = sighting;
  if (kind !== 'arrival') return;
  if (fix && isNamed(world.trip(fix.trip), name)) {
    const spot = sighting.spotsOn(world.trip(fix.trip)).findLast(({ call }) => call <= fix.call);
    if (spot && spot.call > 0) recordArrival(world, { trip: fix.trip, call: spot.call }, time, 'reported');
    return;
  }
  const trips = name === null ? [] : tripsNamed(world.railway.timetable, name, time);
  const calls = trips.flatMap((trip) =>
    sighting.spotsOn(trip).flatMap((spot) => (spot.call > 0 ? { ...spot, trip } : [])),
  );
  const [nearest] = calls.sort((a, b) => Math.abs(time - dueAt(a)) - Math.abs(time - dueAt(b)));
  // Frequent departures that share a name cannot be told apart by a late train's time alone.
  if (nearest && new Set(trips.map(({ startTime }) => startTime)).size === 1) {
    correctArrival(world, { trip: nearest.trip.key, call: nearest.call }, time);
  }
}

function newTrain({ train: name, source, time }: Sighting): Train {
  const times = { heardAt: time, movedAt: time, positionedAt: null, overdueSince: null, excusedAt: 0 };
  return { name, life: 'unmatched', source, vehicle: null, fix: null, anchor: null, delay: 0, ...times };
}
