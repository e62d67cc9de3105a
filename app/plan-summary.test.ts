import { expect, test } from 'vitest';
import { planDocument } from '../railway/plan/document.ts';
import { Draft, fourStations, problemAt, turnedShort } from '../railway/testing/plans.ts';
import { planSummary } from './plan-summary.ts';

function summary({ problem, plan }: Draft, hold = plan): string {
  const search = { policy: 'optimise', bound: null, firstPlanSeconds: 0, seconds: 0 } as const;
  return planSummary(planDocument(problem, plan, { ...search, railway: 'Test line', hold })).join('\n');
}

test('tells the incident, the gain, the assumptions and the instructions, in that order', () => {
  const draft = turnedShort().editLayout('places', 'B', { assumed: true });
  const text = summary(draft, new Draft(draft.problem).shift('east3', 'A', 1800).plan);
  const parts = [
    /^Plan for Test line, 2026-03-02 08:01:00 to 08:30:00: 3 vehicles/,
    /The line is blocked between B and C from 08:01:00 until 08:09:00 \(8m\)/,
    /28\.9% better than holding/,
    /Minutes late, over all stops +0 +90\n/,
    /Score \(lower is better\) +64 +90\n/,
    /The timetable is regained at 08:05:00/,
    /Measures used: cancel \(2\), turn-short \(2\)/,
    /Trains can turn at B/,
    /08:01:00 {2}Terminate east1/,
    /08:02:00 {2}Cancel east1/,
  ];
  expect(text).toMatch(new RegExp(parts.map((part) => part.source).join('[^]*')));
  expect(text).not.toContain('intervals');
});

test('says so when there is nothing to do', () => {
  expect(summary(new Draft(problemAt(fourStations(), '08:01')))).toMatch(/no incident[^]*scores 0[^]*No instructions/);
});

test('does not hide that the timetable is not regained', () => {
  expect(summary(turnedShort().shift('east2', 'C', 900))).toContain('The timetable is not regained');
});
