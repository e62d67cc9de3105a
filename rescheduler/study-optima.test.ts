import { describe, expect, test } from 'vitest';
import { evaluate } from '../railway/check/evaluate.ts';
import { OBJECTIVES, type Weights } from '../railway/objective.ts';
import type { Pin } from '../railway/pin.ts';
import { runsOf, sameCall } from '../railway/plan/legs.ts';
import type { Plan } from '../railway/plan/plan.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { Random } from '../railway/random.ts';
import type { CallRef } from '../railway/timetable/timetable.ts';
import { pagesOf } from './dispatch/contingency.ts';
import { hold } from './dispatch/hold.ts';
import { Annealer } from './search/annealer.ts';
import { kitFor } from './search/kit.ts';
import { provenOptimum } from './testing/proven.ts';
import { CUT_TWICE, problemFor, type TinyCase, tinyCase, without } from './testing/tiny-cases.ts';

// What the studies' models imply of their optima, on cases small enough for those to be proven.

const SLOW = { timeout: 60_000 };
const optimumOf = (tiny: TinyCase) => provenOptimum(problemFor(tiny));
const objectiveOf = (tiny: TinyCase): number => optimumOf(tiny).objective;
const weighing = (tiny: TinyCase, weights: Partial<Weights>): TinyCase => ({
  ...tiny,
  weights: { ...tiny.weights, ...weights },
});

function casesWith(weights: Weights, seeds: number[], delayLimit: number | null = null): TinyCase[] {
  return seeds.map((seed) => ({ ...tinyCase(seed, 4), bothWays: false, weights, settings: { delayLimit } }));
}

/** No row rises from one figure to the next, and at least one falls. */
function expectFalling(rows: number[][]): void {
  for (const row of rows) expect(row).toEqual(row.toSorted((a, b) => b - a));
  expect(rows.filter((row) => row.at(-1)! < row[0]!)).not.toEqual([]);
}

describe('Vienna U6', SLOW, () => {
  const cases = casesWith(OBJECTIVES['vienna-u6'].weights, [32, 33, 40, 103], 300);

  test('a reserve never worsens the optimum', () => {
    expectFalling(cases.map((tiny) => [[], ['A']].map((reservesAt) => objectiveOf({ ...tiny, reservesAt }))));
  });

  test('nor does a turning place', () => {
    const added = ({ turnAt }: TinyCase): string[][] => turnAt.map((_, last) => turnAt.slice(0, last + 1));
    expectFalling(cases.map((tiny) => [[], ...added(tiny)].map((turnAt) => objectiveOf({ ...tiny, turnAt }))));
  });

  test('nor does a higher delay limit', () => {
    const limits = [120, 600, 1800];
    expectFalling(cases.map((tiny) => limits.map((delayLimit) => objectiveOf({ ...tiny, settings: { delayLimit } }))));
  });

  test('dearer short turns are never more', () => {
    const turnsAt = (tiny: TinyCase, shortTurns: number) => optimumOf(weighing(tiny, { shortTurns })).terms.shortTurns;
    expectFalling(cases.map((tiny) => [0.01, 1, 50].map((price) => turnsAt(tiny, price))));
  });
});

describe('Beijing Line 7', SLOW, () => {
  // The MILP bounds these two terms only by zero, so with them no optimum could be proven.
  const weights = { ...OBJECTIVES['beijing-line-7'].weights, earliness: 0, headwayDeviation: 0 };
  const cases = casesWith(weights, [33, 36, 44, 68]);

  test('the optimum is never worse than holding, contingency or the local search', () => {
    const rows = cases.flatMap((tiny) => {
      const problem = problemFor(tiny);
      const { bench, held } = hold(problem);
      const annealer = new Annealer(kitFor(bench, new Random(1)), held);
      for (let move = 0; move < 300; move++) annealer.step(0);
      const { objective } = provenOptimum(problem);
      const rivals = [held, ...pagesOf(bench, held).map(({ solution }) => solution), annealer.solution];
      return rivals.map((rival) => [evaluate(problem, bench.plan(rival)).objective, objective]);
    });
    expectFalling(rows);
  });

  test('dearer cancellations are never more', () => {
    const lostAt = (tiny: TinyCase, cancelledSegments: number) =>
      optimumOf(weighing(tiny, { cancelledSegments })).terms.cancelledSegments;
    expectFalling(cases.map((tiny) => [0.01, 0.2, 5].map((price) => lostAt(tiny, price))));
  });

  test('forbidding them never improves the optimum', () => {
    expectFalling(cases.map((tiny) => [without(tiny, ['cancel']), tiny].map(objectiveOf)));
  });
});

describe('the Dutch network', SLOW, () => {
  const { weights } = OBJECTIVES['dutch-network'];

  test('flexible stopping, and then flexible turning, never worsen the optimum', () => {
    const options = [['skip-stop', 'add-stop', 'turn-short'], ['turn-short'], []] as const;
    const rows = casesWith(weights, [33, 38, 102, 110]).map((tiny) =>
      options.map((off) => objectiveOf(without(tiny, off))),
    );
    expectFalling(rows.map((row) => row.slice(0, 2)));
    expectFalling(rows.map((row) => row.slice(1)));
  });

  test('two blockages planned together do no worse than in turn, and only then can a cancelled run be restored', () => {
    const both: TinyCase = {
      ...CUT_TWICE,
      grid: `trip  A      B            C            D
             east  08:01  08:03/08:04  08:06/08:07  08:09
             west  08:09  08:06/08:07  08:03/08:04  08:01`,
      blockages: [
        { between: ['B', 'C'], tracks: 'all', after: 0, minutes: 15 },
        { between: ['A', 'B'], tracks: 'all', after: 0, minutes: 15 },
      ],
      weights: { ...CUT_TWICE.weights, cancelledRuns: 17, misplacedVehicles: 100 },
    };
    const first = problemFor({ ...both, blockages: both.blockages.slice(0, 1) });
    const cancelled = cancelledIn(first, provenOptimum(first).plan);
    const pins: Pin[] = [{ id: 'announced', decision: 'run', must: false, ifRun: true, runs: cancelled }];
    const [inTurn, together] = [optimumOf({ ...both, settings: { pins } }), optimumOf(both)];
    expect(together.objective).toBeLessThan(inTurn.objective);
    expect(cancelled.filter((run) => serves(inTurn.plan, run))).toEqual([]);
    expect(cancelled.filter((run) => serves(together.plan, run))).toHaveLength(2);
  });
});

function serves(plan: Plan, call: CallRef): boolean {
  return plan.vehicles.some(({ runs }) => runs.some((run) => sameCall(run.serves, call)));
}

function cancelledIn({ situation }: Problem, plan: Plan): CallRef[] {
  return situation.vehicles.flatMap(({ booked }) => runsOf(booked)).filter((call) => !serves(plan, call));
}
