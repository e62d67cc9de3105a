import { expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { Random } from '../../railway/random.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { hold } from '../dispatch/hold.ts';
import { Annealer } from './annealer.ts';
import { changeBetween, changed, partsOfChange } from './change.ts';
import { deal } from './deal.ts';
import { kitFor } from './kit.ts';

/** Each pair of trains that meets the blockage can turn and exchange its work, whatever the other pairs do. */
function blockedFor(duration: string) {
  const line = shuttleLine({ turnAt: ['C', 'F'], interval: 1200, last: '13:00' });
  const incidents = [blockage(line, 'D..E', '07:30', duration)];
  const problem = problemOf(line, situationAt(line, at('07:30'), incidents, { until: at('13:00') }));
  const { bench, held } = hold(problem);
  const dealt = deal(kitFor(bench, new Random(1)), held, null).solution!;
  const turnsIn = (solution) => partsOfChange(bench.traffic.steps, changeBetween(bench.traffic.steps, held, solution));
  return { problem, bench, held, dealt, turnsIn };
}

test.each(['2h', '4h'])('one pair of turns is rolled on through a blockage of %s, for two moves a pair', (duration) => {
  const { problem, bench, held, dealt, turnsIn } = blockedFor(duration);
  const turns = turnsIn(dealt);
  const annealer = new Annealer(kitFor(bench, new Random(1)), held);
  annealer.offerPiecesOf(bench.dispatch(changed(held.orders, turns[0]!))!);
  let work = 0;
  while (annealer.hasOffers) work += annealer.step(0);

  expect(turns.length).toBeGreaterThan(4);
  expect(turnsIn(annealer.solution)).toEqual(turns);
  expect(work).toBeLessThanOrEqual(2 * turns.length);
  expect(checkPlan(problem, bench.plan(annealer.solution)).violations).toEqual([]);
});

test("timing only a move's own vehicles, from where their paths part, gives the change in timing them all", () => {
  const { bench, held, dealt, turnsIn } = blockedFor('2h');
  const { freeRun } = kitFor(bench, new Random(1));
  const everyVehicle = [...Array(bench.traffic.vehicles).keys()];
  freeRun.wariness = 0;
  let known = held;
  for (const turn of turnsIn(dealt)) {
    const orders = changed(known.orders, turn);
    const own = [...new Set(turn.links.map(({ step }) => known.vehicleOf[step]!))];
    const whole = freeRun.ofVehicles(orders, everyVehicle) - freeRun.ofVehicles(known.orders, everyVehicle);
    expect([own.length, whole < 0]).toEqual([2, true]);
    expect(freeRun.change(known, orders.next, own)).toBeCloseTo(whole, 5);
    known = bench.dispatch(orders)!;
  }
  expect(known.cost).toBe(dealt.cost);
});
