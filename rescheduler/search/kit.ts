import type { Random } from '../../railway/random.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { FreeRun } from './free-run.ts';
import { TurningPoints } from './turning-points.ts';

/** What the moves of one search share. */
export interface Kit {
  readonly bench: Workbench;
  readonly points: TurningPoints;
  readonly freeRun: FreeRun;
  readonly random: Random;
}

export function kitFor(bench: Workbench, random: Random): Kit {
  return { bench, points: new TurningPoints(bench), freeRun: new FreeRun(bench.linear), random };
}

/** What noise and tolerances are shares of. A pin that cannot be kept says nothing about how much the rest may be shaken. */
export function scaleOf({ traffic }: Workbench, { cost }: Solution): number {
  const { brokenPins } = traffic.problem.situation.weights;
  return brokenPins > 0 ? cost % brokenPins : cost;
}
