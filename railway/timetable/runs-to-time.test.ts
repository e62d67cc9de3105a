import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkPlan } from '../check/check.ts';
import { situationAt } from '../plan/booked.ts';
import { problemOf } from '../plan/problem.ts';
import { at, clockOf, railwayFromGrid, TEST_DATE } from '../testing/lines.ts';
import { timetablePlan } from '../testing/plans.ts';

const STATIONS = [...'ABCDEFG'];

const stop = fc.tuple(fc.constantFrom(...STATIONS), fc.constantFrom('', '', '', ':2')).map((parts) => parts.join(''));
const call = fc.record({ stop, run: fc.constantFrom(0, 60, 120, 300), dwell: fc.constantFrom(0, 0, 30, 240) });

/** Synthetic, and wilder than any railway: trips wander, reverse, overtake and coincide. */
const pattern = fc.record({
  route: fc.constantFrom('red', 'tan', 'blue'),
  calls: fc.array(call, { minLength: 2, maxLength: 7 }),
  starts: fc.array(fc.tuple(fc.nat(30), fc.constantFrom('-', '-', 'one', 'two')), { minLength: 1, maxLength: 6 }),
});
type Pattern = typeof pattern extends fc.Arbitrary<infer Value> ? Value : never;

function gridOf({ route, calls, starts }: Pattern, number: number): string {
  const rows = starts.map(([minute, block], trip) => {
    let time = 8 * 3600 + minute * 60;
    const cells = calls.map(({ run, dwell }) => `${clockOf((time += run))}/${clockOf((time += dwell))}`);
    return `t${number}.${trip} ${route} ${block} ${cells.join(' ')}`;
  });
  return [`trip route block ${calls.map(({ stop }) => stop).join(' ')}`, ...rows].join('\n');
}

test('whatever the schedule, it can be laid on its inferred layout, and running it to time passes the checker', () => {
  const position = fc.tuple(fc.nat(8), fc.nat(2));
  const positions = fc.record(Object.fromEntries(STATIONS.map((station) => [station, position])));
  const options = fc.record({
    positions,
    crossovers: fc.constantFrom('timetable', 'all'),
    mode: fc.constantFrom('metro', 'rail'),
  });
  fc.assert(
    fc.property(fc.array(pattern, { minLength: 1, maxLength: 8 }), options, fc.nat(40), (patterns, options, minute) => {
      const railway = railwayFromGrid(patterns.map(gridOf).join('\n'), options);
      const travelling = patterns.filter(({ calls }) => new Set(calls.map(({ stop }) => stop[0])).size > 1);
      expect(railway.timetable.day(TEST_DATE).trips).toHaveLength(travelling.flatMap(({ starts }) => starts).length);
      const problem = problemOf(railway, situationAt(railway, at('07:55') + minute * 60, []));
      expect(checkPlan(problem, timetablePlan(problem))).toEqual({ violations: [], inherited: [] });
    }),
    { seed: 1, numRuns: 400 },
  );
});
