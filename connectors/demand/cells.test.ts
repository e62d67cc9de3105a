import { expect, test } from 'vitest';
import { hourIn } from './cells.ts';

test.each([
  ['8', 8],
  ['25:00', 1],
  ['08:00-09:00', 8],
  ['8 to 9 hrs', 8],
  ['5 PM - 6 PM', 17],
  ['5-6 PM', 17],
  ['5:00–6:00 am', 5],
  ['11-12 pm', 11],
  ['12-1 pm', 12],
  ['11-12 am', 23],
])('%s is hour %i', (cell, hour) => expect(hourIn(cell)).toBe(hour));

test('a date is no range of hours', () => expect(() => hourIn('12-03-2026 17:00')).toThrow('is not an hour'));
