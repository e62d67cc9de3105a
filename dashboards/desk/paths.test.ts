import { expect, test } from 'vitest';
import type { PastCall } from './calls.ts';
import { pathsOf } from './paths.ts';

/** A ring of four. A trip leaves its first place at 0, and is due at the next every 100 seconds. */
const places = [...'ABCDA'];
const tracks = [0, 1, 2, 3].map((row) => ({ id: String(row), from: row, to: row + 1 }));
const ring = { id: 'r', name: 'r', lines: [], colour: null, places, runTimes: [100, 100, 100, 100], tracks };

test.each([
  ['waits at the stop before', 'ABC', [100, 500], [[0, 0, 100, 1, 400, 1, 500, 2]]],
  ['is drawn through a stop that was not observed', 'ABCD', [100, 'unobserved', 300], [[0, 0, 100, 1, 300, 3]]],
  [
    'breaks where it is cancelled',
    'ABCD',
    [100, 'cancelled', 300],
    [
      [0, 0, 100, 1],
      [200, 2, 300, 3],
    ],
  ],
  [
    'breaks where another train is there first',
    'ABC',
    [500, 200],
    [
      [400, 0, 500, 1],
      [100, 1, 200, 2],
    ],
  ],
  [
    "breaks where the ring's ends meet",
    'BAD',
    [100, 200],
    [
      [0, 1, 100, 0],
      [100, 4, 200, 3],
    ],
  ],
])('a trip %s', (_, way, fates, points) => {
  const trip = fates.map((fate, index) => ({
    ...{ from: way[index], station: way[index + 1], due: 100 * (index + 1) },
    ...(typeof fate === 'number' ? { arrived: fate, status: 'reported' } : { arrived: null, status: fate }),
  }));
  expect(pathsOf(ring, trip as PastCall[], '', 0).actual.map((path) => path.points)).toEqual(points);
});
