import { expect, test } from 'vitest';
import { checkPlan } from '../railway/check/check.ts';
import { evaluate } from '../railway/check/evaluate.ts';
import { situationAt } from '../railway/plan/booked.ts';
import { problemOf } from '../railway/plan/problem.ts';
import { at, shuttleLine } from '../railway/testing/lines.ts';
import { blockage } from '../railway/testing/plans.ts';
import { alternativeTo } from './alternative.ts';
import { Solving } from './solve.ts';

const solver = { plan: async (problem) => ({ plan: new Solving(problem).contingency() }) };

function caseOf(turnAt: string[], lasts: string) {
  const line = shuttleLine({ turnAt });
  const problem = problemOf(line, situationAt(line, at('08:00'), [blockage(line, 'D..E', '08:00', lasts)]));
  return { problem, solving: new Solving(problem) };
}

test('the alternative to holding through a short blockage turns trains, and passes the checker', async () => {
  const { problem, solving } = caseOf(['C', 'F'], '5m');
  const other = await alternativeTo(problem, { plan: solving.hold() }, solver, () => false);
  expect(checkPlan(problem, other!).violations).toEqual([]);
  expect(evaluate(problem, other!).kpis.shortTurns).toBeGreaterThan(0);
});

test('neither the plan itself nor holding passes for an alternative', async () => {
  const { problem, solving } = caseOf(['C', 'F'], '30m');
  for (const plan of [solving.contingency(), solving.hold()]) {
    expect(
      await alternativeTo(problem, { plan: solving.contingency() }, { plan: async () => ({ plan }) }, () => false),
    ).toBeNull();
  }
});

test("the playbook's plan that the search has made is the alternative when there is no time for another", async () => {
  const { problem, solving } = caseOf(['C', 'F'], '30m');
  const [plan, playbook] = [solving.hold(), { plan: solving.contingency(), seconds: 1 }];
  expect(await alternativeTo(problem, { plan, playbook }, solver, () => true)).toBe(playbook.plan);
  expect(await alternativeTo(problem, { plan }, solver, () => true)).toBeNull();
});
