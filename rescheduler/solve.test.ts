import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkPlan } from '../railway/check/check.ts';
import { evaluate } from '../railway/check/evaluate.ts';
import type { Incident } from '../railway/incident.ts';
import { situationAt } from '../railway/plan/booked.ts';
import type { Plan, Run } from '../railway/plan/plan.ts';
import { problemOf } from '../railway/plan/problem.ts';
import type { Problem } from '../railway/plan/situation.ts';
import type { Railway } from '../railway/railway.ts';
import { at, clockOf, railwayFromGrid, shuttleLine, TEST_DATE } from '../railway/testing/lines.ts';
import { blockage, reported } from '../railway/testing/plans.ts';
import { Solver } from './milp/solver.ts';
import { Solving } from './solve.ts';

const solver = await Solver.load();
const line = shuttleLine({ turnAt: ['C', 'F'] });

const problemOn = (railway: Railway, clock: string, ...incidents: Incident[]): Problem =>
  problemOf(railway, situationAt(railway, at(clock), incidents));

function solve(problem: Problem, work: number, seed = 1) {
  const solving = new Solving(problem);
  const [hold, contingency] = [solving.hold(), solving.contingency()];
  const bound = solving.optimise(solver, { work }, seed, () => undefined);
  const plans = { hold, contingency, optimise: solving.best() };
  for (const plan of Object.values(plans)) expect(checkPlan(problem, plan).violations).toEqual([]);
  return { ...plans, bound, cost: solving.cost, score: (plan: Plan) => evaluate(problem, plan) };
}

/** The places between the termini where a vehicle goes back the way that it came. */
function shortTurns({ network }: Problem, plan: Plan): string[] {
  const places = plan.vehicles.flatMap(({ runs }) => runs.filter((run, n) => runs[n + 1]?.to === run.from));
  return [...new Set(places.map(({ to }) => network.places[to]!.id))].filter((id) => !'AH'.includes(id)).sort();
}

describe('with the middle of a metro line blocked for 40 minutes', () => {
  const problem = problemOn(line, '08:00', blockage(line, 'D..E', '08:00', '40m'));
  const { hold, contingency, optimise, score } = solve(problem, 600);

  test('hold keeps every vehicle on its own work, and sends the first train on as the line opens', () => {
    expect(score(hold).terms).toMatchObject({ cancelledRuns: 0, shortTurns: 0, changes: 0 });
    const closed = problem.situation.incidents[0]!.tracks;
    const entries = hold.vehicles.flatMap(({ runs }) => runs.filter(({ track }) => closed.includes(track)));
    expect(Math.min(...entries.map(({ departure }) => departure))).toBe(at('08:40'));
  });

  test('contingency turns trains at the nearest places on both sides', () => {
    expect(shortTurns(problem, contingency)).toEqual(['C', 'F']);
    expect(score(contingency).objective).toBeLessThan(score(hold).objective);
  });

  test('optimise does better still, and has a vehicle for every duty at the end', () => {
    expect(score(optimise).objective).toBeLessThan(score(contingency).objective);
    expect(score(optimise).terms.misplacedVehicles).toBe(0);
  });

  test('one seed and one limit of work give one plan', () => {
    expect(solve(problem, 600).optimise).toEqual(optimise);
  });
});

test('contingency turns trains back short of one that has failed', () => {
  const problem = problemOn(line, '08:02', reported(line, '08:02', '40m', { kind: 'failed-train', train: 'A0755' }));
  const { hold, contingency, score } = solve(problem, 1);
  expect(shortTurns(problem, contingency)).toContain('C');
  expect(score(contingency).objective).toBeLessThan(score(hold).objective / 2);
});

test('a short blockage is waited out', () => {
  const problem = problemOn(line, '08:00', blockage(line, 'D..E', '08:00', '3m'));
  const { hold, contingency, optimise, score } = solve(problem, 200);
  expect(contingency).toEqual(hold);
  expect(score(optimise).terms.cancelledRuns).toBe(0);
});

