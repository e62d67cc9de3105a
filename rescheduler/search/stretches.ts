import type { Seconds } from '../../railway/time.ts';
import { arrivalOf, NONE, type Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Solution } from '../workbench.ts';
import type { TurningPoints } from './turning-points.ts';

/** Runs of one trip that are served or cancelled together, since no vehicle can join or leave between them. */
export interface Stretch {
  /** A vehicle's start, or a run. */
  readonly first: Step;
  readonly last: Step;
  readonly isServed: boolean;
  /** When it ends, or if it is cancelled when it was due to. */
  readonly ends: Seconds;
}

/** In order of their ends. */
export function stretchesOf({ steps }: Traffic, points: TurningPoints, solution: Solution): Stretch[] {
  const { vehicleOf, orders, times } = solution;
  const runsOn = ({ id, onward, kind }: Step): boolean => {
    if (onward === NONE || kind === 'stabled' || points.isCut[id] || points.canBeJoined[onward]) return false;
    return vehicleOf[id] === NONE ? vehicleOf[onward] === NONE : orders.next[id] === onward;
  };
  const isInside = new Uint8Array(steps.length);
  for (const step of steps) if (runsOn(step)) isInside[step.onward] = 1;
  const stretches: Stretch[] = [];
  for (const first of steps) {
    if (first.kind === 'handover' || isInside[first.id]) continue;
    let last = first;
    while (runsOn(last)) last = steps[last.onward]!;
    const isServed = vehicleOf[first.id] !== NONE;
    stretches.push({
      first,
      last,
      isServed,
      ends: Math.max(0, isServed ? times[arrivalOf(last.id)]! : last.dueArrival),
    });
  }
  return stretches.sort((a, b) => a.ends - b.ends);
}
