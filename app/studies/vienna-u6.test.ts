import { describe, expect, test } from 'vitest';
import { viennaCases } from '../../bench/vienna.ts';
import type { Layout } from '../../railway/layout/layout.ts';
import { originOf } from '../../railway/plan/journeys.ts';
import { at, railwayFromGrid } from '../../railway/testing/lines.ts';
import { loadRailway } from '../load-railway.ts';
import {
  exampleIncidents,
  incident,
  leastOpposingGap,
  leastPlatformGap,
  problemFor,
  solved,
} from '../testing/planning.ts';

const AT = '2026-03-02 08:00';
const vienna = await loadRailway('vienna-u6');

describe('check 1: two opposing trains, 300 s over one track and 60 s apart', () => {
  const edit = (layout: Layout): Layout => {
    const places = layout.network.places.map((place) => ({ ...place, crossover: true }));
    const tracks = layout.network.tracks.map((track) => ({ ...track, bothWays: true }));
    return { ...layout, network: { ...layout.network, places, tracks } };
  };
  const line = railwayFromGrid('trip A B\n out 08:05 08:10\n back 08:10 08:05', { edit, rules: { runExtension: 0 } });
  const closure = incident(line, { kind: 'blockage', between: ['A', 'B'], tracks: 'one', start: AT, duration: '1h' });
  const planUnder = (delayLimit: number) => {
    const weights = { overLimit: 100, misplacedVehicles: 0 };
    return solved(problemFor(line, AT, [closure], { objective: 'vienna-u6', weights, delayLimit }), 200).optimise;
  };

  test('cannot both pass within a limit of 300 s', () => {
    expect(planUnder(300).terms).toMatchObject({ cancelledRuns: 1, overLimit: 0 });
  });

  test('both pass within 360 s, and one is just that late', () => {
    const { moves } = planUnder(360);
    expect(moves.map(({ run }) => run.arrival - at('08:10')).sort()).toEqual([0, 360]);
  });
});

test('check 2: with no blockage every trip is kept, to time', () => {
  const { optimise } = solved(problemFor(vienna, AT, [], { objective: 'vienna-u6' }), 10);
  expect([optimise.objective, optimise.terms.cancelledRuns, optimise.measures.size]).toEqual([0, 0, 0]);
});

describe.each([
  ['vienna-u6', 'scenario-3', 300],
  ['vienna-u6/ten-minutes', 'scenario-1', 600],
])('%s, %s', async (name, file, delayLimit) => {
  const railway = await loadRailway(name);
  const [closure] = await exampleIncidents(railway, 'vienna-u6', file);
  const recoveryDeadline = closure!.end + 3600;
  const asked = { objective: 'vienna-u6' as const, delayLimit, recoveryDeadline };
  const problem = problemFor(railway, AT, [closure!], asked);
  const { optimise } = solved(problem, 500);
  const closed: readonly number[] = 'tracks' in closure! ? closure.tracks : [];

  test('check 3: nothing is early or enters the closed track, and the timetable is back by the deadline', () => {
    const { moves, terms, kpis } = optimise;
    const due = moves.filter(({ serves, underWay }) => serves && !underWay);
    expect(due.filter(({ run, serves }) => run.departure < originOf(serves!).departure)).toEqual([]);
    const entries = moves.filter(({ run, underWay }) => closed.includes(run.track) && !underWay);
    expect(Math.min(...entries.map(({ run }) => run.departure))).toBeGreaterThanOrEqual(closure!.end);
    expect([terms.afterDeadline, kpis.timetableRegained]).toEqual([0, true]);
  });

  test('check 3: only a train that the closure catches is later than the limit', () => {
    const late = optimise.moves.filter(({ run, serves }) => serves && run.arrival - serves.call.arrival > delayLimit);
    const isCaught = ({ start }: (typeof late)[number]['vehicle']): boolean =>
      start.kind !== 'stabled' && closed.includes(start.kind === 'running' ? start.track : start.arrival.track);
    expect(late.filter(({ vehicle }) => !isCaught(vehicle))).toEqual([]);
  });

  test('check 4: trains take turns on the open track, with their margins', () => {
    expect(optimise.measures).toContain('single-line');
    expect(leastOpposingGap(optimise)).toBeGreaterThanOrEqual(60);
    expect(leastPlatformGap(optimise)).toBeGreaterThanOrEqual(30);
  });

  test('check 5: each run has one vehicle, whose path is unbroken, and the depots end as they began', () => {
    const { moves, journeys, turns, terms } = optimise;
    const served = moves.flatMap(({ serves }) => serves?.call ?? []);
    expect(new Set(served).size).toBe(served.length);
    for (const { working } of journeys) {
      expect(working.runs.slice(1).map(({ from }) => from)).toEqual(working.runs.slice(0, -1).map(({ to }) => to));
    }
    expect(turns.filter(({ run }) => !railway.network.places[run.to]!.turning)).toEqual([]);
    expect(journeys.filter(({ vehicle }) => vehicle.reserve)).toHaveLength(3);
    expect(terms.misplacedVehicles).toBe(0);
  });
});

test('a sample of the 72 cases have a checked plan, with a vehicle for every duty at the end', async () => {
  const cases = await viennaCases();
  expect(cases).toHaveLength(72);
  // The benchmark runs them all. These have every scenario, interval and length among them, and the study's hardest.
  const sample = cases.filter((each, index) => index % 7 === 1 || (each.scenario === 1 && each.minutes === 120));
  for (const { problem } of sample) {
    const { hold, optimise } = solved(problem, 10);
    expect(optimise.objective).toBeLessThanOrEqual(hold.objective);
    expect(optimise.terms.misplacedVehicles).toBe(0);
  }
});
