import { expect, test } from 'vitest';
import { CheckDesk } from './check-desk.ts';

test('a solver thread finds it closed from sending a plan until twice as long after the check as that took', () => {
  const checker = new CheckDesk();
  const solver = new CheckDesk(structuredClone(checker.memory));
  expect(solver.isOpen(1000)).toBe(true);
  solver.close();
  expect(checker.isOpen(9e12)).toBe(false);
  checker.noteChecked(1000, 1400);
  expect([2199, 2200].map((now) => solver.isOpen(now))).toEqual([false, true]);
});
