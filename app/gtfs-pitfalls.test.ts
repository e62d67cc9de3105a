import { expect, test } from 'vitest';
import {
  CALENDAR,
  calls,
  feedFiles,
  feedFolder,
  FREQUENCIES,
  inFolder,
  oneTrip,
  STOP_TIMES,
  zipOf,
  type Files,
} from '../connectors/gtfs/testing/feeds.ts';
import { findPlace } from '../railway/places.ts';
import type { Railway } from '../railway/railway.ts';
import { formatInstant, parseInstant } from '../railway/time.ts';
import { inferRailway } from './load-railway.ts';

const ZONE = 'Europe/Vienna';
const DAY = '2026-03-02';

const load = async (changes: Files) => (await inferRailway(feedFolder(changes), {})).railway;
const callsOn = (railway: Railway, date: string) => railway.timetable.day(date).trips[0]!.calls;
const times = (railway: Railway, date: string) =>
  callsOn(railway, date).map((call) => formatInstant(call.arrival, ZONE));

test('a call after 24:00 or 48:00 belongs to the day on which its service began', async () => {
  const railway = await load({
    ...oneTrip('A 23:50, B 25:30, C 49:10'),
    'calendar.txt': `${CALENDAR}daily,1,1,1,1,1,1,1,20260302,20260302\n`,
  });
  expect(times(railway, DAY)).toEqual([
    '2026-03-02T23:50:00+01:00',
    '2026-03-03T01:30:00+01:00',
    '2026-03-04T01:10:00+01:00',
  ]);
  const twoDaysOn = parseInstant('2026-03-04 01:00', ZONE);
  expect(railway.timetable.daysDuring(twoDaysOn, twoDaysOn + 60).map(({ date }) => date)).toEqual([DAY]);
});

test('the 08:00 leaves at 08:00 on the days that the clocks change', async () => {
  const railway = await load({});
  expect(times(railway, '2026-03-29')[0]).toBe('2026-03-29T08:00:00+02:00');
  expect(times(railway, '2026-10-25')[0]).toBe('2026-10-25T08:00:00+01:00');
});

test('frequencies give a run for each start before the end, with only the offsets of the template', async () => {
  const railway = await load({
    ...oneTrip('A 01:00, B 01:02, C 01:06'),
    'frequencies.txt': `${FREQUENCIES}out,08:00:00,08:20:00,600\nout,08:20:00,08:30:00,300\n`,
  });
  const { trips } = railway.timetable.day(DAY);
  expect(trips.map(({ startTime }) => startTime)).toEqual(['08:00:00', '08:10:00', '08:20:00', '08:25:00']);
  expect(formatInstant(trips[1]!.calls[2]!.arrival, ZONE)).toBe('2026-03-02T08:16:00+01:00');
  for (const trip of trips) expect(railway.timetable.trip(trip.key)).toBe(trip);
});

test('the two calls of a loop at one stop are told apart by their sequence', async () => {
  const loop = callsOn(await load(oneTrip('A 08:00, B 08:02, C 08:06, A 08:12')), DAY);
  const atFirstStop = loop.filter(({ place }) => place === loop[0]!.place);
  expect(atFirstStop.map(({ sequence, arrival }) => [sequence, arrival - loop[0]!.arrival])).toEqual([
    [1, 0],
    [4, 720],
  ]);
});

test('another platform of the timetabled station leads to that station', async () => {
  const railway = await load({
    'stops.txt': 'stop_id,stop_name,parent_station\nA,Ash,\nB,Birch,\nB1,Platform 1,B\nB2,Platform 2,B\nC,Cedar,\n',
    'stop_times.txt':
      STOP_TIMES + calls('out', 'A 08:00, B1 08:02, C 08:06') + calls('back', 'C 09:00, B2 09:04, A 09:06'),
  });
  const station = findPlace(railway.network, 'B2');
  expect(station).toMatchObject({ id: 'B', name: 'Birch', index: callsOn(railway, DAY)[1]!.place });
});

test('a blank time is estimated by distance, and marked', async () => {
  const railway = await load(oneTrip('A 08:00, B, C 08:08'));
  expect(times(railway, DAY)[1]).toBe('2026-03-02T08:02:00+01:00');
  expect(callsOn(railway, DAY).map(({ estimated }) => estimated)).toEqual([false, true, false]);
});

test('a byte-order mark spoils no header', async () => {
  const marked = Object.entries(feedFiles()).map(([name, bytes]) => [name, `\uFEFF${bytes.toString()}`]);
  const railway = await load(Object.fromEntries(marked));
  expect(railway.timetable.day(DAY).trips.map(({ route }) => route)).toEqual(['r', 'r']);
});

test('a feed in one folder of its zip, among macOS debris, is read with a warning', async () => {
  const debris = { '__MACOSX/feed/stop_times.txt': Buffer.from([0, 5, 22, 7]) };
  const { railway, warnings } = await inferRailway(zipOf({ ...inFolder('feed', feedFiles()), ...debris }), {});
  expect(railway.timetable.day(DAY).trips).toHaveLength(2);
  expect(warnings).toEqual([expect.stringContaining('__MACOSX'), expect.stringContaining('folder feed/')]);
});

test('calendar_dates.txt alone is enough', async () => {
  const railway = await load({
    'calendar.txt': null,
    'calendar_dates.txt': 'service_id,date,exception_type\ndaily,20260304,1\ndaily,20260302,1\n',
  });
  expect(railway.timetable.dates).toEqual([DAY, '2026-03-04']);
  expect(railway.timetable.day('2026-03-03').trips).toEqual([]);
});

test('extended route type 401 is a metro, and the routes left out are listed', async () => {
  const feed = feedFolder({
    'routes.txt': 'route_id,route_type\nr,401\nbus,700\n',
    'trips.txt': 'route_id,service_id,trip_id\nr,daily,out\nbus,daily,back\n',
  });
  const { railway, warnings } = await inferRailway(feed, {});
  expect(railway.routes).toMatchObject([{ id: 'r', mode: 'metro', type: 401 }]);
  expect(railway.rules.waitBetweenStations).toBe(false);
  expect(railway.timetable.day(DAY).trips.map(({ id }) => id)).toEqual(['out']);
  expect(warnings).toEqual(['Left out routes that are not railways: bus (route_type 700).']);
});
