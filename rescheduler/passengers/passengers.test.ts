import { describe, expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate, objectiveOf, operatorCost } from '../../railway/check/evaluate.ts';
import { planDocument } from '../../railway/plan/document.ts';
import { instructionsFor } from '../../railway/plan/instructions/instructions.ts';
import { callsOverdue, radioCalls } from '../../railway/plan/instructions/pace.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import { scenariosOf } from '../../railway/plan/scenarios.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { passengerProblem, withJourneys } from '../../railway/testing/passengers.ts';
import { blockage, problemAt } from '../../railway/testing/plans.ts';
import { pagesOf } from '../dispatch/contingency.ts';
import { Hedge } from '../hedge.ts';
import { Solver } from '../milp/solver.ts';
import { Solving } from '../solve.ts';
import { provenOptimum } from '../testing/proven.ts';

const solver = await Solver.load();
const line = shuttleLine({ turnAt: ['C', 'F'] });
const closure = blockage(line, 'D..E', '08:00', '30m');

function solved(problem: Problem, work = 150) {
  const solving = new Solving(problem);
  const [hold, contingency] = [solving.hold(), solving.contingency()];
  solving.optimise(solver, { work }, 1, () => undefined);
  const plan = solving.best();
  expect(checkPlan(problem, plan).violations).toEqual([]);
  const provenance = { policy: 'optimise', hold, bound: null, firstPlanSeconds: 0, seconds: 0 } as const;
  const document = planDocument(problem, plan, { ...provenance, hedging: solving.hedging ?? undefined });
  return { solving, hold, contingency, plan, document, ...evaluate(problem, plan) };
}

describe('the objective passengers', () => {
  const problem = passengerProblem(line, '08:00', [closure]);
  const best = solved(problem);

  test('loses them less time than a plan for trains, or either baseline', () => {
    const forTrains = solved({
      ...problem,
      situation: {
        ...problem.situation,
        passengers: undefined,
        weights: { ...problem.situation.weights, passengerDelay: 0, leftBehind: 0 },
      },
    });
    const others = [best.hold, best.contingency, forTrains.plan].map(
      (plan) => evaluate(problem, plan).terms.passengerDelay,
    );
    expect(best.terms.passengerDelay).toBeLessThan(Math.min(...others));
  });

  test('is scored alike with and without its figures, as is one in which they do not count', () => {
    const weights = { ...problem.situation.weights, passengerDelay: 0, leftBehind: 0, delay: 1 };
    const forTrains = { ...problem, situation: { ...problem.situation, weights } };
    const scores = [problem, forTrains].map((each) => objectiveOf(each, best.hold));
    expect(scores).toEqual([problem, forTrains].map((each) => evaluate(each, best.hold).objective));
    expect(scores[0]).not.toBe(scores[1]);
  });

  test('keeps the side that people travel on running, and says what to tell them', () => {
    const { document, terms } = solved(
      passengerProblem(withJourneys(line, { AC: 3000, CA: 3000, BG: 30 }), '08:00', [closure]),
    );
    expect(terms.passengerDelay).toBeLessThan(0.3 * document.gain.hold.terms.passengerDelay);
    expect(document.passengers).toMatchObject({ demand: 'table', stranded: 0 });
    const advice = document.advice.find(({ place, towards }) => place === 'D' && towards === 'E')!;
    expect(advice.gap!.until! >= '2026-03-02T08:30').toBe(true);
    expect(advice.text).toMatch(/^D, towards E: No train until 08:3\d\. /);
  });

  test('Dutch (e): keeps to the allowance, and with a wider one does better by passengers', () => {
    const { bench, held } = best.solving.parts[0]!;
    const baseline = Math.min(held.cost, ...pagesOf(bench, held).map(({ solution }) => solution.cost));
    const [none, wide] = [0, 3].map((allowance) => {
      const { terms, objective } = solved(passengerProblem(line, '08:00', [closure], { allowance }));
      expect(operatorCost(problem, terms)).toBeLessThanOrEqual((1 + allowance) * baseline + 0.01);
      return objective;
    });
    expect(wide).toBeLessThan(none!);
  });

  test('Beijing 7: with no demand nobody is left behind, and a price on it leaves fewer', () => {
    expect(solved(passengerProblem(withJourneys(line, {}), '08:00', [closure]), 20).terms).toMatchObject({
      passengerDelay: 0,
      leftBehind: 0,
    });
    const [free, dear] = [0, 200].map(
      (leftBehind) => solved(passengerProblem(line, '08:00', [closure], { weights: { leftBehind } })).terms,
    );
    expect(dear!.leftBehind).toBeLessThan(free!.leftBehind);
  });

  test('is scored alike from the plan file', () => {
    const read = readPlanDocument(line, JSON.parse(JSON.stringify(best.document)));
    expect(evaluate(read.problem, read.plan).terms).toEqual(best.terms);
    expect(best.document.passengers!.demand).toBe('synthetic');
  });
});

