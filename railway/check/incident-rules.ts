import type { Incident } from '../incident.ts';
import type { Instant } from '../time.ts';
import { fault, type Fault, type Subject } from './rule.ts';

/** No train enters a track while it is blocked. */
export function* blockage({ problem, moves, names }: Subject): Iterable<Fault> {
  for (const incident of problem.situation.incidents) {
    const blocked = new Set(incident.tracks);
    for (const move of moves) {
      if (move.underWay || !during(incident, move.run.departure) || !blocked.has(move.run.track)) continue;
      const closure = `${names.track(move.run.track)} is blocked until ${names.clock(incident.end)}`;
      yield fault(move, `${names.moving(move)} runs ${names.run(move)}, but ${closure}.`);
    }
  }
}

/** A stalled train does not arrive, depart or go to the stabling until its incident ends. */
export function* stalled({ problem, journeys, names }: Subject): Iterable<Fault> {
  for (const incident of problem.situation.incidents) {
    for (const { stays } of journeys.filter(({ vehicle }) => incident.stalled.includes(vehicle.id))) {
      for (const stay of stays) {
        const events = [stay.previous?.run.arrival, stay.stabledAt, stay.next?.run.departure];
        const time = events.find((event) => typeof event === 'number' && during(incident, event));
        if (typeof time !== 'number') continue;
        const moves = `is on the move at ${names.place(stay.place)} at ${names.clock(time)}`;
        yield fault(stay, `${names.staying(stay)} ${moves}, but is stalled until ${names.clock(incident.end)}.`);
        break;
      }
    }
  }
}

function during({ start, end }: Incident, time: Instant): boolean {
  return start <= time && time < end;
}
