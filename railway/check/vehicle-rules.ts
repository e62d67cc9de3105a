import type { Journey } from '../plan/journeys.ts';
import { runsOf, sameCall } from '../plan/legs.ts';
import type { Names } from '../plan/names.ts';
import type { Running } from '../plan/situation.ts';
import { flawIn } from './form.ts';
import { fault, type Fault, type Subject } from './rule.ts';

/** A working names only places, tracks and platforms that exist, at proper times. */
export function* form({ problem, plan }: Subject): Iterable<Fault> {
  for (const working of plan.vehicles) {
    const flaw = flawIn(problem, working);
    if (flaw) yield { message: `Vehicle ${working.id} cannot be checked: ${flaw}.`, vehicles: [working.id] };
  }
}

/** The plan has each of the situation's vehicles once, and no other. */
export function* fleet({ problem, plan }: Subject): Iterable<Fault> {
  const known = new Set(problem.situation.vehicles.map((vehicle) => vehicle.id));
  const planned = new Set<string>();
  for (const { id } of plan.vehicles) {
    if (!known.has(id)) yield { message: `Vehicle ${id} is in the plan, but not on the railway.`, vehicles: [id] };
    else if (planned.has(id)) yield { message: `Vehicle ${id} is in the plan more than once.`, vehicles: [id] };
    planned.add(id);
  }
  for (const id of known) {
    if (!planned.has(id)) yield { message: `Vehicle ${id} is on the railway, but not in the plan.`, vehicles: [id] };
  }
}

/** Each run sets out from where the vehicle is. */
export function* continuity({ stays, names }: Subject): Iterable<Fault> {
  for (const { place, next } of stays) {
    if (next && next.run.from !== place) {
      yield fault(next, `${names.moving(next)} runs ${names.run(next)}, but the vehicle is at ${names.place(place)}.`);
    }
  }
}

/** What has happened stays as it was, and nothing else happens before `now`. */
export function* past({ problem, journeys, stays, names }: Subject): Iterable<Fault> {
  const { now } = problem.situation;
  for (const journey of journeys) {
    const { start } = journey.vehicle;
    const message = start.kind === 'running' && rewritesRunUnderWay(journey, start, names);
    if (message) yield fault(journey, message);
  }
  const tooSoon = `before the plan begins at ${names.clock(now)}.`;
  for (const stay of stays) {
    const { next, stabledAt } = stay;
    if (next && next.run.departure < now)
      yield fault(stay, `${names.moving(next)} runs ${names.run(next)}, ${tooSoon}`);
    if (stabledAt !== null && stabledAt < now) {
      const when = `${names.place(stay.place)} at ${names.clock(stabledAt)}`;
      yield fault(stay, `${names.staying(stay)} is stabled at ${when}, ${tooSoon}`);
    }
  }
}

function rewritesRunUnderWay({ vehicle, moves }: Journey, start: Running, names: Names): string | null {
  const [move] = moves;
  const [booked] = runsOf(vehicle.booked.slice(0, 1));
  const keepsTrip = booked ? sameCall(move?.run.serves, booked) : !move?.run.serves;
  if (move?.run.track !== start.track || move.run.departure !== start.entered || !keepsTrip) {
    const entry = `entered ${names.track(start.track)} at ${names.clock(start.entered)}`;
    return `${names.vehicle(vehicle)} ${entry}, but its working does not begin with that run.`;
  }
  if (move.run.arrival >= start.earliestArrival) return null;
  const arrival = `reaches ${names.place(move.run.to)} at ${names.clock(move.run.arrival)}`;
  return `${names.moving(move)} ${arrival}, but from where it is cannot do so before ${names.clock(start.earliestArrival)}.`;
}

/** A duty is resumed by one vehicle at most, of its type, which ends where the duty needs it. */
export function* handover({ problem, journeys, names }: Subject): Iterable<Fault> {
  const handovers = new Map(problem.situation.handovers.map((handover) => [handover.duty, handover]));
  const taken = new Map<string, Journey>();
  for (const journey of journeys) {
    const { vehicle, working, stays } = journey;
    if (working.resumes === null) continue;
    const resumes = `${names.vehicle(vehicle)} resumes duty ${working.resumes}`;
    const wanted = handovers.get(working.resumes);
    const rival = taken.get(working.resumes);
    const end = stays.at(-1)?.place;
    taken.set(working.resumes, journey);
    if (!wanted) {
      yield fault(journey, `${resumes}, which needs no vehicle at the end of this plan.`);
    } else if (rival) {
      const message = `${resumes}, but so does ${names.vehicle(rival.vehicle)}.`;
      yield { message, vehicles: [vehicle.id, rival.vehicle.id] };
    } else if (vehicle.type !== wanted.vehicleType) {
      yield fault(journey, `${resumes}, which needs type ${wanted.vehicleType}, not ${vehicle.type}.`);
    } else if (end !== undefined && end !== wanted.place) {
      yield fault(journey, `${resumes} at ${names.place(wanted.place)}, but ends at ${names.place(end)}.`);
    }
  }
}
