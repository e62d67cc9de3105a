import { expect, test } from 'vitest';
import { LogTimes } from './log-time.ts';

const read = (...texts: string[]) => {
  const times = new LogTimes('UTC', null);
  return texts.map((text) => new Date(1000 * times.read(text)).toISOString().slice(0, 16));
};

test.each([
  '13/03/2026 08:05',
  '3/13/26 8:05 AM',
  '13.03.2026 08:05',
  '13 Mar 2026 08:05',
  '13-MAR-26 08:05',
  'March 13, 2026 08:05',
])('%s can mean only one thing', (text) => expect(read(text)).toEqual(['2026-03-13T08:05']));

test('a date that could be read either way follows an earlier one that could not, or is refused with the remedy', () => {
  expect(read('31/03/2026 23:59', '01/04/2026 00:00')[1]).toBe('2026-04-01T00:00');
  expect(() => read('01/04/2026 00:00')).toThrow(/day or its month first; say which with --dates/);
});
