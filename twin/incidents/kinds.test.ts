import { describe, expect, test } from 'vitest';
import type { JournalEntry } from '../../railway/events.ts';
import { incidentFrom } from '../../railway/incident-from.ts';
import type { IncidentReport } from '../../railway/incident-report.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { Twin } from '../twin.ts';
import { km, Rig } from '../testing/rig.ts';

const line = shuttleLine({ stations: 'ABCDEFGHI', turnAt: ['C', 'F'] });
const FEEDS = {
  movements: {},
  dirty: { faults: { drop: 0.05, repeat: 0.05, delay: 30 } },
  coordinates: { positions: 15 },
};

function hide(report: Partial<IncidentReport>, feed: keyof typeof FEEDS, until: string, more = {}): Rig {
  const incident = incidentFrom(line, { start: '2026-03-02 08:00', duration: '25m', ...report } as IncidentReport, 'x');
  const heard = ({ type }: JournalEntry) => feed !== 'coordinates' || type === 'train.positioned';
  return new Rig(line, '07:40').simulate({ incidents: [incident], ...FEEDS[feed], ...more }).run(until, { heard });
}
const told = (rig: Rig) =>
  rig.twin
    .report()
    .incidents.filter(({ mergedInto }) => !mergedInto)
    .map(({ kind, stations }) => `${kind} ${stations.toSorted().join('')}`);

describe('an incident that nobody declares is known by its kind', () => {
  test.each([
    ['slow-stretch DF', 'movements', { kind: 'slow-stretch', between: ['D', 'F'], runTime: '7m' }],
    ['slow-stretch DF', 'dirty', { kind: 'slow-stretch', between: ['D', 'F'], runTime: '7m' }],
    ['slow-stretch DF', 'coordinates', { kind: 'slow-stretch', between: ['D', 'F'], runTime: '7m' }],
    ['station-dwell E', 'dirty', { kind: 'station-dwell', station: 'E', dwell: '2m' }],
    ['station-dwell E', 'coordinates', { kind: 'station-dwell', station: 'E', dwell: '4m' }],
    ['one-at-a-time CG', 'movements', { kind: 'one-at-a-time', between: ['C', 'G'] }],
    ['train-dwell D', 'movements', { kind: 'train-dwell', trip: 'A0800', station: 'D', duration: '5m' }],
    ['train-dwell D', 'coordinates', { kind: 'train-dwell', trip: 'A0800', station: 'D', duration: '5m' }],
    ['late-start A', 'dirty', { kind: 'late-start', trip: 'A0805', duration: '4m' }],
    ['failed-train CD', 'movements', { kind: 'failed-train', train: 'A0755', duration: '12m' }],
  ] as const)('%s, by %s', (expected, feed, report) => {
    const rig = hide(report as Partial<IncidentReport>, feed, '08:50');
    const [{ clearedAt, evidence }] = rig.twin.report().incidents as [IncidentSummary];
    expect([told(rig), clearedAt !== null]).toEqual([[expected], true]);
    expect(evidence[0]).toEqual({
      train: expect.any(String),
      station: expect.any(String),
      time: expect.stringMatching(/^2026-03-02T08:/),
      text: expect.stringMatching(/^Train .*\.$/),
    });
  });

  test('a train whose coordinates stand between stations has failed, and is confirmed sooner the more often it reports', () => {
    const lag = (period: number) => {
      const rig = new Rig(shuttleLine({ run: 120, interval: 900 }), '07:59');
      for (let second = -600; second < 900; second += period) {
        const east = Math.min(0.5, Math.max(0, second / 120));
        rig.send(at('08:00') + second, 'train.positioned', { train: 'v', trip: 'A0800', ...km(east) });
        for (const train of 'wxyz') rig.send(at('08:00') + second, 'train.positioned', { train, trip: '?', ...km(0) });
      }
      expect(told(rig)).toEqual(['failed-train AB']);
      return Date.parse(rig.twin.report().incidents[0]!.confirmedAt!) / 1000 - at('08:01');
    };
    expect([lag(15) < 120, lag(60) >= 180]).toEqual([true, true]);
  });

  test('one that crawls because its timetable does is not suspected', () => {
    const rig = new Rig(shuttleLine({ run: 600, interval: 1800 }), '07:59');
    for (let second = -600; second < 1200; second += 15) {
      const position = km(Math.max(0, second / 615));
      rig.send(at('08:00') + second, 'train.positioned', { train: 'v', trip: 'A0800', ...position });
      for (const train of 'wxyz') rig.send(at('08:00') + second, 'train.positioned', { train, trip: '?', ...km(0) });
    }
    expect(rig.outputs.filter(({ topic }) => topic === 'incidents')).toEqual([]);
  });

  test('one that is silent from just short of its terminus until its next trip has lost no time', () => {
    const rig = new Rig(shuttleLine({ stations: 'ABC' }), '07:59');
    for (const [minute, east] of [0, 0.67, 1, 1.67].entries())
      rig.send(at('08:00') + 60 * minute, 'train.positioned', { train: 'v', trip: 'A0800', ...km(east) });
    rig.send('08:07:50', 'train.positioned', { train: 'v', trip: 'C0810', ...km(2) });
    rig.wait('08:15');
    expect(rig.twin.report().kpis).toMatchObject({ arrivals: 2, punctuality: 1 });
  });

  test('a station where no train is reported is only suspected to be closed, until its counts bear that out', () => {
    const closed = { kind: 'closed-station', station: 'E' } as const;
    const uncounted = hide(closed, 'movements', '08:20');
    expect([told(uncounted), uncounted.data('incident.suspected').at(-1)]).toMatchObject([
      [],
      { kind: 'closed-station' },
    ]);
    const counted = hide(closed, 'movements', '08:35', { counts: true });
    expect(counted.twin.report().incidents[0]).toMatchObject({
      kind: 'closed-station',
      stations: ['E'],
      clearedAt: expect.any(String),
    });
  });

  test('a closed track out of a terminus is found by the second train that does not come out', () => {
    expect(told(hide({ kind: 'blockage', between: ['A', 'B'], tracks: 'one' }, 'movements', '08:15'))).toEqual([
      'blockage AB',
    ]);
  });
});

