import { slowedUntil } from '../incident.ts';
import { originOf, type Move, type TripCall } from '../plan/journeys.ts';
import type { Names } from '../plan/names.ts';
import type { Problem, Situation } from '../plan/situation.ts';
import { formatDuration, type Seconds } from '../time.ts';
import type { TripKey } from '../timetable/timetable.ts';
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

/** A run that serves a trip is one that is still owed, as the trip makes it, and no other vehicle serves it too. */
export function* service({ problem, moves, names }: Subject): Iterable<Fault> {
  const servers = owedRuns(problem.situation);
  for (const move of moves) {
    const { run, serves } = move;
    if (!run.serves) continue;
    const ofTrip = servers.get(run.serves.trip) ?? [];
    const rival = serves ? ofTrip[serves.index] : undefined;
    if (!serves || rival === undefined) {
      yield fault(
        move,
        `${names.moving(move)} runs ${names.run(move)} as a part of trip ${run.serves.trip} that is not owed.`,
      );
      continue;
    }
    ofTrip[serves.index] = move;
    const mismatch = differenceFromTrip(move, serves, names);
    if (mismatch) {
      yield fault(move, `${names.moving(move)} runs ${names.run(move)}, but ${mismatch}.`);
    } else if (rival) {
      const message = `${names.moving(move)} runs ${names.run(move)}, which ${names.vehicle(rival.vehicle)} also serves.`;
      yield { message, vehicles: [move.vehicle.id, rival.vehicle.id] };
    }
  }
}

/** For each trip, an empty place for the move that serves each call still owed. */
function owedRuns({ vehicles, uncovered }: Situation): Map<TripKey, (Move | null)[]> {
  const owed = new Map<TripKey, (Move | null)[]>();
  for (const { trip, from, to } of [...vehicles.flatMap((vehicle) => vehicle.booked), ...uncovered]) {
    const calls = owed.get(trip) ?? [];
    for (let call = from + 1; call <= to; call++) calls[call] = null;
    owed.set(trip, calls);
  }
  return owed;
}

function differenceFromTrip({ run }: Move, serves: TripCall, names: Names): string | null {
  const [origin, { call }] = [originOf(serves), serves];
  if (run.from !== origin.place || run.to !== call.place) {
    return `that part of the trip is from ${names.place(origin.place)} to ${names.place(call.place)}`;
  }
  if (run.stops !== call.stops) return call.stops ? 'does not stop there as it should' : 'stops where it should pass';
  return null;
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

/** A run takes at least its least time and, where trains may not wait between stations, not much more. */
export function* runTime({ problem, moves, names }: Subject): Iterable<Fault> {
  const { rules, situation } = problem;
  for (const move of moves) {
    const { run, serves, underWay } = move;
    if (underWay) continue;
    const least = leastRunOf(problem, move);
    const slowed = slowedUntil(situation.incidents, run, least) - run.departure;
    const timetabled = serves ? serves.call.arrival - originOf(serves).departure : 0;
    const most = rules.waitBetweenStations ? Infinity : Math.max(least, timetabled, slowed) + rules.runExtension;
    const taken = run.arrival - run.departure;
    if (taken >= least && taken <= most) continue;
    const limit =
      taken < least
        ? `needs at least ${formatDuration(least)}`
        : `may take at most ${formatDuration(most)}, since trains do not wait between stations`;
    yield fault(move, `${names.moving(move)} runs ${names.run(move)} ${within(taken)}, but ${limit}.`);
  }
}

export function leastRunOf({ network }: Problem, { run, serves }: Move): Seconds {
  return serves?.call.leastRun ?? network.sections[network.tracks[run.track]!.section]!.runTime;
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
