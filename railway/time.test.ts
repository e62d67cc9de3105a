import fc from 'fast-check';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, test } from 'vitest';
import { InputError } from './input-error.ts';
import {
  addDays,
  formatClock,
  formatDuration,
  formatInstant,
  hourOf,
  localDate,
  parseDuration,
  parseInstant,
  serviceDayOrigin,
} from './time.ts';

const VIENNA = 'Europe/Vienna';
const utc = (text: string): number => Date.parse(text) / 1000;

describe('service days', () => {
  test.each([
    ['2026-03-02', '2026-03-02T00:00:00+01:00'],
    ['2026-03-29', '2026-03-28T23:00:00+01:00'],
    ['2026-10-25', '2026-10-25T01:00:00+02:00'],
  ])('%s counts from %s, so that 08:00 is 08:00', (date, origin) => {
    expect(formatInstant(serviceDayOrigin(date, VIENNA), VIENNA)).toBe(origin);
    expect(formatClock(serviceDayOrigin(date, VIENNA) + 8 * 3600, VIENNA)).toBe('08:00:00');
  });

  test('days are added across months, years and leap days', () => {
    expect([addDays('2028-02-28', 1), addDays('2026-12-31', 1), addDays('2026-03-01', -1)]).toEqual([
      '2028-02-29',
      '2027-01-01',
      '2026-02-28',
    ]);
  });

  test("the date is the railway's, not UTC's", () => {
    expect(localDate(utc('2023-11-08T01:05:00Z'), 'America/Los_Angeles')).toBe('2023-11-07');
  });
});

describe('instants', () => {
  test.each([
    '2026-03-02 08:00',
    ' 2026/3/2  8:00:00 ',
    '2026-03-02T07:00:00.250Z',
    '2026-03-02 07:00 UTC',
    '2026-03-02T12:30+05:30',
    '2026-03-01T23:00-0800',
  ])('reads "%s"', (text) => {
    expect(parseInstant(text, VIENNA)).toBe(utc('2026-03-02T07:00:00Z'));
  });

  test('a repeated hour means the first', () => {
    expect(parseInstant('2026-10-25 02:30', VIENNA)).toBe(utc('2026-10-25T00:30:00Z'));
  });

  test.each([
    ['2026-03-29 02:30', /clocks go forward/],
    ['2026-02-30 08:00', /not a real date/],
    ['2026-03-02 24:00', /not a real date/],
    ['02/03/2026 08:00', /write it like/],
    ['08:00', /write it like/],
  ])('refuses "%s"', (text, cause) => {
    expect(() => parseInstant(text, VIENNA)).toThrow(cause);
  });

  test('what is written is read back, in any zone', () => {
    const zones = fc.constantFrom(VIENNA, 'America/St_Johns', 'Asia/Kathmandu', 'Australia/Lord_Howe', 'UTC');
    fc.assert(
      fc.property(fc.integer({ min: utc('2000-01-01'), max: utc('2037-01-01') }), zones, (instant, zone) => {
        expect(parseInstant(formatInstant(instant, zone), VIENNA)).toBe(instant);
        const local = Temporal.Instant.fromEpochMilliseconds(1000 * instant).toZonedDateTimeISO(zone);
        expect([formatInstant(instant, zone), hourOf(instant, zone)]).toEqual([
          local.toString({ timeZoneName: 'never' }),
          local.hour,
        ]);
      }),
      { seed: 1 },
    );
  });
});

describe('durations', () => {
  test.each([
    ['90s', 90],
    ['30 min', 1800],
    ['1H30M', 5400],
    ['1.5 hours', 5400],
  ])('reads "%s"', (text, seconds) => {
    expect(parseDuration(text)).toBe(seconds);
  });

  test.each(['30', '', '-5m', '1.2.3m', 'soon'])('refuses "%s"', (text) => {
    expect(() => parseDuration(text)).toThrow(InputError);
  });

  test('what is written is read back', () => {
    fc.assert(
      fc.property(fc.nat(500_000), (seconds) => parseDuration(formatDuration(seconds)) === seconds),
      { seed: 1 },
    );
  });
});
