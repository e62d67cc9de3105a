import { expect, test } from 'vitest';
import { fourStations, problemAt } from '../testing/plans.ts';
import { pathOf } from './decisions.ts';
import { Traffic } from './traffic.ts';

test('a path that is linked in a circle ends', () => {
  const traffic = new Traffic(problemAt(fourStations(), '07:59'));
  const course = { steps: traffic.steps, next: traffic.booked() };
  const [, first, second] = pathOf(course, 0);
  course.next[second!] = first!;
  expect(new Set(pathOf(course, first!))).toEqual(new Set([first, second]));
});
