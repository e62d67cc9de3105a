import type { Seconds } from '../../railway/time.ts';
import { NONE, type Step } from '../../railway/traffic/step.ts';
import type { TurningPoints } from '../search/turning-points.ts';
import type { Workbench } from '../workbench.ts';

/** A shuttle may take up a leg that was due to leave this long before it is there. */
const GRACE: Seconds = 180;

/**
 * Where runs that must be made are cancelled, and are pinned to this vehicle: the runs by which it works to and fro
 * until it has made them and is back where it began. The first step is the one of its own path that it leaves after.
 */
export function pinnedShuttle(
  { traffic, costing }: Workbench,
  points: TurningPoints,
  path: readonly number[],
  isCancelled: (run: Step) => boolean,
): Step[] | null {
  const { steps } = traffic;
  const { id } = traffic.problem.situation.vehicles[path[0]!]!;
  const musts = costing.pins.all.filter(({ pin, step }) => pin.must && isCancelled(step));
  const open = new Set(
    musts.filter(({ pin }) => pin.decision === 'vehicle' && pin.vehicle === id).map(({ step }) => step),
  );
  const owed = new Set(
    musts.filter(({ pin, step }) => pin.decision === 'run' && open.has(step)).map(({ step }) => step),
  );
  const legsAfter = (last: Step): Step[][] =>
    points
      .after(last)
      .filter(
        (first) => open.has(first) && first.dueDeparture >= last.dueArrival - GRACE && points.leadsTo(last, first),
      )
      .map((first) => {
        const leg = [first];
        while (leg.at(-1)!.onward !== NONE && open.has(steps[leg.at(-1)!.onward]!))
          leg.push(steps[leg.at(-1)!.onward]!);
        return leg;
      });

  const start = path.map((step) => steps[step]!).find((step) => points.isCut[step.id] && legsAfter(step).length > 0);
  if (!start || owed.size === 0) return null;
  const shuttle = [start];
  while (owed.size > 0 || shuttle.at(-1)!.to !== start.to) {
    const legs = legsAfter(shuttle.at(-1)!);
    const soonest = Math.min(...[...owed].map(({ dueDeparture }) => dueDeparture));
    const leg = legs.find((runs) => runs.some((run) => owed.has(run) && run.dueDeparture === soonest)) ?? legs[0];
    if (!leg) return shuttle.at(-1)!.to === start.to ? null : shuttle;
    for (const run of leg) {
      open.delete(run);
      owed.delete(run);
    }
    shuttle.push(...leg);
  }
  return shuttle;
}
