import { decisionsAt } from '../../railway/traffic/sequence.ts';
import { departureOf } from '../../railway/traffic/step.ts';
import type { Budget } from '../budget.ts';
import { cheapest, type Solution, type Workbench } from '../workbench.ts';
import { Precedences } from './precedences.ts';
import type { Region } from './region.ts';
import type { Solver } from './solver.ts';
import { TimingModel } from './timing-model.ts';

const TOLERANCE = 1e-4;

export interface Reordered {
  readonly solution: Solution;
  /** For a whole region, a cost that no order on these paths can beat. */
  readonly bound: number | null;
}

/**
 * Chooses the order of trains in a region by MILP. It starts with only the conflicts that bind the given solution, and
 * adds those that each answer runs into, until an answer has none or `share` of the budget is used.
 */
export function bestOrder(
  bench: Workbench,
  solver: Solver,
  start: Solution,
  region: Region,
  budget: Budget,
  share: number,
): Reordered {
  const model = new TimingModel(bench, start, region);
  const precedences = new Precedences(bench.traffic, start, model);
  const { programme } = model;
  const offset = start.cost - programme.costOf(programme.start);
  let [solution, bound] = [start, -Infinity];

  precedences.addConflicts(start.times, 1);
  budget.spend(2);
  while (programme.cost.length > 0 && (region.whole || precedences.choices > 0) && budget.used < share) {
    const answer = solver.solve(programme, budget, share, { gap: 0, warm: true });
    if (!answer) break;
    bound = Math.max(bound, offset + answer.bound);
    if (offset + answer.objective > solution.cost - TOLERANCE && (region.whole || solution === start)) break;

    // Even an answer with conflicts left in it suggests an order.
    const times = model.timesOf(answer.values);
    const release = start.orders.release.slice();
    for (const step of region.steps)
      if (bench.traffic.steps[step]?.kind === 'run') release[step] = times[departureOf(step)]!;
    const orders = { ...start.orders, release };
    const exact = bench.time(decisionsAt(bench.traffic, start, start.stabled, times), orders);
    solution = cheapest(solution, bench.dispatch(orders), exact)!;
    budget.spend(2);
    if (precedences.addConflicts(times, 0) === 0) break;
  }
  if (!region.whole || bound === -Infinity) return { solution, bound: null };
  return { solution, bound: bound > solution.cost - TOLERANCE ? solution.cost : bound };
}
