import { arrivalOf, departureOf, NONE, stablingOf, stepOf } from './step.ts';
import type { Traffic } from './traffic.ts';

/** A solution: each vehicle's path, and the order of trains on every resource. */
export interface Decisions {
  /** By step, what follows it. A run that no vehicle's path reaches is cancelled. */
  readonly next: Int32Array;
  /** By step, whether its vehicle is stabled afterwards. */
  readonly stabled: Uint8Array;
  /** By event. Trains take each resource in the order of these times, which need not be exact. */
  readonly times: Int32Array;
  /** Every event on a path: the history, then the rest by `times`. */
  readonly sequence: Int32Array;
}

/** A vehicle's start and runs, in order. */
export function pathOf(traffic: Traffic, next: Int32Array, vehicle: number): number[] {
  const path = [];
  for (let step = vehicle; step !== NONE; step = traffic.runAfter(next, step)?.id ?? NONE) path.push(step);
  return path;
}

/** Orders every resource by the given times. */
export function decisionsAt(traffic: Traffic, next: Int32Array, stabled: Uint8Array, times: Int32Array): Decisions {
  const ahead: number[] = [];
  for (let vehicle = 0; vehicle < traffic.vehicles; vehicle++) {
    for (const step of pathOf(traffic, next, vehicle)) {
      if (step !== vehicle) ahead.push(departureOf(step));
      if (!traffic.isPast[arrivalOf(step)]) ahead.push(arrivalOf(step));
      if (stabled[step] && !traffic.isPast[stablingOf(step)]) ahead.push(stablingOf(step));
    }
  }
  ahead.sort((a, b) => times[a]! - times[b]!);
  return { next, stabled, times, sequence: Int32Array.from([...traffic.history, ...ahead]) };
}

/** When an event of the history happened. A stabled start counts as stabled on arrival. */
export function timeOfPast(traffic: Traffic, event: number): number {
  const step = traffic.steps[stepOf(event)]!;
  return event === departureOf(step.id) ? step.earliestDeparture : step.earliestArrival;
}

export function copyOf({ next, stabled, times, sequence }: Decisions): Decisions {
  return { next: next.slice(), stabled: stabled.slice(), times: times.slice(), sequence: sequence.slice() };
}
