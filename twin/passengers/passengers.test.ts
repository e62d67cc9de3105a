import { describe, expect, test } from 'vitest';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { withJourneys } from '../../railway/testing/passengers.ts';
import { blockage } from '../../railway/testing/plans.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import type { TwinKpis } from '../measures.ts';
import { Rig } from '../testing/rig.ts';

const plain = shuttleLine({ turnAt: ['C', 'F'] });
const line = withJourneys(plain, { AH: 1200, BH: 1200, HA: 1200 });
const { capacity } = line.vehicleTypes[0]!;
const quarter = { from: '2026-03-02 07:45', until: '2026-03-02 08:00' };

describe('gate counts', () => {
  /** At A and at B, in the last quarter of an hour and in the next. */
  function entriesAfter(...counts: object[]): number[] {
    const rig = new Rig(line, '08:00', { replan: true });
    for (const count of counts) rig.send('08:00', 'passengers.counted', { station: 'A', ...quarter, ...count });
    rig.send('08:00', 'incident.declared', { incident: 'i', kind: 'blockage', between: ['D', 'E'] });
    const { periods } = rig.situation().passengers!.demand;
    return [at('07:45'), at('08:00')].flatMap((time) => periods.find(({ from }) => from === time)!.entries.slice(0, 2));
  }

  test.each([
    ['correct their own station, then and afterwards', [{ entered: 600 }], [600, 300, 600, 300]],
    ['replace an earlier one for the same interval', [{ entered: 600 }, { entered: 150 }], [150, 300, 150, 300]],
    [
      'of several gates add up',
      [
        { entered: 200, device: 1 },
        { entered: 250, device: 2 },
      ],
      [450, 300, 450, 300],
    ],
    ['that leave out the entries say nothing of them', [{ entered: 600 }, { exited: 5 }], [600, 300, 600, 300]],
    ['of zero mean nobody', [{ entered: 0 }], [0, 300, 0, 300]],
    ['for part of a period stand for all of it', [{ entered: 200, from: '2026-03-02 07:55' }], [600, 300, 600, 300]],
  ])('%s', (_, counts, entries) => {
    expect(entriesAfter(...counts)).toEqual(entries);
  });

  test.each([{ from: 'noon' }, { from: '2026-03-02 09:00' }, { entered: 1e9 }])('with %o are refused', (fault) => {
    const rig = new Rig(line, '08:00');
    const [output] = rig.send('08:00', 'passengers.counted', { station: 'A', entered: 5, ...quarter, ...fault });
    expect([output!.event.data, rig.twin.snapshot().state.gateCounts]).toMatchObject([{ reason: 'invalid-count' }, []]);
  });
});

test('a synthetic demand alone gives no loads, and an estimate alone no incident', () => {
  const [synthetic, overloaded] = [plain, withJourneys(plain, { BH: 40 * capacity })].map((railway) => {
    const rig = new Rig(railway, '07:59');
    rig.wait('08:06');
    return rig.twin.report();
  });
  expect(synthetic!.kpis.passengers).toBeNull();
  expect(overloaded!.kpis.passengers!.platforms.find(({ place }) => place === 'B')!.overflowsAt).not.toBeNull();
  expect(overloaded!.incidents).toEqual([]);
});

test('a count of more than a platform holds raises crowding, which clears when the queue has gone', () => {
  const rig = new Rig(line, '07:58');
  rig.send('07:59:50', 'passengers.counted', { station: 'B', waiting: 2 * capacity });
  rig.wait('08:01');
  const { platforms, trains } = rig.twin.report().kpis.passengers!;
  expect(platforms.find(({ place }) => place === 'B')).toMatchObject({
    towards: 'C',
    room: capacity,
    overflowsAt: expect.any(String),
  });
  expect(rig.data<IncidentSummary>('incident.confirmed')).toMatchObject([
    { kind: 'crowding', stations: ['B'], declared: false },
  ]);
  expect(trains.length).toBeGreaterThan(0);
  rig.wait('08:30');
  expect(rig.story('incident').map((step) => step.slice(9))).toEqual(['confirmed', 'clearing', 'closed']);
});

test('from counts, the twin knows the loads of a disrupted line, and which trains will leave people behind', () => {
  const rig = new Rig(plain, '07:40')
    .simulate({ counts: true, incidents: [blockage(plain, 'D..E', '08:00', '20m')] })
    .run('08:25');
  const { trains } = rig.twin.report().kpis.passengers!;
  const counted = new Map(
    rig
      .simulator!.advance(at('08:25') + 1)
      .flatMap(({ data }) => ('onBoard' in data ? [[data.train, data.onBoard as number]] : [])),
  );
  const errors = trains.flatMap(({ train, load }) => (counted.has(train) ? Math.abs(load - counted.get(train)!) : []));
  expect(errors.length).toBeGreaterThan(4);
  expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.15 * capacity);
  const predicted = rig
    .data<TwinKpis>('kpis.measured')
    .map(({ passengers }) => passengers?.trains.some(({ overflows }) => overflows));
  expect([predicted.slice(0, 4).some(Boolean), predicted.slice(4).some(Boolean)]).toEqual([false, true]);
});
