import { expect, test } from 'vitest';
import { isSnapshotDue } from './snapshot-pace.ts';

test.each([
  ['nothing has happened', 0, 600_000, 10, false],
  ['a quiet minute has passed', 1, 60_000, 10, true],
  ['there are few entries', 4999, 59_000, 10, false],
  ['there are many, and the last was quick', 5000, 1000, 10, true],
  ['there are many, but the last was slow', 24_999, 1000, 500, false],
  ['a restart would take too long', 25_000, 1000, 500, true],
])('whether a snapshot is due when %s', (_, entries, ago, took, isDue) => {
  expect(isSnapshotDue(entries, { ago, took })).toBe(isDue);
});
