import { describe, expect, test } from 'vitest';
import { evaluate } from '../../railway/check/evaluate.ts';
import { groupBy } from '../../railway/collections.ts';
import { OBJECTIVES } from '../../railway/objective.ts';
import { originOf } from '../../railway/plan/journeys.ts';
import { at, railwayFromGrid } from '../../railway/testing/lines.ts';
import { Draft, problemAt } from '../../railway/testing/plans.ts';
import { loadRailway } from '../load-railway.ts';
import { exampleIncidents, leastPlatformGap, problemFor, solved } from '../testing/planning.ts';

const AT = '2026-03-02 10:33';
const objective = 'beijing-line-7';
const railway = await loadRailway('beijing-line-7');

test('check 1: with no blockage every term is zero', () => {
  const { optimise } = solved(problemFor(railway, AT, [], { objective }), 10);
  expect(new Set(Object.values(optimise.terms))).toEqual(new Set([0]));
});

describe.each([10, 20, 30])('blocked for %i minutes', async (minutes) => {
  const [closure] = await exampleIncidents(railway, 'beijing-line-7', `blockage-${minutes}`);
  const { hold, optimise } = solved(problemFor(railway, AT, [closure!], { objective }), 150);

  test('turning short beats holding', () => {
    expect(hold.terms.cancelledSegments).toBe(0);
    expect(optimise.measures).toContain('turn-short');
    expect(optimise.objective).toBeLessThan(hold.objective / 2);
  });

  test('check 2: nothing enters the section, and trains wait only at platforms, one at a time', () => {
    const moves = optimise.moves.filter(({ underWay }) => !underWay);
    const entries = moves.filter(({ track }) => track.startsWith('HFQ-ZSK'));
    expect(Math.min(...entries.map(({ run }) => run.departure))).toBeGreaterThanOrEqual(closure!.end);
    const overruns = moves.map(({ run, serves }) =>
      serves ? run.arrival - run.departure - (serves.call.arrival - originOf(serves).departure) : 0,
    );
    expect(Math.max(...overruns)).toBeLessThanOrEqual(railway.rules.runExtension);
    expect(leastPlatformGap(optimise)).toBeGreaterThanOrEqual(railway.rules.platformMargin);
  });

  test('check 3: trains keep their order and their headway on every track', () => {
    for (const moves of groupBy(optimise.moves, ({ track }) => track).values()) {
      const runs = moves.map(({ run }) => run).sort((a, b) => a.departure - b.departure);
      const gaps = runs
        .slice(1)
        .flatMap((run, at) => [run.departure - runs[at]!.departure, run.arrival - runs[at]!.arrival]);
      expect(Math.min(...gaps)).toBeGreaterThanOrEqual(railway.rules.headway);
    }
  });

  test('check 4: trains turn where they can and take their time, and no vehicle comes from nowhere', () => {
    const { turns, moves, journeys, terms } = optimise;
    for (const turn of turns) {
      const leaves = moves[moves.indexOf(turn) + 1]!.run.departure;
      expect(leaves - turn.run.arrival).toBeGreaterThanOrEqual(railway.network.places[turn.run.to]!.turning!.time);
    }
    const served = moves.flatMap(({ serves }) => serves?.call ?? []);
    expect([new Set(served).size, journeys.length, terms.misplacedVehicles]).toEqual([served.length, 20 + 2, 0]);
  });
});

describe('check 5', () => {
  const grid = `trip   A      B            C            D
                first  08:10  08:12/08:13  08:15/08:16  08:18
                second 08:15  08:17/08:18  08:20/08:21  08:23
                third  08:20  08:22/08:23  08:25/08:26  08:28`;
  const draft = (): Draft => new Draft(problemAt(railwayFromGrid(grid, { turnAt: ['B', 'C'] }), '08:00'));
  const termsOf = ({ problem, plan }: Draft) => evaluate(problem, plan).terms;

  test('departures at 0, 300 and 720 s deviate by 120, as do 0, 420 and 720, unless the middle one is cancelled', () => {
    const uneven = (): Draft => draft().shift('third', 'C', 120);
    expect(termsOf(uneven()).headwayDeviation).toBe(2);
    expect(termsOf(uneven().shift('second', 'C', 120)).headwayDeviation).toBe(2);
    expect(termsOf(uneven().endAt('second', 'C', at('08:21'))).headwayDeviation).toBe(0);
  });

  test('arriving and leaving 30 s early deviates by 60', () => {
    const early = draft().editRun('first', 'B', { arrival: at('08:11:30') });
    expect(termsOf(early.editRun('first', 'C', { departure: at('08:12:30') })).earliness).toBe(1);
  });

  test('two segments dropped count as two', () => {
    expect(termsOf(draft().endAt('first', 'B', at('08:13'))).cancelledSegments).toBe(2);
  });
});

test.each([
  [4.232, 14_240, 5560, 6],
  [5.507, 22_850, 7602, 4],
  [11.563, 59_300, 14_520, 2],
  [21.57, 115_600, 27_100, 0],
  [3.36, 12_340, 5702, 2],
  [5.282, 17_230, 5578, 10],
  [5.396, 21_030, 5466, 8],
])('check 6: the weights give the published %f', (published, deviation, headway, cancelled) => {
  const { delay, headwayDeviation, cancelledSegments } = OBJECTIVES[objective].weights;
  const total = (delay * deviation + headwayDeviation * headway) / 60 + cancelledSegments * cancelled;
  expect(Math.abs(total - published)).toBeLessThanOrEqual(0.005);
});
