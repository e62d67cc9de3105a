import { describe, expect, test } from 'vitest';
import type { Rejection } from '../../railway/events.ts';
import { buildRailway } from '../../railway/timetable/build-railway.ts';
import { inferLayout } from '../../railway/layout/infer-layout.ts';
import { railwayFromGrid, scheduleFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { km, Rig } from '../testing/rig.ts';

const line = shuttleLine();
const fixOf = (rig: Rig, name: string) => new Map(rig.twin.snapshot().state.trains).get(name)!.fix!;

describe('following a train', () => {
  test('by arrivals and departures, whose lateness is measured', () => {
    const rig = new Rig(line, '08:00');
    rig.send('08:00:05', 'train.departed', { train: 'x', trip: 'A0800', station: 'A' });
    expect(rig.whereIs('x')).toBe('A0800 to B');
    rig.send('08:04:30', 'train.arrived', { train: 'x', trip: 'A0800', station: 'b' });
    expect(rig.whereIs('x')).toBe('A0800 at B');
    expect(rig.twin.report().kpis).toMatchObject({ arrivals: 1, punctuality: 0, delayMinutes: 3 });
  });

  test('by coordinates a kilometre off the straight line, but not by ones off the route or impossibly far on', () => {
    const rig = new Rig(line, '08:02');
    const position = (clock: string, point: object) => {
      rig.send(clock, 'train.positioned', { train: 'x', trip: 'A0800', ...point });
      return rig.whereIs('x');
    };
    expect(position('08:02:40', km(1.5, 1))).toBe('A0800 to C');
    expect(position('08:02:45', km(6))).toBe('A0800 to C');
    expect(position('08:03:30', km(2.05))).toBe('A0800 at C');
    expect(position('08:09:00', km(3, 9))).toBe('A0800 at C');
    expect(rig.twin.report().kpis.unmatchedReports).toBe(2);
  });

  test('by a fraction of the way between two stations that are not neighbours', () => {
    const rig = new Rig(line, '08:03');
    rig.send('08:03', 'train.positioned', { train: 'x', trip: 'A0800', from: 'B', to: 'D', fraction: 0.75 });
    expect(fixOf(rig, 'x')).toMatchObject({ call: 3, fraction: 0.5 });
  });

  test('with no trip named: by the call that fits best, and then by its duty', () => {
    const rig = new Rig(line, '08:12');
    rig.send('08:14:20', 'train.departed', { train: 'x', station: 'F' });
    expect(rig.whereIs('x')).toBe('H0810 to E');
    rig.send('08:23:40', 'train.arrived', { train: 'x', station: 'A' });
    rig.send('08:35:00', 'train.departed', { train: 'x', station: 'A' });
    expect(rig.whereIs('x')).toBe('A0830 to B');
  });

  test('an arrival that comes after a departure with the same time does not take the train back to its last trip', () => {
    const rig = new Rig(line, '08:12');
    rig.send('08:12', 'train.departed', { train: 'x', trip: 'A0800', station: 'G' });
    rig.send('08:20', 'train.departed', { train: 'x', trip: 'H0820', station: 'H' });
    rig.send('08:20', 'train.arrived', { train: 'x', trip: 'A0800', station: 'H' });
    expect(rig.whereIs('x')).toBe('H0820 to G');
  });

  test('under a new number', () => {
    const rig = new Rig(line, '08:00');
    rig.send('08:00', 'train.departed', { train: 'x', trip: 'A0800', station: 'A' });
    rig.send('08:01', 'train.renamed', { train: 'x', to: '__proto__' });
    rig.send('08:05', 'train.arrived', { train: '__proto__', station: 'B' });
    expect([rig.whereIs('x'), rig.whereIs('__proto__')]).toEqual([null, 'A0800 at B']);
  });

  test('a late report moves no train, but its arrival counts once', () => {
    const rig = new Rig(line, '08:00');
    rig.send('08:00:00', 'train.departed', { train: 'x', trip: 'A0800', station: 'A' });
    rig.send('08:04:00', 'train.departed', { train: 'x', trip: 'A0800', station: 'B' });
    rig.send('08:02:30', 'train.arrived', { train: 'x', trip: 'A0800', station: 'B' });
    expect(rig.whereIs('x')).toBe('A0800 to C');
    expect(rig.twin.report().kpis).toMatchObject({ lateReports: 1, arrivals: 1, delayMinutes: 1 });
  });

  test('a trip that is not in the timetable leaves its train visible, as unmatched', () => {
    const rig = new Rig(line, '08:00');
    expect(rig.send('08:00', 'train.arrived', { train: 'x', trip: 'ghost', station: 'B' })).toEqual([]);
    expect(rig.twin.report().kpis).toMatchObject({ trains: { unmatched: 1 }, unmatchedReports: 1, arrivals: 0 });
  });

  test("a stop id of the station's other platform is a platform change", () => {
    const railway = railwayFromGrid(`
      trip  A      B:1    B:2    C
      out   08:00  08:02  -      08:04
      back  08:14  -      08:12  08:10`);
    const rig = new Rig(railway, '08:02');
    rig.send('08:02', 'train.arrived', { train: 'x', trip: 'out', station: 'B:2' });
    expect([rig.whereIs('x'), rig.twin.report().kpis.platformChanges]).toEqual(['out at B', 1]);
  });
});

describe('choosing among trips with one id', () => {
  test('after midnight, a trip belongs to the day before', () => {
    const railway = railwayFromGrid('trip A B C \n owl 23:50 24:10 24:30', { dates: ['2026-03-02', '2026-03-03'] });
    const rig = new Rig(railway, '24:10');
    rig.send('24:11', 'train.arrived', { train: 'x', trip: 'owl', station: 'B' });
    expect(fixOf(rig, 'x').trip).toBe('2026-03-02 23:50:00 owl');
  });

  test('a train takes the nearest departure of a frequency trip, and stays on it however late', () => {
    const schedule = scheduleFromGrid('trip A B C \n each 08:00 08:02 08:04');
    const frequent = { ...schedule, trips: [{ ...schedule.trips[0]!, starts: [28_800, 29_100, 29_400] }] };
    const rig = new Rig(buildRailway(frequent, inferLayout(frequent, { crossovers: 'timetable' }).layout), '08:05');
    rig.send('08:05:20', 'train.departed', { train: 'x', trip: 'each', station: 'A' });
    rig.send('08:12:00', 'train.arrived', { train: 'x', trip: 'each', station: 'B' });
    expect(fixOf(rig, 'x').trip).toBe('2026-03-02 08:05:00 each');
  });
});

test.each([
  ['unknown-station', 'train.arrived', { train: 'x', station: 'Atlantis' }],
  ['unknown-station', 'passengers.counted', { station: 'Atlantis', entered: 3 }],
  ['unmapped-circuit', 'train.positioned', { train: 'x', circuit: '12' }],
  ['unknown-train', 'train.renamed', { train: 'x', to: 'y' }],
  ['unknown-incident', 'incident.cleared', { incident: 'i' }],
  ['unknown-incident', 'incident.updated', { incident: 'i', duration: '5m' }],
  ['invalid-incident', 'incident.declared', { incident: 'i', kind: 'blockage', between: ['C', 'Atlantis'] }],
  ['invalid-incident', 'incident.declared', { incident: 'i', kind: 'flood', between: ['C', 'D'] }],
])('%s: a %s is rejected whole, and changes nothing', (reason, type, data) => {
  const rig = new Rig(line, '08:00', { replan: true });
  const before = rig.twin.report().stateHash;
  const [output, ...others] = rig.send('08:00', type, data);
  expect([output!.topic, others]).toEqual(['rejected', []]);
  expect(output!.event.data).toMatchObject({ reason });
  expect(JSON.parse((output!.event.data as Rejection).input)).toEqual(rig.journal.at(-1));
  expect(rig.twin.report().stateHash).toBe(before);
});

test('a failed train stays failed under a new name', () => {
  const rig = new Rig(line, '08:00');
  rig.send('08:00', 'train.departed', { train: 'x', trip: 'A0800', station: 'A' });
  rig.send('08:01', 'incident.declared', { incident: 'i', kind: 'failed-train', train: 'x', duration: '10m' });
  rig.send('08:02', 'train.renamed', { train: 'x', to: 'y' });
  rig.send('08:03', 'incident.updated', { incident: 'i', duration: '20m' });
  expect(rig.twin.snapshot().state.incidents).toMatchObject([{ fault: { vehicle: 'y' }, report: { duration: '20m' } }]);
});
