import { NONE, type Step } from './step.ts';

/** Each vehicle's path, with its tracks, platforms and stops. */
export interface Course {
  /** By id, each as it is made. */
  readonly steps: readonly Step[];
  /** By step, what follows it. A run that no vehicle's path reaches is cancelled. */
  readonly next: Int32Array;
}

/** A solution: a course, and the order of trains on every resource. */
export interface Decisions extends Course {
  /** By step, whether its vehicle is stabled afterwards. */
  readonly stabled: Uint8Array;
  /** By event. Trains take each resource in the order of these times, which need not be exact. */
  readonly times: Int32Array;
  /** Every event on a path: the history, then the rest by `times`. */
  readonly sequence: Int32Array;
}

export function stepAfter({ steps, next }: Course, step: number): Step | undefined {
  const after = next[step]!;
  return after === NONE ? undefined : steps[after];
}

export function runAfter(course: Course, step: number): Step | undefined {
  const after = stepAfter(course, step);
  return after?.kind === 'run' ? after : undefined;
}

/** A step and the runs that follow it, in order. Cancelled runs may be linked in a circle, which is cut short. */
export function pathOf(course: Course, from: number): number[] {
  const path = [];
  for (let step = from; step !== NONE && path.length < course.steps.length; step = runAfter(course, step)?.id ?? NONE)
    path.push(step);
  return path;
}
