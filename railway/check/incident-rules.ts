import { closedBy, detainedUntil, isDuring, keptInUntil, slowedUntil, stalledBy } from '../incident.ts';
import { continuesTrip } from '../plan/journeys.ts';
import { closuresOf, leastRunOf, skipsStop } from '../plan/stops.ts';
import { fault, type Fault, type Subject } from './rule.ts';

/** No train enters a track while it is blocked. */
export function* blockage({ problem, moves, names }: Subject): Iterable<Fault> {
  for (const incident of problem.situation.incidents.filter(({ kind }) => kind === 'blockage')) {
    const blocked = new Set(closedBy(incident));
    for (const move of moves) {
      if (move.underWay || !isDuring(incident, move.run.departure) || !blocked.has(move.run.track)) continue;
      const closure = `${names.track(move.run.track)} is blocked until ${names.clock(incident.end)}`;
      yield fault(move, `${names.moving(move)} runs ${names.run(move)}, but ${closure}.`);
    }
  }
}

/** A stalled train does not arrive, depart or go to the stabling until its incident ends. */
export function* stalled({ problem, journeys, names }: Subject): Iterable<Fault> {
  for (const incident of problem.situation.incidents) {
    for (const { stays } of journeys.filter(({ vehicle }) => stalledBy(incident).includes(vehicle.id))) {
      for (const stay of stays) {
        const events = [stay.previous?.run.arrival, stay.stabledAt, stay.next?.run.departure];
        const time = events.find((event) => typeof event === 'number' && isDuring(incident, event));
        if (typeof time !== 'number') continue;
        const moves = `is on the move at ${names.place(stay.place)} at ${names.clock(time)}`;
        yield fault(stay, `${names.staying(stay)} ${moves}, but is stalled until ${names.clock(incident.end)}.`);
        break;
      }
    }
  }
}

/** A train that enters a slow stretch takes its time over it. */
export function* slowStretch({ problem, moves, names }: Subject): Iterable<Fault> {
  if (!problem.situation.incidents.some(({ kind }) => kind === 'slow-stretch')) return;
  for (const move of moves) {
    const soonest = slowedUntil(problem.situation.incidents, move.run, leastRunOf(problem.network, move));
    if (move.underWay || move.run.arrival >= soonest) continue;
    const slowed = `must run slowly there, and cannot arrive before ${names.clock(soonest)}`;
    yield fault(move, `${names.moving(move)} runs ${names.run(move)}, but ${slowed}.`);
  }
}

/** A train stands for as long as an incident at its stop, or on board, keeps it. */
export function* longDwell({ problem, stays, names }: Subject): Iterable<Fault> {
  for (const stay of stays) {
    const { arrivedAs, arrival, previous, next, place } = stay;
    if (!arrivedAs || arrival === null || !next) continue;
    const soonest = detainedUntil(
      problem.situation.incidents,
      arrivedAs.trip,
      arrivedAs.index,
      arrival,
      previous?.run.stops,
    );
    if (next.run.departure >= soonest) continue;
    const leaves = `leaves ${names.place(place)} at ${names.clock(next.run.departure)}`;
    yield fault(stay, `${names.staying(stay)} ${leaves}, but is kept there until ${names.clock(soonest)}.`);
  }
}

/** A trip that is to start late does. */
export function* lateStart({ problem, moves, names }: Subject): Iterable<Fault> {
  for (const move of moves) {
    if (move.underWay || move.serves?.index !== 1) continue;
    const soonest = keptInUntil(problem.situation.incidents, move.serves.trip.key);
    if (move.run.departure >= soonest) continue;
    yield fault(move, `${names.moving(move)} runs ${names.run(move)}, but cannot start until ${names.clock(soonest)}.`);
  }
}

/** A train that goes on with its trip does not stop at a closed station. */
export function* closedStation({ problem, moves, names }: Subject): Iterable<Fault> {
  for (const incident of problem.situation.incidents) {
    if (incident.kind !== 'closed-station') continue;
    for (const move of moves) {
      const { run, serves, after } = move;
      if (run.to !== incident.place || !run.stops || !isDuring(incident, run.arrival)) continue;
      if (!continuesTrip(after) || serves!.trip.empty) continue;
      const stops = `stops at ${names.place(run.to)} at ${names.clock(run.arrival)}`;
      yield fault(move, `${names.moving(move)} ${stops}, but it is closed until ${names.clock(incident.end)}.`);
    }
  }
}

/** No train skips a crowded station, unless it is closed too, or the driver can no longer be told to stop. */
export function* crowding({ problem: { situation, rules }, moves, names }: Subject): Iterable<Fault> {
  for (const incident of situation.incidents) {
    if (incident.kind !== 'crowding' || closuresOf(situation, incident.place).length > 0) continue;
    for (const move of moves) {
      const { run, serves, booked } = move;
      if (run.to !== incident.place || !skipsStop(move) || !isDuring(incident, serves!.call.arrival)) continue;
      if (!booked!.stops && run.arrival < situation.now + rules.leadTime) continue;
      const skips = `skips ${names.place(run.to)} at ${names.clock(run.arrival)}`;
      yield fault(move, `${names.moving(move)} ${skips}, but it is crowded when that train is due.`);
    }
  }
}
