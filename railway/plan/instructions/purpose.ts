import { splitTripKey } from '../../timetable/timetable.ts';
import type { Journey, Move } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Handover, Problem } from '../situation.ts';

/** `to form U6 08:00 for Floridsdorf, leaving at 08:06:00` */
export function toForm({ run, serves }: Move, names: Names): string {
  return `to form ${names.trip(serves!.trip)}, leaving at ${names.clock(run.departure)}`;
}

/** What becomes of a vehicle after the plan, to follow words like `stable it`. */
export function afterwards(problem: Problem, journey: Journey): string {
  const handover = handoverOf(problem, journey);
  if (!handover) return ' as a spare';
  if (problem.situation.vehicles.some(({ id, reserve }) => reserve && id === handover.duty)) return ' as a reserve';
  if (!handover.next) return '; its day is done';
  const duty = handover.duty === journey.vehicle.resumes ? 'resume its duty' : `take over duty ${handover.duty}`;
  return `, to ${duty} with the ${splitTripKey(handover.next).startTime} departure`;
}

export function handoverOf({ situation }: Problem, { working }: Journey): Handover | undefined {
  return situation.handovers.find((handover) => handover.duty === working.resumes);
}
