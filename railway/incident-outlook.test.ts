import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assumedEnd, endAt, expectedEnd } from './incident-outlook.ts';
import { scenariosOf } from './plan/scenarios.ts';
import { at, shuttleLine } from './testing/lines.ts';
import { passengerProblem } from './testing/passengers.ts';
import { blockage } from './testing/plans.ts';

const line = shuttleLine();
const unknown = blockage(line, 'D..E', '08:00', 'unknown');
const stated = {
  ...unknown,
  outlook: ['08:20', '08:40', '09:00'].map((clock, nth) => ({ end: at(clock), probability: nth === 0 ? 0.5 : 0.25 })),
};

test('half of all blockages are over in 22 minutes, and half of the rest by the time that three quarters are', () => {
  expect(endAt(unknown, at('08:00'), 0.5)).toBe(at('08:22'));
  expect(endAt(unknown, at('08:22'), 0.5)).toBe(endAt(unknown, at('08:00'), 0.75));
});

test('every end is still to come, and none comes sooner for the incident having lasted', () => {
  const property = fc.property(
    fc.nat(30_000),
    fc.nat(3000),
    fc.double({ min: 0.01, max: 0.99, noNaN: true }),
    (lasted, more, chance) => {
      const now = unknown.start + lasted;
      expect(endAt(unknown, now, chance)).toBeGreaterThan(now);
      expect(endAt(unknown, now + more, chance)).toBeGreaterThanOrEqual(endAt(unknown, now, chance));
    },
  );
  fc.assert(property, { seed: 1 });
});

test('a stated end that has gone by is ruled out', () => {
  expect([expectedEnd(stated, at('08:10')), expectedEnd(stated, at('08:21'))]).toEqual([at('08:35'), at('08:50')]);
  expect([assumedEnd(stated, at('08:21'), 'earliest'), assumedEnd(stated, at('08:21'), 'latest')]).toEqual([
    at('08:40'),
    at('09:00'),
  ]);
});

test('scenarios are the stated ends, or seven equally likely ones, with a demand that is right on average', () => {
  const [few, seven] = [stated, unknown].map((incident) =>
    scenariosOf(passengerProblem(line, '08:00', [incident]).situation),
  );
  expect(few!.map(({ ends, probability }) => ({ end: ends.blockage, probability }))).toEqual(stated.outlook);
  expect(new Set(seven!.map(({ ends }) => ends.blockage)).size).toBe(7);
  expect(new Set(seven!.map(({ demand }) => demand)).size).toBe(7);
  expect(seven!.reduce((sum, { demand, probability }) => sum + demand * probability, 0)).toBeCloseTo(1, 2);
});

test('the ends of two incidents are not tied together', () => {
  const scenarios = scenariosOf(passengerProblem(line, '08:00', [unknown, { ...unknown, id: 'other' }]).situation);
  const [first, second] = ['blockage', 'other'].map((id) => scenarios.map(({ ends }) => ends[id]!));
  expect(second).not.toEqual(first);
  expect(second!.toSorted()).toEqual(first);
});
