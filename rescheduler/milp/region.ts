import type { Random } from '../../railway/random.ts';
import { pathOf } from '../../railway/traffic/decisions.ts';
import { arrivalOf, departureOf, NONE, platformUse, stepOf, trackUse } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import { waitsIn } from '../search/waits.ts';
import type { Solution } from '../workbench.ts';

/** The steps whose times and orders a MILP may change: an unbroken part of each of some paths. */
export interface Region {
  readonly steps: ReadonlySet<number>;
  /** It holds every path whole, so that the MILP's bound is a bound on all orders. */
  readonly whole: boolean;
}

/** Every path if they are short enough, or else the trains that meet near one wait. Null if no train waits for another. */
export function regionOf(traffic: Traffic, solution: Solution, random: Random, size: number): Region | null {
  const paths = Array.from({ length: traffic.vehicles }, (_, vehicle) => pathOf(solution, vehicle));
  if (paths.reduce((sum, path) => sum + path.length, 0) <= size) return { steps: new Set(paths.flat()), whole: true };

  const { times, vehicleOf, ahead } = solution;
  const wait = random.pick(waitsIn(traffic, solution).filter(({ leaders }) => leaders.length > 0));
  if (!wait) return null;
  const span = 900 * 2 ** (3 * random.next());
  const from = wait.ready - span / 2;
  const within = (step: number): boolean =>
    times[arrivalOf(step)]! >= from &&
    (step < traffic.vehicles || times[departureOf(step)]! <= from + span + wait.lost);

  const neighbours = paths.map(() => new Set<number>());
  for (const { id: step, kind, platform } of solution.steps) {
    if (vehicleOf[step] === NONE || (kind !== 'run' && kind !== 'running') || !within(step)) continue;
    for (const use of platform === null ? [trackUse(step)] : [trackUse(step), platformUse(step)]) {
      const other = stepOf(ahead[use]!);
      if (ahead[use] === NONE || vehicleOf[other] === NONE) continue;
      if (Math.abs(times[arrivalOf(step)]! - times[arrivalOf(other)]!) > span / 2) continue;
      neighbours[vehicleOf[step]!]!.add(vehicleOf[other]!);
      neighbours[vehicleOf[other]!]!.add(vehicleOf[step]!);
    }
  }

  const steps = new Set<number>();
  const reached = new Set([wait.run, ...wait.leaders].map(({ id }) => vehicleOf[id]!));
  for (const vehicle of reached) {
    if (steps.size >= size) break;
    for (const step of paths[vehicle]!.filter(within)) steps.add(step);
    for (const other of neighbours[vehicle]!) reached.add(other);
  }
  return { steps, whole: false };
}
