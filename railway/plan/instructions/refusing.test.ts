import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Solving } from '../../../rescheduler/solve.ts';
import { coverageOf } from '../../check/coverage.ts';
import { runsBreaking } from '../../check/pins.ts';
import { at, shuttleLine } from '../../testing/lines.ts';
import { blockage } from '../../testing/plans.ts';
import { situationAt } from '../booked.ts';
import { journeysOf } from '../journeys.ts';
import { problemOf } from '../problem.ts';
import { instructionsFor } from './instructions.ts';
import { pinAgainst } from './refusing.ts';
import { revisionOf } from './revision.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });

test('the pin against an instruction is one that the plan with that instruction breaks', () => {
  const kinds = new Set<string>();
  const cases = fc.tuple(
    fc.constantFrom('B..C', 'D..E', 'F..G'),
    fc.integer({ min: 5, max: 40 }),
    fc.constantFrom('hold', 'contingency'),
  );
  const property = fc.property(cases, ([where, minutes, policy]) => {
    const problem = problemOf(line, situationAt(line, at('08:00'), [blockage(line, where, '08:00', `${minutes}m`)]));
    const journeys = journeysOf(problem, new Solving(problem)[policy]());
    for (const issued of revisionOf(problem, journeys, instructionsFor(problem, journeys), []).added) {
      const pin = pinAgainst(problem, journeys, issued, 'refused');
      if (!pin) continue;
      kinds.add(issued.kind);
      expect(runsBreaking(problem, coverageOf(problem, journeys), pin), issued.text).not.toEqual([]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
  expect([...kinds]).toEqual(expect.arrayContaining(['hold', 'turn-short', 'cancel', 'reassign']));
});
