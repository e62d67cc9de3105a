import { expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import { OBJECTIVES } from '../../railway/objective.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import { measuresUsed } from '../../railway/plan/measures-used.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { Random } from '../../railway/random.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { Budget } from '../budget.ts';
import { hold } from '../dispatch/hold.ts';
import { Optimiser } from '../search/optimiser.ts';
import { withEvenIntervals } from './even-intervals.ts';
import { Solver } from './solver.ts';

const solver = await Solver.load();

/** Holding through a short blockage leaves a gap in the service, with a bunch behind it. */
function retimed(earlyAllowance: number) {
  const line = shuttleLine({ rules: { earlyAllowance } });
  const incidents = [blockage(line, 'D..E', '08:05', '6m')];
  const { weights } = OBJECTIVES.regularity;
  const problem = problemOf(line, situationAt(line, at('08:00'), incidents, { weights }));
  const { bench, held } = hold(problem);
  const even = withEvenIntervals(bench, solver, held, new Budget({ work: 1000 }), 1)!;
  const plan = bench.plan(even);
  expect(checkPlan(problem, plan).violations).toEqual([]);
  const measures = measuresUsed(problem, journeysOf(problem, plan)).map(({ measure }) => measure);
  return { bench, held, even, measures, before: evaluate(problem, bench.plan(held)), after: evaluate(problem, plan) };
}

test('the trains ahead of a gap are held, which costs delay and gains more in regularity', () => {
  const { before, after, measures } = retimed(0);
  expect(after.objective).toBeLessThan(0.9 * before.objective);
  expect(after.terms.headwayExcess).toBeLessThan(before.terms.headwayExcess);
  expect(after.terms.delay).toBeGreaterThan(before.terms.delay);
  expect(measures).toEqual([]);
});

test('where the railway allows it, some trains leave early, and that gains more', () => {
  const { after, measures } = retimed(30);
  expect(measures).toContain('retime');
  expect(after.objective).toBeLessThan(retimed(0).after.objective);
});

test('its wishes lead the dispatcher to the same times', () => {
  const { bench, even } = retimed(30);
  expect(bench.dispatch(even.orders)!.cost).toBe(even.cost);
});

test('the optimiser does as well within a few moves', () => {
  const { bench, held, even } = retimed(0);
  const optimiser = new Optimiser(bench, held, { random: new Random(1), solver, pause: () => undefined });
  optimiser.run(new Budget({ work: 20 }), 1);
  expect(optimiser.best.cost).toBeLessThan(1.01 * even.cost);
});
