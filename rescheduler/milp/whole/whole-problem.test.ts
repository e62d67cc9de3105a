import loadHighs from 'highs';
import { expect, test } from 'vitest';
import { checkPlan } from '../../../railway/check/check.ts';
import { evaluate } from '../../../railway/check/evaluate.ts';
import { OBJECTIVES } from '../../../railway/objective.ts';
import { situationAt } from '../../../railway/plan/booked.ts';
import { problemOf } from '../../../railway/plan/problem.ts';
import { at, shuttleLine } from '../../../railway/testing/lines.ts';
import { blockage } from '../../../railway/testing/plans.ts';
import { Solving } from '../../solve.ts';
import { WholeProblem } from './whole-problem.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const problemFor = (duration: string, weights = OBJECTIVES.punctuality.weights) =>
  problemOf(
    line,
    situationAt(line, at('08:00'), [blockage(line, 'D..E', '08:00', duration)], { until: at('08:10'), weights }),
  );

test.for(['4m', '12m'])(
  'for a blockage of %s, the optimum of its MPS is a checked plan of that score',
  async (duration) => {
    const problem = problemFor(duration);
    const whole = new WholeProblem(problem);
    const { values, objective } = (await loadHighs()).withModel(
      { format: 'mps', data: await whole.asMps() },
      (model) => {
        model.options.set({ output_flag: false, mip_rel_gap: 0 });
        model.run();
        return { values: model.getSolution().colValue, objective: model.getObjectiveValue() };
      },
    );
    const plan = whole.planFrom(values)!;
    expect(checkPlan(problem, plan).violations).toEqual([]);
    expect(evaluate(problem, plan).objective).toBeCloseTo(objective, 2);
    expect(objective).toBeGreaterThan(0);
    expect(objective).toBeLessThanOrEqual(evaluate(problem, new Solving(problem).contingency()).objective + 0.001);
  },
);

test('an objective that is not linear is refused', () => {
  expect(() => new WholeProblem(problemFor('4m', OBJECTIVES.regularity.weights))).toThrow(
    /try --objective punctuality/,
  );
});
