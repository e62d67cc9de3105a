import fc from 'fast-check';
import { expect, test } from 'vitest';
import { situationAt } from '../plan/booked.ts';
import type { Plan } from '../plan/plan.ts';
import { problemOf } from '../plan/problem.ts';
import { at, shuttleLine } from '../testing/lines.ts';
import { Draft, problemAt, timetablePlan, turnedShort } from '../testing/plans.ts';
import { checkPlan } from './check.ts';
import { evaluate } from './evaluate.ts';

const SEEDED = { seed: 1, numRuns: 40 };

test('any regular timetable, at any second, passes and scores nothing', () => {
  const line = fc.record({
    interval: fc.integer({ min: 60, max: 900 }),
    run: fc.integer({ min: 20, max: 200 }),
    dwell: fc.integer({ min: 0, max: 90 }),
  });
  const holds = fc.property(line, fc.integer({ min: at('06:50'), max: at('08:20') }), (options, now) => {
    const railway = shuttleLine({ ...options, stations: 'ABCD', last: '08:00' });
    const problem = problemOf(railway, situationAt(railway, now, [], { until: now + 1200 }));
    const plan = timetablePlan(problem);
    expect(checkPlan(problem, plan)).toEqual({ violations: [], inherited: [] });
    expect(evaluate(problem, plan).objective).toBe(0);
  });
  fc.assert(holds, SEEDED);
});

test('the sweep finds a headway broken just when comparing every pair does', () => {
  const problem = problemAt(shuttleLine({ stations: 'AB', first: '08:00', last: '08:25', run: 120 }), '07:50');
  const trips = [...problem.trips.values()].map(({ id }) => id).filter((id) => id.startsWith('A'));
  const delays = fc.array(fc.integer({ min: 0, max: 400 }), { minLength: trips.length, maxLength: trips.length });
  const agrees = fc.property(delays, (seconds) => {
    const draft = trips.reduce((each, trip, index) => each.shift(trip, 'A', seconds[index]!), new Draft(problem));
    const times = trips.map((trip) => draft.run(trip, 'B').departure);
    const tooClose = times.some((one, index) => times.slice(index + 1).some((other) => Math.abs(one - other) < 90));
    expect(checkPlan(problem, draft.plan).violations.some(({ rule }) => rule === 'headway')).toBe(tooClose);
  });
  fc.assert(agrees, { ...SEEDED, numRuns: 200 });
});

test('no nonsense in a plan makes the checker or the evaluator throw', () => {
  const { problem, plan } = turnedShort();
  const index = fc.oneof(fc.integer({ min: -1, max: 8 }), fc.double());
  const time = fc.oneof({ weight: 9, arbitrary: fc.integer({ min: at('07:55'), max: at('08:30') }) }, fc.double());
  const serves = fc.record({ trip: fc.constantFrom(...problem.trips.keys(), '__proto__'), call: index });
  const edit = fc.record(
    {
      from: index,
      to: index,
      track: index,
      departure: time,
      arrival: time,
      fromPlatform: fc.option(index),
      platform: fc.option(index),
      stabledAt: fc.option(time),
      serves: fc.option(serves),
    },
    { requiredKeys: [] },
  );
  const run = fc.tuple(fc.constantFrom(...plan.vehicles.flatMap(({ runs }) => runs)), fc.option(edit, { freq: 2 }));
  const id = fc.constantFrom(...plan.vehicles.map((working) => working.id), '__proto__');
  const runs = fc.array(
    run.map(([sound, changes]) => ({ ...sound, ...changes })),
    { maxLength: 4 },
  );
  const working = fc.record({ id, stabledAt: fc.option(time, { freq: 2 }), runs, resumes: fc.option(id) });
  const survives = fc.property(fc.array(working, { maxLength: 4 }), (vehicles) => {
    const nonsense = { vehicles } as unknown as Plan;
    for (const { message } of checkPlan(problem, nonsense).violations) expect(message).not.toMatch(/undefined|NaN/);
    expect(evaluate(problem, nonsense).terms.cancelledRuns).toBeGreaterThanOrEqual(0);
  });
  fc.assert(survives, { ...SEEDED, numRuns: 3000 });
});

test('a pile-up gives a message for each train, not for each pair', () => {
  const problem = problemAt(shuttleLine({ stations: 'AB', first: '06:00', interval: 120 }), '05:50');
  const vehicles = timetablePlan(problem).vehicles.map((working) => ({
    ...working,
    runs: working.runs.map((run) => ({ ...run, departure: at('09:00'), arrival: at('09:02') })),
  }));
  const headways = checkPlan(problem, { vehicles }).violations.filter(({ rule }) => rule === 'headway');
  expect(headways.length).toBeGreaterThan(100);
  expect(headways.length).toBeLessThan(vehicles.flatMap(({ runs }) => runs).length);
});
