import { groupBy } from '../collections.ts';
import type { Place } from '../network.ts';
import { formsNextTrip } from '../plan/geometry.ts';
import { isLastCall, type Stay } from '../plan/journeys.ts';
import type { Instant } from '../time.ts';
import { fault, type Fault, type Subject } from './rule.ts';
import { canTurn, departureFrom } from './stay-rules.ts';

/** A train is stabled only where it can be, once it has arrived and is empty. */
export function* stabling(subject: Subject): Iterable<Fault> {
  const { problem, stays, excuses, names } = subject;
  for (const stay of stays) {
    const { place, arrival, arrivedAs, stabledAt } = stay;
    if (stabledAt === null || arrival === null) continue;
    const emptying = arrivedAs && !arrivedAs.trip.empty && !isLastCall(arrivedAs) ? problem.rules.emptyingTime : 0;
    let why: string | undefined;
    if (excuses.stablingRoom(problem.network.places[place]!) === 0) why = 'there is no stabling there';
    else if (!canTurn(subject, stay)) why = 'a train from that side cannot reach the stabling';
    else if (isForbiddenLayover(subject, stay)) why = 'a train that goes in there may not come out again';
    else if (stabledAt < arrival) why = `arrives only at ${names.clock(arrival)}`;
    else if (stabledAt < arrival + emptying) why = `is not empty until ${names.clock(arrival + emptying)}`;
    if (!why) continue;
    yield fault(
      stay,
      `${names.staying(stay)} is stabled at ${names.place(place)} at ${names.clock(stabledAt)}, but ${why}.`,
    );
  }
}

/** The timetable's own layovers prove that they can be made. */
function isForbiddenLayover({ problem }: Subject, stay: Stay): boolean {
  if (!stay.next || problem.network.places[stay.place]!.layovers !== false) return false;
  return !formsNextTrip(stay) || stay.arrivedAs!.trip.keepsPlatform;
}

/** A vehicle comes out of a stabling only if it is in it, and then by a platform. */
export function* stock({ problem, journeys, stays, names }: Subject): Iterable<Fault> {
  for (const journey of journeys) {
    const { vehicle, working } = journey;
    if (working.stabledAt === null || vehicle.start.kind === 'standing') continue;
    const stabled = `is stabled at ${names.clock(working.stabledAt)} before its first run`;
    yield fault(journey, `${names.vehicle(vehicle)} ${stabled}, but does not start on a platform.`);
  }
  for (const stay of stays) {
    const next = departureFrom(stay);
    if (!next) continue;
    const { departure, fromPlatform } = next.run;
    let why: string | undefined;
    if (!stay.stabled) {
      if (fromPlatform !== null) why = 'it is not in the stabling';
    } else if (stay.stabledAt !== null && departure < stay.stabledAt) {
      why = `it is not stabled until ${names.clock(stay.stabledAt)}`;
    } else if (fromPlatform === null && problem.network.places[stay.place]!.platforms.length > 0) {
      why = 'it is given no platform to leave by';
    }
    if (why)
      yield fault(stay, `${names.moving(next)} comes out of the stabling to run ${names.run(next)}, but ${why}.`);
  }
}

/** No more trains lay over at a place than it has room for. Opening and closing stock take none. */
export function* stablingRoom(subject: Subject): Iterable<Fault> {
  const layovers = subject.stays.filter(({ stabled, arrival, next }) => stabled && arrival !== null && next);
  for (const [place, here] of groupBy(layovers, (stay) => stay.place)) {
    yield* overflows(subject, subject.problem.network.places[place]!, here);
  }
}

function* overflows({ excuses, names }: Subject, place: Place, layovers: readonly Stay[]): Iterable<Fault> {
  const room = excuses.stablingRoom(place);
  const entry = (stay: Stay): Instant => stay.stabledAt ?? -1;
  const inside = layovers.filter((stay) => entry(stay) < stay.next!.run.departure).sort((a, b) => entry(a) - entry(b));
  const exits = inside.map((stay) => stay.next!.run.departure).sort((a, b) => a - b);
  let left = 0;
  for (const [index, stay] of inside.entries()) {
    while (exits[left]! <= entry(stay)) left++;
    const trains = index + 1 - left;
    // Stabling where there is none is for the `stabling` rule to report.
    if (trains <= room || (room === 0 && stay.stabledAt !== null)) continue;
    const when = stay.stabledAt === null ? 'already' : `at ${names.clock(stay.stabledAt)}`;
    const message = `${names.staying(stay)} makes ${trains} trains stabled at ${place.name} ${when}, with room for ${room}.`;
    yield { ...fault(stay, message), inherited: stay.stabledAt === null };
  }
}
