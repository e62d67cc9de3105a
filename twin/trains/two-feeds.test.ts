import { expect, test } from 'vitest';
import type { JournalEntry } from '../../railway/events.ts';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { respelt } from '../../railway/timetable/trip-names.ts';
import { Rig } from '../testing/rig.ts';

test.each([
  ['0114', '114'],
  ['CT:114', '114'],
  ['000650_1..s03r', 'WKD_000650_1..S03R'],
  ['7', '7'],
  ['115', '115'],
])('the trip id %s is taken for %s', (written, meant) => {
  const { timetable } = railwayFromGrid(
    'trip A B\n114 08:00 08:05\nWKD_000650_1..S03R 08:15 08:10\nX_7 08:20 08:25\nY_7 08:35 08:30',
  );
  expect(respelt(timetable, written, at('08:00'))).toBe(meant);
});

test.each([
  ['by its trip', ({ trip }) => ({ train: trip, trip })],
  ['by a number of its own, with no trip', ({ train }) => ({ train: `unit ${train}`, trip: undefined })],
])('a second feed that names each train %s adds no train, no arrival and no alarm', (_, rename) => {
  const line = shuttleLine();
  const [one, two] = [new Rig(line, '08:00').simulate().run('09:00'), new Rig(line, '08:00')];
  for (const entry of one.journal.slice(1)) {
    two.apply(entry);
    if (entry.type.startsWith('train.'))
      two.apply({ ...entry, source: 'other', data: { ...entry.data, ...rename(entry.data) } } as JournalEntry);
  }
  const [alone, both] = [one, two].map(({ twin }) => twin.report());
  expect(both).toMatchObject({
    incidents: [],
    kpis: { arrivals: alone!.kpis.arrivals, trains: { inService: alone!.kpis.trains.inService } },
  });
  expect(two.story('incident')).toEqual([]);
});
