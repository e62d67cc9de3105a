import { expect, test } from 'vitest';
import { turnback } from '../testing/cli.ts';

test('tells the story in order, and says that it is simulated', () => {
  const { status, stdout } = turnback('demo', '--text', '--work', '10');
  expect(status).toBe(0);
  const story = [
    'simulated',
    'is blocked',
    'Confirmed',
    'better than holding',
    'Hold',
    'reopens',
    'Cleared',
    'regained',
  ];
  expect(stdout).toMatch(new RegExp(story.join('[^]+')));
  expect(stdout).toMatch(/Timetable regained +\d\d:\d\d/);
  expect(stdout).toMatch(/\d+% less time than with holding/);
});
