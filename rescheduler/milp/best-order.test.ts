import { expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { MEASURES } from '../../railway/measures.ts';
import { onlyWeights } from '../../railway/objective.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { DEFAULT_PLAN_SETTINGS } from '../../railway/plan/settings.ts';
import { Random } from '../../railway/random.ts';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { Budget } from '../budget.ts';
import { hold } from '../dispatch/hold.ts';
import { Optimiser } from '../search/optimiser.ts';
import { provenOptimum } from '../testing/proven.ts';
import { bestOrder } from './best-order.ts';
import { regionOf } from './region.ts';
import { Solver } from './solver.ts';

const solver = await Solver.load();
const settings = { ...DEFAULT_PLAN_SETTINGS, measuresOff: MEASURES.filter((measure) => measure !== 'reorder') };

/** Fast trains are held on their branch, and then meet slow ones on the trunk. */
function junction(duration: string) {
  const railway = railwayFromGrid(
    `trip   block  A         J         K         L
     slow1  slow1  08:05     08:10     08:15     08:20
     slow2  slow2  08:20     08:25     08:30     08:35
     slow3  slow3  08:35     08:40     08:45     08:50
     trip   block  B         J         K         L
     fast1  fast1  08:03:20  08:05:50  08:08:20  08:10:50
     fast2  fast2  08:18:20  08:20:50  08:23:20  08:25:50
     fast3  fast3  08:33:20  08:35:50  08:38:20  08:40:50`,
    { positions: { A: [0, 2], B: [0, -2], J: [2, 0], K: [5, 0], L: [8, 0] } },
  );
  const incidents = [blockage(railway, 'B..J', '08:00', duration)];
  const weights = onlyWeights({ delay: 1 });
  return problemOf(railway, situationAt(railway, at('08:00'), incidents, { until: at('09:00'), settings, weights }));
}

test.each(['22m', '37m'])('after %s, conflicts added only as they arise give the optimum of them all', (duration) => {
  const problem = junction(duration);
  const { bench, held } = hold(problem);
  const rows: number[] = [];
  const watched = {
    solve(programme, ...rest) {
      rows.push(programme.rowLower.length);
      return solver.solve(programme, ...rest);
    },
  };
  const region = regionOf(bench.traffic, held, new Random(1), Infinity)!;
  const { solution, bound } = bestOrder(bench, watched, held, region, new Budget({ work: 1e5 }), 1);

  expect(rows[0]).toBeLessThan(rows.at(-1)!);
  expect(checkPlan(problem, bench.plan(solution)).violations).toEqual([]);
  expect(solution.cost).toBeLessThan(held.cost);
  expect([solution.cost, bound]).toEqual(Array(2).fill(provenOptimum(problem).objective));
});

test('after a region that gains nothing, the next is larger if it was solved in time, and smaller if not', () => {
  const line = shuttleLine({ stations: 'ABCDEFGHIJKLMNOP', interval: 180 });
  const incidents = [blockage(line, 'G..H', '08:00', '30m')];
  const { bench, held } = hold(problemOf(line, situationAt(line, at('08:00'), incidents, { settings })));
  function columnsIfSolvesTake(work: number): number[] {
    const columns: number[] = [];
    const fruitless = {
      solve(programme, budget) {
        columns.push(programme.cost.length);
        budget.spend(work);
        return null;
      },
    };
    const searching = { random: new Random(2), solver: fruitless, pause: () => undefined };
    new Optimiser(bench, held, searching).run(new Budget({ work: 200 }), 1);
    return columns;
  }
  const [quick, slow] = [columnsIfSolvesTake(0), columnsIfSolvesTake(10)];

  expect(quick[0]).toBe(slow[0]);
  expect(quick[1]).toBeGreaterThan(quick[0]!);
  expect(slow[1]).toBeLessThan(slow[0]!);
});
