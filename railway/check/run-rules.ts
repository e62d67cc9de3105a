import { slowedUntil } from '../incident.ts';
import { originOf, type Move } from '../plan/journeys.ts';
import type { Problem } from '../plan/situation.ts';
import { leastRunOf } from '../plan/stops.ts';
import { formatDuration, type Seconds } from '../time.ts';
import { fault, type Fault, type Subject } from './rule.ts';

/** A run's track leads between its two places, and is signalled for its direction. */
export function* track({ problem, moves, names }: Subject): Iterable<Fault> {
  for (const move of moves) {
    const { run } = move;
    const { from, to, bothWays } = problem.network.tracks[run.track]!;
    const normal = run.from === from && run.to === to;
    const against = run.from === to && run.to === from;
    if (normal || (against && (bothWays || move.underWay))) continue;
    const why = against
      ? 'is not signalled for that direction'
      : `leads from ${names.place(from)} to ${names.place(to)}`;
    yield fault(move, `${names.moving(move)} runs ${names.run(move)} on ${names.track(run.track)}, which ${why}.`);
  }
}

/** A trip is served by the type of vehicle that its route needs. */
export function* vehicleType({ stays, names }: Subject): Iterable<Fault> {
  for (const { vehicle, previous, next } of stays) {
    const trip = next?.serves?.trip;
    const alreadyNamed = previous && !previous.underWay && previous.serves?.trip === trip;
    if (!next || !trip || trip.vehicleType === vehicle.type || alreadyNamed) continue;
    const types = `needs type ${trip.vehicleType}, not ${vehicle.type}`;
    yield fault(next, `${names.moving(next)} runs ${names.run(next)}, but the trip ${types}.`);
  }
}

/** A run takes at least its least time and, where the railway limits it, not much more. */
export function* runTime({ problem, moves, excuses, names }: Subject): Iterable<Fault> {
  for (const move of moves) {
    if (move.underWay) continue;
    const least = leastRunOf(problem.network, move);
    const most = longestRunOf(problem, move, least);
    const taken = move.run.arrival - move.run.departure;
    if (taken >= least && (taken <= most || excuses.mayCrawl(move))) continue;
    const why = problem.rules.waitBetweenStations ? '' : ', since trains do not wait between stations';
    const limit =
      taken < least ? `needs at least ${formatDuration(least)}` : `may take at most ${formatDuration(most)}${why}`;
    yield fault(move, `${names.moving(move)} runs ${names.run(move)} ${within(taken)}, but ${limit}.`);
  }
}

function longestRunOf({ rules, situation }: Problem, { run, serves }: Move, least: Seconds): Seconds {
  if (rules.waitBetweenStations && rules.runExtensionShare === 0) return Infinity;
  const slowed = slowedUntil(situation.incidents, run, least) - run.departure;
  const timetabled = serves ? serves.call.arrival - originOf(serves).departure : least;
  const usual = Math.max(serves?.call.leastRun ?? least, timetabled, slowed);
  return usual + rules.runExtension + Math.floor(rules.runExtensionShare * timetabled);
}

function within(taken: Seconds): string {
  return taken < 0 ? 'and arrives before it leaves' : `in ${formatDuration(taken)}`;
}

/** No train leaves earlier than the timetable allows. */
export function* earlyDeparture({ problem, moves, names }: Subject): Iterable<Fault> {
  for (const move of moves) {
    if (!move.serves || move.underWay) continue;
    const earliest = originOf(move.serves).earliestDeparture - problem.rules.earlyAllowance;
    if (move.run.departure < earliest) {
      yield fault(
        move,
        `${names.moving(move)} runs ${names.run(move)}, but may not leave before ${names.clock(earliest)}.`,
      );
    }
  }
}
