import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { TrackIndex } from '../network.ts';
import { kpisOf } from './kpis.ts';
import { EMPTY_TALLY, withOutcomes, type RunOutcome } from './tally.ts';

/** Trains due at one stop every ten minutes, with the minute at which each came; null if it was cancelled. */
const everyTen = (minutes: (number | null)[]): RunOutcome[] =>
  minutes.map((minute, n) => ({
    track: 0 as TrackIndex,
    endsAt: 'stop',
    due: n * 600,
    arrival: minute === null ? null : minute * 60,
  }));
const kpis = (outcomes: RunOutcome[]) => kpisOf(withOutcomes(EMPTY_TALLY, outcomes));

test('headways of 10, 15, 5, 10, 10 and 10 minutes, against an even 10, add 0.417 minutes to the wait', () => {
  expect(kpis(everyTen([0, 10, 25, 30, 40, 50, 60])).excessWaitMinutes).toBe(0.417);
});

test('a cancelled run lengthens the wait, and is not counted as late', () => {
  expect(kpis(everyTen([0, 10, null, 30]))).toMatchObject({
    cancelledRuns: 1,
    arrivals: 3,
    punctuality: 1,
    excessWaitMinutes: 3.333,
  });
});

test('an unobserved run is neither punctual nor cancelled, and adds no wait', () => {
  const outcomes = everyTen([0, 10, 20, 30]).toSpliced(2, 1);
  expect(kpis(outcomes)).toMatchObject({ arrivals: 3, cancelledRuns: 0, excessWaitMinutes: 0 });
});

test('exactly three minutes is late, and an early train makes up for nothing', () => {
  expect(kpis(everyTen([-2, 11, 22.5, 33]))).toMatchObject({ punctuality: 0.75, onTime: 0.25, delayMinutes: 6.5 });
});

test('a pass is no arrival, and nobody waits at a destination', () => {
  const late = everyTen([0, 15, 20]);
  expect(kpis(late.map((run) => ({ ...run, endsAt: 'pass' })))).toMatchObject({ arrivals: 0, punctuality: null });
  expect(kpis(late.map((run) => ({ ...run, endsAt: 'destination' })))).toMatchObject({
    arrivals: 3,
    excessWaitMinutes: null,
  });
});

test('the night is no headway', () => {
  const evening = everyTen([0, 10, 25]);
  const morning = evening.map((run) => ({ ...run, due: run.due + 20_000, arrival: run.arrival! + 20_000 }));
  expect(kpis([...evening, ...morning]).excessWaitMinutes).toBe(kpis(evening).excessWaitMinutes);
});

test('counting in two instalments gives the same figures as counting at once', () => {
  const delays = fc.array(fc.option(fc.integer({ min: 0, max: 9 })), { maxLength: 30 });
  const property = fc.property(delays, fc.nat(30), (late, cut) => {
    const outcomes = everyTen(late.map((delay, n) => (delay === null ? null : 10 * n + delay)));
    const tally = withOutcomes(withOutcomes(EMPTY_TALLY, outcomes.slice(0, cut)), outcomes.slice(cut));
    expect(kpisOf(tally)).toEqual(kpis(outcomes));
  });
  fc.assert(property, { seed: 1 });
});
