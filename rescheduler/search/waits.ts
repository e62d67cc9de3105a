import type { Seconds } from '../../railway/time.ts';
import {
  arrivalOf,
  departureOf,
  fromPlatformUse,
  NONE,
  platformUse,
  type Step,
  stepOf,
  trackUse,
} from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Solution } from '../workbench.ts';

/** A run that reaches its far end later than its own vehicle could manage. */
export interface Wait {
  readonly run: Step;
  /** When it could have left. */
  readonly ready: Seconds;
  readonly lost: Seconds;
  /** The steps just ahead of it on its track and platforms. */
  readonly leaders: readonly Step[];
}

export function waitsIn(traffic: Traffic, { steps, vehicleOf, previous, stabled, times, ahead }: Solution): Wait[] {
  const { links } = traffic;
  const waits: Wait[] = [];
  for (const run of steps) {
    if (run.kind !== 'run' || vehicleOf[run.id] === NONE || times[arrivalOf(run.id)] === run.earliestArrival) continue;
    const before = steps[previous[run.id]!]!;
    const link = links.between(before, run)!;
    const stay = stabled[before.id] ? link.viaStabling! : link.onPlatform!;
    const ready = Math.max(times[arrivalOf(before.id)]! + stay, traffic.earliestDeparture(before, run));
    const lost = Math.max(
      times[departureOf(run.id)]! - ready,
      times[arrivalOf(run.id)]! - Math.max(ready + run.leastRun, run.earliestArrival),
    );
    if (lost <= 0) continue;

    const uses = [trackUse(run.id)];
    if (run.platform !== null && run.afterwards !== 'pushed') uses.push(platformUse(run.id));
    if (run.fromPlatform !== null && stabled[before.id]) uses.push(fromPlatformUse(run.id));
    const leaders = uses.filter((use) => ahead[use] !== NONE).map((use) => steps[stepOf(ahead[use]!)]!);
    waits.push({ run, ready, lost, leaders });
  }
  return waits;
}
