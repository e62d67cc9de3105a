import { pathOf } from '../../railway/traffic/decisions.ts';
import { decisionsLike } from '../../railway/traffic/retime.ts';
import { NONE } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import { cheapest, type Solution, type Workbench } from '../workbench.ts';

/**
 * Every vehicle keeps its booked work and waits until its way is clear. Junctions are worked first come, first served,
 * or in timetable order where that does better.
 */
export function hold(bench: Workbench): Solution {
  const { traffic } = bench;
  const booked = traffic.booked();
  const solution =
    cheapest(bench.dispatchPaths(booked), bench.time(decisionsLike(traffic, { vehicles: [] }))) ??
    bench.dispatchPaths(booked, true) ??
    bench.dispatchPaths(runOut(traffic)) ??
    bench.dispatchPaths(runOut(traffic), true);
  if (!solution) throw new Error('the trains already stand in a deadlock that no plan can undo');
  return solution;
}

/** The last resort when the booked work jams: each vehicle finishes its trip and leaves the line. */
function runOut(traffic: Traffic): Int32Array {
  const next = traffic.booked();
  for (let vehicle = 0; vehicle < traffic.vehicles; vehicle++) {
    const last = pathOf(traffic, next, vehicle).find((id) => {
      const step = traffic.steps[id]!;
      return (step.kind === 'stabled' || next[id] !== step.onward) && traffic.links.canStable(step);
    });
    if (last !== undefined && traffic.runAfter(next, last)) next[last] = NONE;
  }
  return next;
}
