import type { PlaceIndex, PlatformIndex, TrackIndex } from '../network.ts';
import { isTimetabledMove, joins, reverses, turnsOnPlatform } from '../plan/geometry.ts';
import { continuesTrip, endsShort, originOf, type Move, type Stay } from '../plan/journeys.ts';
import { addsStop, runsThrough, skipsStop } from '../plan/stops.ts';
import { formatDuration, type Seconds } from '../time.ts';
import { fault, type Fault, type Subject } from './rule.ts';

/** A train reaches its platform from its track, and its next track from its platform. */
export function* route(subject: Subject): Iterable<Fault> {
  const { problem, stays, names } = subject;
  for (const stay of stays) {
    if (isTimetabledMove(stay)) continue;
    const { previous, place, platform } = stay;
    const wrongWayIn = previous && obstacle(subject, place, platform, previous.run.track);
    if (wrongWayIn) {
      const arrives = `reaches ${names.place(place)} at ${names.clock(previous.run.arrival)}`;
      yield fault(stay, `${names.moving(previous)} ${arrives}, but ${wrongWayIn}.`);
    }
    const next = departureFrom(stay);
    // A train that reverses reaches every track at that end, and `stock` sees to one that names no platform.
    const leavesBy = stay.stabled ? next?.run.fromPlatform : platform;
    if (!next || typeof leavesBy !== 'number' || wrongWayIn || reverses(problem.network, stay)) continue;
    const wrongWayOut = obstacle(subject, place, leavesBy, next.run.track);
    if (wrongWayOut) yield fault(stay, `${names.moving(next)} runs ${names.run(next)}, but ${wrongWayOut}.`);
  }
}

function obstacle(
  subject: Subject,
  place: PlaceIndex,
  platform: PlatformIndex | null,
  track: TrackIndex,
): string | null {
  const { problem, names } = subject;
  const { network } = problem;
  if (platform === null) return network.places[place]!.platforms.length > 0 ? 'is given no platform there' : null;
  if (network.platforms[platform]!.place !== place) return `is given ${names.platform(platform)}`;
  return joins(network, platform, track) ? null : `nothing joins ${names.platform(platform)} to ${names.track(track)}`;
}

/** A train that goes straight on stands for its least dwell, and for the time that any change of trip takes. */
export function* dwell(subject: Subject): Iterable<Fault> {
  for (const stay of subject.stays) {
    const next = departureFrom(stay);
    if (!next || stay.stabled || turnsOnPlatform(subject.problem.network, stay)) continue;
    const least = leastDwellOf(subject, stay, next);
    const haste = leavesTooSoon(subject, stay, least);
    if (haste) yield fault(stay, `${haste}, but must stand for ${formatDuration(least)}.`);
  }
}

function leastDwellOf({ problem: { network, rules }, excuses }: Subject, stay: Stay, next: Move): Seconds {
  const { previous, arrivedAs, place } = stay;
  let least = (next.serves ? originOf(next.serves) : arrivedAs?.call)?.leastDwell ?? 0;
  if (previous && skipsStop(previous)) least = 0;
  if (previous && addsStop(previous)) least = rules.leastDwell;
  if (continuesTrip(stay)) return least;
  if (next.serves || arrivedAs) least = Math.max(least, network.places[place]!.changeTime ?? 0);
  if (!next.serves) return endsShort(stay) ? Math.max(least, rules.emptyingTime) : least;
  return isTimetabledMove(stay) ? excuses.betweenTrips(stay, least) : least;
}

/** A train that does not stop does not wait either, where the railway forbids that. */
export function* passing({ problem: { network, rules }, stays, names }: Subject): Iterable<Fault> {
  for (const stay of stays) {
    const { kind, name } = network.places[stay.place]!;
    const betweenStations = kind === 'junction' || kind === 'crossover';
    if (rules.waitAtPasses && (rules.waitBetweenStations || !betweenStations)) continue;
    const next = departureFrom(stay);
    if (!next || !runsThrough(network, stay) || next.run.departure <= stay.arrival!) continue;
    const waits = `waits at ${name} from ${names.clock(stay.arrival!)} until ${names.clock(next.run.departure)}`;
    yield fault(stay, `${names.staying(stay)} ${waits}, but a train that does not stop there may not wait.`);
  }
}

/** A train reverses only where it can. */
export function* turning(subject: Subject): Iterable<Fault> {
  const { network } = subject.problem;
  const { names } = subject;
  for (const stay of subject.stays) {
    const next = departureFrom(stay);
    if (!next || isTimetabledMove(stay) || !reverses(network, stay)) continue;
    const turnsFrom = stay.platform === null ? undefined : network.platforms[stay.platform]!.turnsFrom;
    const placeCan = canTurn(subject, stay);
    if (placeCan && (turnsFrom?.includes(network.tracks[stay.track!]!.section) ?? true)) continue;
    const where = placeCan ? `on ${names.platform(stay.platform!)}` : 'there';
    const reversal = `reverses at ${names.place(stay.place)} to leave at ${names.clock(next.run.departure)}`;
    yield fault(stay, `${names.staying(stay)} ${reversal}, but a train from that side cannot turn ${where}.`);
  }
}

/** Reversing takes the turning time, and so does going through the stabling. */
export function* turnTime(subject: Subject): Iterable<Fault> {
  for (const stay of subject.stays) {
    if (!departureFrom(stay) || !(stay.stabled || turnsOnPlatform(subject.problem.network, stay))) continue;
    const least = subject.excuses.turnTime(stay);
    const haste = leavesTooSoon(subject, stay, least);
    if (haste) yield fault(stay, `${haste}, but needs ${formatDuration(least)} to turn.`);
  }
}

/** The place can reverse or stable a train that arrives as this one does. */
export function canTurn({ problem: { network } }: Subject, { place, track }: Stay): boolean {
  return track !== null && !!network.places[place]!.turning?.from.includes(network.tracks[track]!.section);
}

/** The run that ends a stay, unless it sets out from somewhere else, which `continuity` reports. */
export function departureFrom({ place, next }: Stay): Move | null {
  return next?.run.from === place ? next : null;
}

function leavesTooSoon({ names }: Subject, stay: Stay, least: Seconds): string | null {
  const { arrival, next, place } = stay;
  if (arrival === null || !next || next.run.departure >= arrival + least) return null;
  const times = `at ${names.clock(arrival)} and leaves at ${names.clock(next.run.departure)}`;
  return `${names.staying(stay)} reaches ${names.place(place)} ${times}`;
}
