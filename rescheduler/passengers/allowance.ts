import type { Solution, Workbench } from '../workbench.ts';

/**
 * Whether a solution costs the operator no more than the allowance above a baseline. `bench` has the operator's prices.
 * The allowance yields to a pin.
 */
export function withinAllowance(bench: Workbench, baseline: Solution): (solution: Solution) => boolean {
  const { weights, settings } = bench.traffic.problem.situation;
  const split = (solution: Solution): { pins: number; cost: number } => {
    const { cost } = bench.recosted(solution);
    const pins = weights.brokenPins > 0 ? Math.floor(cost / weights.brokenPins) : 0;
    return { pins, cost: cost - pins * weights.brokenPins };
  };
  const most = split(baseline);
  return (solution) => {
    const { pins, cost } = split(solution);
    return pins < most.pins || cost <= (1 + settings.allowance) * most.cost;
  };
}