test('at a junction, a train that is free to run goes ahead of one that was booked first and is blocked', () => {
  const railway = railwayFromGrid(
    `trip   A      J            K
     first  08:00  08:04/08:05  08:09
     trip   B      J            K
     second 08:04  08:08/08:09  08:13`,
    { positions: { A: [0, 2], B: [0, -2], J: [2, 0], K: [5, 0] } },
  );
  const { optimise, score } = solve(problemOn(railway, '07:59', blockage(railway, 'A..J', '07:59', '15m')), 100);
  const arrivals = optimise.vehicles.map(({ runs }) => runs.at(-1)!.arrival).sort();
  expect(arrivals).toEqual([at('08:13'), at('08:22:30')]);
  expect(score(optimise).terms.cancelledRuns).toBe(0);
});

test('on any line, with any incidents, every policy passes the checker, and the search reckons the cost as the evaluator does', () => {
  const stations = 'ABCDEFGH';
  const trouble = fc.record({
    kind: fc.constantFrom('blockage', 'failed-train', 'slow-stretch', 'station-dwell', 'train-dwell', 'late-start'),
    from: fc.nat(6),
    sections: fc.integer({ min: 1, max: 3 }),
    after: fc.nat(900),
    minutes: fc.integer({ min: 2, max: 50 }),
  });
  const cases = fc.record({
    mode: fc.constantFrom('metro', 'rail'),
    interval: fc.constantFrom(240, 300, 450, 600),
    turnAt: fc.subarray([...'BCDEFG']),
    now: fc.integer({ min: 7 * 3600, max: 10.5 * 3600 }),
    troubles: fc.array(trouble, { minLength: 1, maxLength: 3 }),
  });
  const property = fc.property(cases, ({ now, troubles, ...options }) => {
    const railway = shuttleLine(options);
    const incidents = troubles.map(({ kind, from, sections, after, minutes }) => {
      const between = [stations[from], stations[Math.min(7, from + sections)]];
      const trip = railway.timetable
        .day(TEST_DATE)
        .trips.findLast(({ calls }) => calls[0]!.departure <= at(clockOf(now + after)))!.id;
      const station = stations[Math.max(1, from)];
      const fields = {
        blockage: { between },
        'failed-train': { train: trip },
        'slow-stretch': { between, runTime: `${4 * sections}m` },
        'station-dwell': { station, dwell: `${2 * sections}m` },
        'train-dwell': { station, trip },
        'late-start': { trip },
      }[kind];
      return reported(railway, clockOf(now + after), `${minutes}m`, { kind, ...fields });
    });
    const { hold, contingency, optimise, cost, score } = solve(problemOn(railway, clockOf(now), ...incidents), 100);
    const { objective } = score(optimise);
    expect(cost).toBeCloseTo(objective, 1);
    expect(objective).toBeLessThanOrEqual(Math.min(score(hold).objective, score(contingency).objective));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

describe('a plan that must first be approved', () => {
  const APPROVAL = 120;
  const awaiting = (clock: string): Problem => {
    const situation = situationAt(line, at(clock), [blockage(line, 'D..E', clock, '40m')]);
    const settings = { ...situation.settings, leadTime: line.rules.leadTime + APPROVAL };
    return problemOf(line, { ...situation, settings });
  };

  test.each(['08:00', '08:01', '08:02', '08:03', '08:04'])(
    'at %s, does not count on holding a train meanwhile',
    (clock) => {
      const problem = awaiting(clock);
      const { hold, contingency, optimise, score } = solve(problem, 100);
      const meanwhile = hold.vehicles.map(({ runs }) =>
        runs.filter(({ departure }) => departure < at(clock) + APPROVAL),
      );
      const made = ({ serves, track }: Run) => [serves, track];
      expect(meanwhile.flat().length).toBeGreaterThan(0);
      for (const { vehicles } of [contingency, optimise]) {
        const first = vehicles.map(({ runs }, vehicle) => runs.slice(0, meanwhile[vehicle]!.length).map(made));
        expect(first).toEqual(meanwhile.map((runs) => runs.map(made)));
      }
      expect(score(optimise).objective).toBeLessThan(score(hold).objective);
    },
  );
});
