import { owedRuns } from '../plan/changes.ts';
import { continuesTrip, isLastCall, originOf, type Move, type TripCall } from '../plan/journeys.ts';
import type { Vehicle } from '../plan/situation.ts';
import { addsStop, closuresOf } from '../plan/stops.ts';
import type { Call, Trip } from '../timetable/timetable.ts';
import { fault, type Fault, type Subject } from './rule.ts';

/** A run that serves a trip is one that is still owed, as the trip may make it, and no other vehicle serves it too. */
export function* service(subject: Subject): Iterable<Fault> {
  const { problem, moves, names } = subject;
  const servers = new Map<Call, Move | null>();
  for (const { call } of owedRuns(problem)) servers.set(call, null);
  for (const move of moves) {
    const { run, serves } = move;
    if (!run.serves) continue;
    const rival = serves ? servers.get(serves.call) : undefined;
    if (!serves || rival === undefined) {
      const part = `a part of trip ${run.serves.trip} that is not owed`;
      yield fault(move, `${names.moving(move)} runs ${names.run(move)} as ${part}.`);
      continue;
    }
    servers.set(serves.call, move);
    const mismatch = differenceFromTrip(subject, move, serves);
    if (mismatch) {
      yield fault(move, `${names.moving(move)} runs ${names.run(move)}, but ${mismatch}.`);
    } else if (rival) {
      const message = `${names.moving(move)} runs ${names.run(move)}, which ${names.vehicle(rival.vehicle)} also serves.`;
      yield { message, vehicles: [move.vehicle.id, rival.vehicle.id] };
    }
  }
  if (!problem.rules.splitTrips) yield* splits(subject);
}

function differenceFromTrip({ problem, names }: Subject, move: Move, serves: TripCall): string | null {
  const { network, situation } = problem;
  const [{ run }, origin, { trip, index, call }] = [move, originOf(serves), serves];
  if (run.from !== origin.place || run.to !== call.place) {
    return `that part of the trip is from ${names.place(origin.place)} to ${names.place(call.place)}`;
  }
  const faceless = run.platform !== null && network.platforms[run.platform]!.through;
  if (run.stops && faceless && !trip.empty) return 'stops on a track with no platform';
  if (run.stops === call.stops) return null;
  if (isLastCall(serves)) return `must ${call.stops ? 'stop' : 'pass'} there, at the end of its trip`;
  if (addsStop(move)) return network.places[run.to]!.kind === 'station' ? null : 'stops where there is no station';
  const detained = situation.incidents.some(
    (each) => each.kind === 'train-dwell' && each.trip === trip.key && each.call === index,
  );
  const closed = closuresOf(situation, run.to).length > 0;
  return detained && !closed ? 'skips the stop at which it is to be kept' : null;
}

/** Each time that a trip is taken up when some other part of it is, or has been, served. */
function* splits({ journeys, moves, names }: Subject): Iterable<Fault> {
  const begun = new Map<Trip, Vehicle>();
  for (const { vehicle, stays } of journeys) {
    const first = stays[0];
    if (first?.arrivedAs) begun.set(first.arrivedAs.trip, vehicle);
  }
  for (const move of moves) {
    const { vehicle, serves, before } = move;
    if (!serves || !before || continuesTrip(before)) continue;
    const other = begun.get(serves.trip);
    begun.set(serves.trip, vehicle);
    if (!other) continue;
    const split = `${names.vehicle(other)} serves another part of it, and trips may not be split`;
    const message = `${names.moving(move)} takes up its trip to run ${names.run(move)}, but ${split}.`;
    yield { message, vehicles: [...new Set([vehicle.id, other.id])] };
  }
}
