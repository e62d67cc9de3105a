import { expect } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { Budget } from '../budget.ts';
import { hold } from '../dispatch/hold.ts';
import { Solver } from '../milp/solver.ts';
import { bestPlan } from '../milp/whole/best-plan.ts';

const solver = await Solver.load();

/** The MILP's plan, from no better a start than holding. It must pass the checker and score just what its bound says. */
export function provenOptimum(problem: Problem): ReturnType<typeof evaluate> & { readonly plan: Plan } {
  const { bench, held } = hold(problem);
  const { solution, bound } = bestPlan(bench, solver, held, new Budget({ work: 1e6 }), 1)!;
  const plan = bench.plan(solution);
  const score = evaluate(problem, plan);
  expect(checkPlan(problem, plan).violations).toEqual([]);
  expect(bound).toBeCloseTo(score.objective, 2);
  return { ...score, plan };
}
