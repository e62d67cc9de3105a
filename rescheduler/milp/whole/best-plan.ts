import type { Budget } from '../../budget.ts';
import { cheapest, type Solution, type Workbench } from '../../workbench.ts';
import type { Solver } from '../solver.ts';
import { choicesIn } from './choices.ts';
import { Conflicts } from './conflicts.ts';
import { CourseModel } from './course-model.ts';
import { addIncidentRules } from './incident-rules.ts';
import { solutionFrom } from './solution-from.ts';
import { addTripRules } from './trip-rules.ts';
import { Windows } from './windows.ts';

/** A solution counts as better only by this much, which is above the solver's rounding and below a printed digit. */
const TOLERANCE = 5e-4;
/** With more, HiGHS can spend many seconds on cuts before its first branch, which no limit of work can stop. */
const MOST_STAYS = 1500;

export interface Bounded {
  readonly solution: Solution;
  /** As `Outcome.bound`, among plans in which no train runs early. Null if the budget did not reach to one. */
  readonly bound: number | null;
}

/**
 * Decides everything by MILP: links, ways, stops, stabling and order. It looks only for what beats `start`, and adds the
 * conflicts that each answer runs into, until an answer has none or `share` of the budget is used. Null if it declines.
 *
 * What the model leaves out only ever forbids or costs, so the bound holds, though no solution may reach it: gates,
 * failures yet to come, pins on times, and the prices of being early, of uneven intervals and of going out of turn.
 */
export function bestPlan(
  bench: Workbench,
  solver: Solver,
  start: Solution,
  budget: Budget,
  share: number,
): Bounded | null {
  const choices = canModel(bench) ? choicesIn(bench, start.cost, MOST_STAYS) : null;
  if (!choices) return null;
  const model = new CourseModel(bench, new Windows(bench, choices, start.cost));
  addTripRules(bench, model);
  addIncidentRules(bench.traffic, model);
  const conflicts = new Conflicts(bench.traffic, model);

  let [solution, bound] = [start, start.cost > 0 ? -Infinity : 0];
  while (budget.used < share && bound < solution.cost - TOLERANCE) {
    const answer = solver.solveBelow(model.programme, solution.cost - TOLERANCE, budget, share);
    bound = Math.max(bound, answer.bound);
    if (!answer.values) break;
    solution = cheapest(solution, solutionFrom(bench, model, answer.values))!;
    if (conflicts.addFrom(answer.values) === 0) break;
  }
  if (bound === -Infinity) return { solution, bound: null };
  return { solution, bound: bound >= solution.cost - TOLERANCE ? solution.cost : Math.max(0, bound) };
}

/** The model knows neither which vehicle makes a run, nor a withdrawal's coupled trains, nor a trip's cheapest stops. */
export function canModel({ traffic, router: { permissions }, costing }: Workbench): boolean {
  const isAnyAstray = traffic.steps.slice(0, traffic.vehicles).some((start) => permissions.startsAstray(start));
  return (
    traffic.withdrawals.vehicles.size === 0 &&
    traffic.problem.situation.weights.lostStops === 0 &&
    costing.pins.all.every(({ pin }) => pin.decision !== 'vehicle') &&
    (permissions.allows('change-platform') || !isAnyAstray)
  );
}
