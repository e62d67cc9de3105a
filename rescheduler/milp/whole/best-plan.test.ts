import { describe, expect, test } from 'vitest';
import { type Measure, MEASURES } from '../../../railway/measures.ts';
import { journeysOf } from '../../../railway/plan/journeys.ts';
import { measuresUsed } from '../../../railway/plan/measures-used.ts';
import { Random } from '../../../railway/random.ts';
import { Solving } from '../../solve.ts';
import { exhaustiveOptimum } from '../../testing/exhaustive.ts';
import { provenOptimum } from '../../testing/proven.ts';
import {
  CUT_TWICE,
  FULL_STABLING,
  OVERTAKING,
  problemFor,
  type TinyCase,
  tinyCase,
  without,
} from '../../testing/tiny-cases.ts';
import { Solver } from '../solver.ts';

const solver = await Solver.load();
/** Going out of turn is priced, not forbidden, and running early is not modelled. */
const SWITCHES = MEASURES.filter((measure) => measure !== 'retime' && measure !== 'reorder');
/** Some that exhaustive search is quick on. */
const SEEDS = [26, 27, 31, 32, 34, 36, 39, 40, 41, 48, 49, 51, 53, 55, 63, 66, 99, 102, 104, 110];
const SAMPLE = [OVERTAKING, CUT_TWICE, FULL_STABLING, ...SEEDS.map((seed) => tinyCase(seed, 4))];

/** Gives the measures that the optimum uses. */
function expectExhaustiveOptimum(tiny: TinyCase): Measure[] {
  const problem = problemFor(tiny);
  const { objective, plan } = provenOptimum(problem);
  expect(exhaustiveOptimum(problem, objective + 0.01)?.objective, JSON.stringify(tiny)).toBeCloseTo(objective, 2);
  return measuresUsed(problem, journeysOf(problem, plan)).map(({ measure }) => measure);
}

test('its optimum is that of exhaustive search, and some optimum uses each measure', { timeout: 120_000 }, () => {
  const used = new Set(SAMPLE.flatMap(expectExhaustiveOptimum));
  expect(used).toEqual(new Set([...SWITCHES, 'reorder']));
});

test.each<[Measure, TinyCase]>([
  ['change-platform', OVERTAKING],
  ['shuttle', CUT_TWICE],
  ['cancel', tinyCase(49, 4)],
  ['turn-short', tinyCase(32, 4)],
  ['single-line', tinyCase(48, 4)],
  ['skip-stop', tinyCase(110, 4)],
  ['add-stop', tinyCase(34, 4)],
  ['swap-duties', tinyCase(39, 4)],
  ['empty-run', tinyCase(46, 4)],
  ['depot-return', tinyCase(26, 4)],
  ['reserve', tinyCase(40, 4)],
])('with %s off it does worse, and still as well as exhaustive search', { timeout: 60_000 }, (measure, tiny) => {
  const restricted = without(tiny, [measure]);
  expectExhaustiveOptimum(restricted);
  expect(provenOptimum(problemFor(restricted)).objective).toBeGreaterThan(provenOptimum(problemFor(tiny)).objective);
});

test.each([
  { kind: 'slow-stretch', between: ['C', 'D'], runTime: '4m' },
  { kind: 'station-dwell', station: 'C', dwell: '3m' },
  { kind: 'failed-train', train: 'far' },
])('a $kind costs it just what it costs exhaustive search', (incident) => {
  const tiny = { ...OVERTAKING, incidents: [incident] };
  expectExhaustiveOptimum(tiny);
  expect(provenOptimum(problemFor(tiny)).objective).toBeGreaterThan(provenOptimum(problemFor(OVERTAKING)).objective);
});

test('a train waits for a closed station to reopen, or runs through it, whichever costs less', () => {
  const skipsAt = (skippedStops: number): number => {
    const incidents = [{ kind: 'closed-station', station: 'C' }];
    return provenOptimum(problemFor({ ...OVERTAKING, incidents, weights: { skippedStops } })).terms.skippedStops;
  };
  expect([skipsAt(1), skipsAt(100)]).toEqual([1, 0]);
});

test('allowing one more measure never makes the optimum worse', { timeout: 120_000 }, () => {
  const random = new Random(1);
  let gains = 0;
  for (const tiny of SAMPLE) {
    let off = SWITCHES.filter(() => random.next() < 0.4);
    let last = provenOptimum(problemFor(without(tiny, off))).objective;
    for (let round = 0; round < 2; round++) {
      const allowed = random.pick(off);
      off = off.filter((measure) => measure !== allowed);
      const { objective } = provenOptimum(problemFor(without(tiny, off)));
      expect(objective).toBeLessThanOrEqual(last);
      gains += Number(objective < last);
      last = objective;
    }
  }
  expect(gains).toBeGreaterThanOrEqual(3);
});

describe('the optimiser', () => {
  function optimised(tiny: TinyCase, work = 5000) {
    const solving = new Solving(problemFor(tiny));
    const bound = solving.optimise(solver, { work }, 1, () => undefined);
    return { bound, cost: solving.cost, plan: solving.best() };
  }

  test('proves the optimum of a small problem, with the same plan each time', () => {
    const found = optimised(CUT_TWICE);
    expect(found.bound).toBe(found.cost);
    expect(found.cost).toBeCloseTo(provenOptimum(problemFor(CUT_TWICE)).objective, 2);
    expect(optimised(CUT_TWICE)).toEqual(found);
  });

  test('gives a bound short of its plan where a cost is left out of the model', () => {
    const { bound, cost } = optimised({ ...OVERTAKING, weights: { headwayExcess: 1 } }, 2000);
    expect(bound).toBeCloseTo(provenOptimum(problemFor(OVERTAKING)).objective, 2);
    expect(bound).toBeLessThan(cost);
  });

  test.each<[string, TinyCase, number]>([
    ['trains may run early', { ...OVERTAKING, rules: { earlyAllowance: 30 } }, 1000],
    ['lost stops have a price', { ...OVERTAKING, weights: { lostStops: 1 } }, 1000],
    ['the limit is too short', OVERTAKING, 10],
  ])('gives no bound if %s', (_, tiny, work) => {
    expect(optimised(tiny, work).bound).toBeNull();
  });
});
