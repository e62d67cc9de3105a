import { expect, test } from 'vitest';
import { incident, Story } from '../../infra/history/testing/stories.ts';
import { loadRailway } from '../load-railway.ts';
import { backdated } from './backdated.ts';
import { PAST_RUNS, pastRun } from './past-runs.ts';
import { chooseScene } from './scene.ts';

test("the demo's past has a weekday for each run, and incidents of several kinds, causes and hours", async () => {
  const vienna = await loadRailway('vienna-u6');
  const { start } = chooseScene(vienna);
  const runs = Array.from({ length: PAST_RUNS }, (_, number) => pastRun(vienna, start, 1, number)!);
  // The scene is a Tuesday.
  expect(runs.map(({ daysBack }) => daysBack)).toEqual([1, 4, 5, 6, 7, 8, 11, 12, 13, 14]);
  const incidents = runs.flatMap(({ trial }) => trial.incidents);
  for (const part of ['kind', 'cause', 'start'] as const)
    expect(new Set(incidents.map((each) => each[part])).size).toBeGreaterThanOrEqual(5);
});

test("a backdated log keeps the railway's clock across a change of the clocks", async () => {
  const view = backdated(new Story().incidents(incident('i', [0, 5, 9], { note: '2026-03-02' })), 140, 'Europe/Vienna');
  const events = [];
  for await (const { event } of view.read('incidents')) events.push(event);
  expect(events).toMatchObject([{ data: { start: '2025-10-13T08:00:00+02:00', note: '2025-10-13' } }]);
});