describe('a slow stretch that was detected', () => {
  const slow = () => hide({ kind: 'slow-stretch', between: ['D', 'E'], runTime: '4m' }, 'movements', '08:15');

  test('is planned for at the pace that was seen, and the holds of that plan raise nothing more', () => {
    const incident = incidentFrom(
      line,
      { kind: 'slow-stretch', between: ['D', 'E'], runTime: '4m', start: '2026-03-02 08:00', duration: '20m' },
      'x',
    );
    const rig = new Rig(line, '07:50', { replan: true })
      .simulate({ incidents: [incident] })
      .run('08:40', { latency: 10 });
    const planned = rig.requests
      .flatMap((_, n) => rig.situation(n).incidents)
      .findLast(({ kind }) => kind === 'slow-stretch');
    expect([planned, told(rig), rig.data('plan.failed')]).toMatchObject([
      { runTimes: [240, 240] },
      ['slow-stretch DE'],
      [],
    ]);
  });

  test('takes an end from an operator, and gives way to one that is declared', () => {
    const [updated, declared] = [slow(), slow()];
    updated.send('08:15', 'incident.updated', { incident: updated.twin.report().incidents[0]!.id, duration: '2h' });
    expect(updated.run('08:50').twin.report().incidents).toMatchObject([
      { kind: 'slow-stretch', declared: true, state: 'confirmed' },
    ]);
    declared.send('08:15', 'incident.declared', {
      incident: 'own',
      kind: 'slow-stretch',
      between: ['D', 'E'],
      runTime: '4m',
    });
    expect(declared.run('08:16').twin.report().incidents).toMatchObject([{ id: 'own' }]);
  });

  test('goes on from a snapshot as from the journal', () => {
    const rig = slow();
    const [restored, from] = [new Twin(line, {}, JSON.parse(JSON.stringify(rig.twin.snapshot()))), rig.journal.length];
    rig
      .run('08:35')
      .journal.slice(from)
      .forEach((entry, n) => restored.apply(entry, from + n));
    expect(restored.stateHash()).toBe(rig.twin.stateHash());
  });
});

test.each(['dirty', 'coordinates'] as const)(
  'the queue at a blockage, and its late turns, are one incident, by %s',
  (feed) => {
    expect(told(hide({ kind: 'blockage', between: ['D', 'E'] }, feed, '09:10'))).toEqual(['blockage DE']);
  },
);
