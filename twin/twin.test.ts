import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clockTicked } from '../railway/events.ts';
import { addDays } from '../railway/time.ts';
import { shuttleLine, TEST_DATE } from '../railway/testing/lines.ts';
import { blockage } from '../railway/testing/plans.ts';
import type { TwinSnapshot } from './snapshot.ts';
import { Rig } from './testing/rig.ts';
import { Twin } from './twin.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });

test('a snapshot taken anywhere, with the rest of the journal, gives the same outputs and the same state', () => {
  const scenario = { incidents: [blockage(line, 'D..E', '08:00', '25m')], faults: { drop: 0.03, delay: 20 } };
  const { journal, outputs, twin } = new Rig(line, '07:45', { replan: true })
    .simulate(scenario)
    .run('08:45', { latency: 20 });
  expect(twin.report().plans).toBeGreaterThan(1);
  const cuts = fc.uniqueArray(fc.nat(journal.length - 1), { minLength: 30, maxLength: 30 });
  const property = fc.property(cuts, (offsets) => {
    let restarted = new Twin(line, { replan: true });
    const again = journal.flatMap((entry, offset) => {
      if (offsets.includes(offset)) {
        restarted = new Twin(line, { replan: true }, JSON.parse(JSON.stringify(restarted.snapshot())) as TwinSnapshot);
      }
      return restarted.apply(entry, offset);
    });
    expect(JSON.stringify(again)).toBe(JSON.stringify(outputs));
    expect(restarted.report()).toEqual(twin.report());
  });
  fc.assert(property, { seed: 1, numRuns: 3 });
  expect(new Set(outputs.map(({ event }) => event.id)).size).toBe(outputs.length);
});

test('a snapshot is not changed by what follows, and one of another format is refused', () => {
  const rig = new Rig(line, '08:00').simulate().run('08:05');
  const snapshot = rig.twin.snapshot();
  const { stateHash } = rig.twin.report();
  rig.run('08:10');
  expect(new Twin(line, {}, snapshot).report().stateHash).toBe(stateHash);
  expect(() => new Twin(line, {}, { ...snapshot, format: 99 })).toThrow('has format 99');
});

test('only a tick moves the clock, never backwards, and by years if need be', () => {
  const rig = new Rig(line, '08:00').simulate().run('08:10');
  rig.apply(clockTicked('2026-03-02T07:00:00+01:00'));
  expect(rig.twin.snapshot().state.now).toBe(rig.now);
  rig.apply(clockTicked('2036-03-02T08:00:00+01:00'));
  expect(rig.twin.snapshot().state).toMatchObject({ trains: [], roster: [], feeds: [], outcomes: [], worked: [] });
});

test('KPIs are published every five minutes', () => {
  const { outputs } = new Rig(line, '08:00').simulate().run('08:12');
  expect(
    outputs.filter(({ topic }) => topic !== 'calls').map(({ topic, event }) => `${topic} ${event.time.slice(11, 16)}`),
  ).toEqual(['kpis 08:05', 'kpis 08:10']);
});

test('the state is no larger after a week than after four days', () => {
  const dates = Array.from({ length: 7 }, (_, day) => addDays(TEST_DATE, day));
  const rig = new Rig(shuttleLine({ dates, last: '08:00' }), '06:50').simulate();
  const sizeAt = (clock: string) => JSON.stringify(rig.run(clock).twin.snapshot()).length;
  // By then it has as many times of each leg as it keeps.
  const fourth = sizeAt('80:00');
  expect(sizeAt('152:00') / fourth).toBeLessThan(1.05);
  expect(rig.twin.report().kpis.arrivals).toBeGreaterThan(6 * 26 * 7);
});