describe('a rate of instructions', () => {
  const busy = shuttleLine({ turnAt: ['B', 'C', 'F', 'G'], interval: 180 });
  const problemWith = (instructionRate: number | null) =>
    passengerProblem(busy, '08:00', [blockage(busy, 'D..E', '08:00', '30m')], { instructionRate });
  const overdue = (problem: Problem, plan: Plan) =>
    callsOverdue(radioCalls(problem.situation, instructionsFor(problem, journeysOf(problem, plan))));

  test.each([1, 2])('of %i a minute is kept, with holds given together', (rate) => {
    const problem = problemWith(rate);
    const { document, plan, contingency, terms } = solved(problem, 80);
    const times = [
      ...new Map(document.instructions.map(({ call, deadline }) => [call, Date.parse(deadline) / 1000])).values(),
    ];
    expect(times.every((time, nth) => time >= at('08:00') && (nth < rate || time >= times[nth - rate]! + 60))).toBe(
      true,
    );
    expect([overdue(problem, plan), overdue(problem, contingency), terms.shortTurns > 0]).toEqual([0, 0, true]);
    expect(times.length).toBeLessThan(document.instructions.length);
  });

  test('is not kept by itself', () => {
    expect(overdue(problemWith(1), solved(problemWith(null), 80).plan)).toBeGreaterThan(0);
  });
});

describe('Dutch (c): an uncertain end', () => {
  const ending = (...clocks: string[]) => {
    const outlook = clocks.map((clock) => ({ end: at(clock), probability: 1 / clocks.length }));
    return passengerProblem(line, '08:00', [{ ...closure, outlook }]);
  };

  test('with one scenario, or several that are the same, gives the plan for a known end', () => {
    const known = solved(passengerProblem(line, '08:00', [closure]), 40).plan;
    expect([solved(ending('08:30'), 40).plan, solved(ending('08:30', '08:30', '08:30'), 40).plan]).toEqual([
      known,
      known,
    ]);
  });

  const problem = ending('08:15', '08:25', '08:50');
  const { solving, document } = solved(problem);
  const [part] = solving.parts;
  const hedge = new Hedge(part!, scenariosOf(problem.situation));
  const { outcomes } = hedge.weigh(part!.best)!;
  const plans = outcomes.map((outcome, nth) => hedge.futures[nth]!.bench.plan(outcome));

  test('has a plan for each end that can be driven, and they agree on all that is due before any news', () => {
    const early = ({ vehicles }: Plan) =>
      vehicles.map(({ runs }) =>
        runs
          .filter(({ departure }) => departure < at('08:15'))
          .map(({ serves, track, departure }) => ({ serves, track, departure })),
      );
    for (const [nth, plan] of plans.entries()) {
      expect(checkPlan(hedge.futures[nth]!.bench.traffic.problem, plan).violations).toEqual([]);
      expect(early(plan)).toEqual(early(solving.best()));
    }
    expect(plans[0]).not.toEqual(plans[2]);
    expect(document.uncertainty).toMatchObject({ sharedUntil: '2026-03-02T08:15:00+01:00', scenarios: { length: 3 } });
  });

  test('expects to cost no more than the plan for the expected end alone', () => {
    const [single] = solved({
      ...problem,
      situation: { ...problem.situation, settings: { ...problem.situation.settings, scenarios: 1 } },
    }).solving.parts;
    const expected = (costs: readonly { cost: number }[]) =>
      costs.reduce((sum, { cost }) => sum + cost / costs.length, 0);
    const alone = new Hedge(single!, scenariosOf(problem.situation)).weigh(single!.best)!.outcomes;
    expect(expected(outcomes)).toBeLessThanOrEqual(expected(alone));
  });

  test('expects to save something by not holding, if even the earliest end is far off', () => {
    expect(solved(ending('08:35', '08:50'), 60).document.uncertainty!.savedOverHolding).toBeGreaterThan(0);
  });

  test('costs no less, for any end, than the proven optimum for that end, and more for one of them', () => {
    const small = railwayFromGrid(
      `trip block A     B     C
       out  one   08:02 08:05 08:08
       back one   08:20 08:17 08:14
       in   two   08:08 08:05 08:02
       off  two   08:14 08:17 08:20`,
      { turnAt: ['B'] },
    );
    const outlook = ['08:06', '08:25'].map((clock) => ({ end: at(clock), probability: 0.5 }));
    const uncertain = problemAt(small, '08:00', [{ ...blockage(small, 'B..C', '08:03', '12m'), outlook }]);
    const [only] = solved(uncertain).solving.parts;
    const weighing = new Hedge(only!, scenariosOf(uncertain.situation));
    const regrets = weighing.weigh(only!.best)!.outcomes.map(({ cost }, nth) => {
      return cost - provenOptimum(weighing.futures[nth]!.bench.traffic.problem).objective;
    });
    expect([Math.min(...regrets) > -0.01, Math.max(...regrets) > 1]).toEqual([true, true]);
  });
});
