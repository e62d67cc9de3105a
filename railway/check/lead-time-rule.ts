import type { Journey, Move } from '../plan/journeys.ts';
import { runsOf, sameCall } from '../plan/legs.ts';
import { closuresOf } from '../plan/stops.ts';
import { formatDuration, type Instant } from '../time.ts';
import { fault, type Fault, type Subject } from './rule.ts';

/** Until an instruction can reach its driver, a train does as it was booked to, or is held. */
export function* leadTime(subject: Subject): Iterable<Fault> {
  const { situation, rules } = subject.problem;
  const tooSoon = `but an instruction takes ${formatDuration(rules.leadTime)} to reach a driver.`;
  for (const journey of subject.journeys) {
    for (const surprise of surprises(subject, journey, situation.now + rules.leadTime)) {
      yield fault(journey, `${surprise}, ${tooSoon}`);
    }
  }
}

function* surprises(subject: Subject, { vehicle, stays }: Journey, told: Instant): Iterable<string> {
  const { names } = subject;
  const booked = runsOf(vehicle.booked);
  const done = vehicle.start.kind === 'running' ? 1 : 0;
  for (const [index, stay] of stays.entries()) {
    const { arrivedAs, previous, next, stabledAt } = stay;
    if (previous) yield* otherWay(subject, previous, told);
    const due = booked[done + index];
    const bookedOn = arrivedAs && sameCall(due, { trip: arrivedAs.trip.key, call: arrivedAs.index + 1 });
    if (bookedOn && stabledAt !== null && stabledAt < told) {
      const when = `${names.place(stay.place)} at ${names.clock(stabledAt)}`;
      yield `${names.staying(stay)} leaves its trip for the stabling at ${when}`;
    }
    if (!next || next.run.departure >= told) return;
    if (!sameCall(next.run.serves, due)) {
      yield `${names.moving(next)} is not booked to run ${names.run(next)}`;
      return;
    }
  }
}

function* otherWay({ problem, names }: Subject, move: Move, told: Instant): Iterable<string> {
  const { run, booked, astray, underWay } = move;
  if (!booked || astray) return;
  if (!underWay && run.track !== booked.track) {
    yield `${names.moving(move)} is not booked to take ${names.track(run.track)} at ${names.clock(run.departure)}`;
  }
  if (run.arrival >= told) return;
  const when = `at ${names.clock(run.arrival)}`;
  if (run.platform !== null && run.platform !== booked.platform) {
    yield `${names.moving(move)} is not booked into ${names.platform(run.platform)} ${when}`;
  }
  if (run.stops !== booked.stops && (run.stops || closuresOf(problem.situation, run.to).length === 0)) {
    yield `${names.moving(move)} is not booked to ${run.stops ? 'stop at' : 'pass'} ${names.place(run.to)} ${when}`;
  }
}
