import { expect, test } from 'vitest';
import { turnback } from './testing/cli.ts';

test.each([
  ['vienna-u6', 'MIC..WES', false],
  ['beijing-line-2', 'XWM..CCJ', true],
])('people are sent the other way only if that is sooner: %s', (railway, block, isSooner) => {
  const options = ['--at', '2026-03-02 08:00', '--block', block, '--for', '30m', '--policy', 'contingency', '--json'];
  const { advice } = turnback('plan', railway, ...options).json();
  expect(advice.some(({ otherWays }) => otherWays.length > 0)).toBe(isSooner);
});
