import { type Course, type Decisions, pathOf } from './decisions.ts';
import { arrivalOf, departureOf, stablingOf, stepOf } from './step.ts';
import type { Traffic } from './traffic.ts';

/** Orders every resource by the given times. */
export function decisionsAt(traffic: Traffic, course: Course, stabled: Uint8Array, times: Int32Array): Decisions {
  const ahead: number[] = [];
  for (let vehicle = 0; vehicle < traffic.vehicles; vehicle++) {
    for (const step of pathOf(course, vehicle)) {
      if (step !== vehicle) ahead.push(departureOf(step));
      if (!traffic.isPast[arrivalOf(step)]) ahead.push(arrivalOf(step));
      if (stabled[step] && !traffic.isPast[stablingOf(step)]) ahead.push(stablingOf(step));
    }
  }
  ahead.sort((a, b) => times[a]! - times[b]!);
  const { steps, next } = course;
  return { steps, next, stabled, times, sequence: Int32Array.from([...traffic.history, ...ahead]) };
}

/** When an event of the history happened. A stabled start counts as stabled on arrival. */
export function timeOfPast(traffic: Traffic, event: number): number {
  const step = traffic.steps[stepOf(event)]!;
  return event === departureOf(step.id) ? step.earliestDeparture : step.earliestArrival;
}
