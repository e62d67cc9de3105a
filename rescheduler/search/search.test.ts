import { randomUUID } from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { Random } from '../../railway/random.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { NONE } from '../../railway/traffic/step.ts';
import { pagesOf } from '../dispatch/contingency.ts';
import { hold } from '../dispatch/hold.ts';
import { Peers } from '../peers.ts';
import { cheapest } from '../workbench.ts';
import { CANCELLED, changeBetween, changed, fits, linkOf, partsOfChange } from './change.ts';
import { deal } from './deal.ts';
import { Episodes } from './episodes.ts';
import { kitFor } from './kit.ts';
import { Pattern } from './pattern.ts';
import { extentOf, Reach } from './reach.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const problem = problemOf(
  line,
  situationAt(line, at('07:00'), [blockage(line, 'D..E', '07:00', '40m')], { until: at('11:00') }),
);
const { bench, held } = hold(problem);
const { steps } = bench.traffic;
const dealt = deal(kitFor(bench, new Random(1)), held, null).solution!;
const linksOf = (solution) => steps.map(({ id }) => linkOf(solution, id));

test('one deal turns the trains of a blocked line, at least as well as the playbook', () => {
  const plan = bench.plan(dealt);
  expect(checkPlan(problem, plan).violations).toEqual([]);
  expect(evaluate(problem, plan).terms).toMatchObject({ misplacedVehicles: 0, lateAtEnd: 0 });
  expect(dealt.cost).toBeLessThanOrEqual(cheapest(...pagesOf(bench, held).map(({ solution }) => solution))!.cost);
});

describe('the pieces of a change', () => {
  const pieces = partsOfChange(steps, changeBetween(steps, held, dealt));

  test('each leave every duty its vehicle, and together make the whole', () => {
    expect(pieces.length).toBeGreaterThan(1);
    for (const piece of pieces) {
      const solution = bench.dispatch(changed(held.orders, piece))!;
      expect(steps.filter(({ id, kind }) => kind === 'handover' && solution.vehicleOf[id] === NONE)).toEqual([]);
      expect(fits(solution, piece)).toBe(piece.links.length === 0);
    }
    expect(linksOf(bench.dispatch(pieces.reduce(changed, held.orders)))).toEqual(linksOf(dealt));
  });

  test('can be made to the next trains of their kind, one interval later', () => {
    const piece = pieces.find(({ links }) => links.some(({ to }) => to === CANCELLED))!;
    const later = new Pattern(bench.traffic).shifted(piece, 1)!;
    const lags = later.links.map(
      ({ step }, nth) => steps[step]!.dueArrival - steps[piece.links[nth]!.step]!.dueArrival,
    );
    expect(new Set(lags)).toEqual(new Set([300]));
    expect(later.links.map(({ step }) => steps[step]!.to)).toEqual(piece.links.map(({ step }) => steps[step]!.to));
    expect(new Pattern(bench.traffic).shifted(piece, 1000)).toBeNull();
  });

  test('are taken from a worse solution, where they help', () => {
    const made = (some) => bench.dispatch(some.reduce(changed, held.orders))!;
    const [one, other] = [made(pieces.slice(0, 1)), made(pieces.slice(1))];
    const episodes = new Episodes(kitFor(bench, new Random(1)), one);
    episodes.learnFrom(other);
    for (let left = pieces.length; left > 0; left--) episodes.step('polishing');
    expect(episodes.best.cost).toBeLessThan(Math.min(one.cost, other.cost));
  });
});

test('a reach leaves out the hours after the trouble, and what is found in it holds for the whole', () => {
  const reach = new Reach(bench, extentOf(bench, dealt));
  expect(reach.bench.traffic.steps.length).toBeLessThan(0.6 * steps.length);
  const within = reach.narrowed(dealt.orders)!;
  const whole = reach.widened(within)!;
  expect([within.cost, whole.cost, linksOf(whole)]).toEqual([dealt.cost, dealt.cost, linksOf(dealt)]);
});

test('threads hear of each other once a second, part by part', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  const name = randomUUID();
  const [one, other] = [new Peers(name), new Peers(name)];
  onTestFinished(() => void [one.close(), other.close(), vi.useRealTimers()]);
  expect([one.compare(0, dealt), other.compare(0, held)]).toEqual([undefined, undefined]);
  vi.advanceTimersByTime(1000);
  one.compare(0, dealt);
  expect([other.compare(0, held), one.compare(1, dealt)]).toEqual([dealt.orders, undefined]);
});
