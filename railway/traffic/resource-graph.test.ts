import { describe, expect, test } from 'vitest';
import { checkPlan } from '../check/check.ts';
import type { Plan } from '../plan/plan.ts';
import { at, railwayFromGrid } from '../testing/lines.ts';
import { blockage, fourStations, problemAt, reported, timetablePlan } from '../testing/plans.ts';
import { retimePlan } from './retime.ts';

const line = fourStations();
const runsOf = (plan: Plan, trip: string) =>
  plan.vehicles.flatMap(({ runs }) => runs).filter(({ serves }) => serves!.trip.endsWith(` ${trip}`));
const timesOf = (plan: Plan, trip: string) => runsOf(plan, trip).flatMap((run) => [run.departure, run.arrival]);

describe('the timing pass', () => {
  test('gives the timetable when nothing is wrong', () => {
    const problem = problemAt(line, '08:01');
    const booked = timetablePlan(problem);
    const plan = retimePlan(problem, booked)!;
    for (const trip of ['east1', 'west2', 'east3']) expect(timesOf(plan, trip)).toEqual(timesOf(booked, trip));
  });

  test('holds a train for a closed track, and then cuts its dwells and its turn to the least', () => {
    const problem = problemAt(line, '08:01', [blockage(line, 'B..C', '08:01', '9m')]);
    const plan = retimePlan(problem, timetablePlan(problem))!;
    const clocks = ['08:00', '08:02', '08:10', '08:12', '08:12:30', '08:14:30'];
    expect(timesOf(plan, 'east1')).toEqual(clocks.map(at));
    expect(timesOf(plan, 'west2')[0]).toBe(at('08:16:30'));
    expect(checkPlan(problem, plan).violations).toEqual([]);
  });

  test('keeps a metro train at its platform until the next one will be free for it', () => {
    const problem = problemAt(line, '08:01', [blockage(line, 'B..C', '08:01', '19m')]);
    const [leaves, arrives] = timesOf(retimePlan(problem, timetablePlan(problem))!, 'east3');
    // The train ahead leaves B at 08:20. A run of two minutes may take three.
    expect([leaves, arrives]).toEqual([at('08:17:30'), at('08:20:30')]);
  });

  test.each([
    ['30m', { kind: 'slow-stretch', between: ['B', 'C'], runTime: '6m' }, ['08:10', '08:16', '08:16:30']],
    // It speeds up once the incident is over, and is never slower than if it had waited for that.
    ['4m', { kind: 'slow-stretch', between: ['B', 'C'], runTime: '6m' }, ['08:10', '08:13', '08:13:30']],
    ['30m', { kind: 'station-dwell', station: 'B', dwell: '4m' }, ['08:13', '08:15', '08:15:30']],
    ['4m', { kind: 'station-dwell', station: 'B', dwell: '4m' }, ['08:11', '08:13', '08:13:30']],
    ['5m', { kind: 'train-dwell', station: 'B', trip: 'east3' }, ['08:14', '08:16', '08:16:30']],
    ['5m', { kind: 'late-start', trip: 'east3' }, ['08:14:30', '08:16:30', '08:17']],
    ['5m', { kind: 'failed-train', train: 'east3' }, ['08:14:30', '08:16:30', '08:17']],
  ])('for %s from 08:07, allows for %j', (duration, fields, clocks) => {
    const problem = problemAt(line, '08:07', [reported(line, '08:07', duration, fields)]);
    const plan = retimePlan(problem, timetablePlan(problem))!;
    expect(timesOf(plan, 'east3').slice(2, 5)).toEqual(clocks.map(at));
    expect(checkPlan(problem, plan).violations).toEqual([]);
  });

  test('reports an order that cannot be driven', () => {
    const pair = railwayFromGrid('trip A B C\n first 08:00 08:02/08:03 08:05\n second 08:04 08:06/08:07 08:09');
    const problem = problemAt(pair, '07:59');
    const booked = timetablePlan(problem);
    const [, onward] = runsOf(booked, 'first');
    // The first train takes B's one platform, and yet is to leave it behind the second.
    const late = { ...onward!, departure: at('08:20'), arrival: at('08:22') };
    const vehicles = booked.vehicles.map((working) => ({
      ...working,
      runs: working.runs.map((run) => (run === onward ? late : run)),
    }));
    expect(retimePlan(problem, { vehicles })).toBeNull();
  });
});
