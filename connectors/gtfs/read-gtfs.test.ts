import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../railway/input-error.ts';
import { readGtfs } from './read-gtfs.ts';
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
} from './testing/feeds.ts';

const read = async (changes: Files = {}) => (await readGtfs(feedFolder(changes))).schedule;

async function refusal(path: string, routes?: string[]): Promise<string> {
  const error = await readGtfs(path, { routes }).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return (error as InputError).message;
}

test('a zip gives the same schedule as a folder, even with a web page appended', async () => {
  const zip = zipOf(feedFiles(), (bytes) => Buffer.concat([bytes, Buffer.from('<html></html>')]));
  expect((await readGtfs(zip)).schedule).toEqual(await read());
});

test('the order of the rows of stop_times.txt does not matter', async () => {
  const rows = feedFiles()['stop_times.txt']!.toString().trim().split('\n').slice(1);
  const expected = await read();
  const shuffles = fc.shuffledSubarray(rows, { minLength: rows.length });
  const property = fc.asyncProperty(shuffles, async (shuffled) => {
    expect(await read({ 'stop_times.txt': STOP_TIMES + shuffled.join('\n') })).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test('calendar_dates.txt adds to and removes from the weekly calendar', async () => {
  const { services } = await read({
    'calendar.txt': `${CALENDAR}daily,1,0,0,0,1,0,0,20260302,20260309\n`,
    'calendar_dates.txt': 'service_id,date,exception_type\ndaily,20260306,2\ndaily,20260301,1\ndaily,20260309,1\n',
  });
  expect(services.get('daily')).toEqual(['2026-03-01', '2026-03-02', '2026-03-09']);
});

test('a calendar without beginning or end is cut to the years that matter', async () => {
  const feed = feedFolder({ 'calendar.txt': `${CALENDAR}daily,1,1,1,1,1,1,1,00010101,99991231\n` });
  const { schedule, warnings } = await readGtfs(feed);
  expect(schedule.services.get('daily')).toContain('2026-03-02');
  expect(warnings).toEqual(['Cut calendars to 50 years: daily (2005-01-01 to 2055-01-02).']);
});

test('train_id stands in for a blank block_id', async () => {
  const { trips } = await read({
    'trips.txt': 'route_id,service_id,trip_id,block_id,train_id\nr,daily,out,b,1\nr,daily,back,,2\n',
  });
  expect(trips.map(({ block }) => block)).toEqual(['b', '2']);
});

test('blank times follow shape_dist_traveled, and are spread evenly where no distance is known', async () => {
  const middle = async (changes: Files) =>
    (await read({ ...oneTrip('A 08:00, B, C 08:10'), ...changes })).trips[0]!.stopTimes[1];
  const measured = 'out,8:00:00,8:00:00,A,1,0\nout,,,B,2,9\nout,8:10:00,8:10:00,C,3,10\n';
  const header = STOP_TIMES.replace('\n', ',shape_dist_traveled\n');
  expect(await middle({ 'stop_times.txt': header + measured })).toMatchObject({ arrival: 540, departure: 540 });
  expect(await middle({ 'stops.txt': 'stop_id\nA\nB\nC\n' })).toMatchObject({ arrival: 300, estimated: true });
});

test('trips that are timed alike share their stop times, and those that only add up alike do not', async () => {
  const { trips } = await read({
    'trips.txt': 'route_id,service_id,trip_id\nr,daily,a\nr,daily,b\nr,daily,c\n',
    'stop_times.txt':
      STOP_TIMES +
      calls('a', 'A 08:00, B 08:02, C 08:06') +
      calls('b', 'A 09:00, B 09:02, C 09:06') +
      calls('c', 'A 10:00, B 10:03, C 10:05'),
  });
  expect(trips[1]!.stopTimes).toBe(trips[0]!.stopTimes);
  expect(trips[2]!.stopTimes.map(({ arrival }) => arrival)).toEqual([0, 180, 300]);
});

test('a trip with one stop is left out, and named', async () => {
  const stopTimes = STOP_TIMES + calls('out', 'A 08:00, B 08:02') + calls('back', 'B 09:00');
  const { schedule, warnings } = await readGtfs(feedFolder({ 'stop_times.txt': stopTimes }));
  expect(schedule.trips.map(({ id }) => id)).toEqual(['out']);
  expect(warnings).toEqual(['Left out trips with fewer than two stops: back.']);
});

describe('choosing routes', () => {
  const threeRoutes = {
    'routes.txt': 'route_id,route_short_name,route_type\nr,Red,1\ng,Green,0\nb,Coach,3\n',
    'trips.txt': 'route_id,service_id,trip_id\nr,daily,out\ng,daily,back\n',
  };

  test.each(['g', 'green'])('by "%s"', async (name) => {
    const { schedule, warnings } = await readGtfs(feedFolder(threeRoutes), { routes: [name] });
    expect(schedule.trips.map(({ id }) => id)).toEqual(['back']);
    expect(warnings).toContain('Left out routes not asked for: Red [r].');
  });

  test('an unknown route gets the nearest names, and a bus is refused', async () => {
    expect(await refusal(feedFolder(threeRoutes), ['Gren'])).toContain('no route "Gren"; did you mean "Green"?');
    expect(await refusal(feedFolder(threeRoutes), ['Coach'])).toContain('not a railway (route_type 3)');
  });
});

describe('a mistake is named with its file and line', () => {
  const TRIPS = 'route_id,service_id,trip_id\n';
  const FIRST_CALL = `${STOP_TIMES}out,08:00:00,08:00:00,A,1\n`;
  test.each([
    ['agency.txt', 'agency_timezone\nMars/Olympus', 2, 'not a time zone'],
    ['agency.txt', 'agency_timezone\nEurope/Vienna\nAsia/Tokyo', 3, 'one time zone'],
    ['routes.txt', 'route_id,route_type\nr,1\nr,1', 3, 'route_id "r" is already on line 2'],
    ['routes.txt', 'route_id,route_type\nr,metro', 2, 'not a whole number'],
    ['stops.txt', 'stop_id\nA\nB\nC\nA', 5, 'stop_id "A" is already on line 2'],
    ['stops.txt', 'stop_id,stop_lat,stop_lon\nA,148,16', 2, 'not a latitude'],
    ['stops.txt', 'stop_id,parent_station\nA,\nB,X\nC,', 3, 'parent_station "X" is not in stops.txt'],
    ['stops.txt', 'stop_id,parent_station\nA,B\nB,A\nC,', 2, 'never reach a station'],
    ['calendar.txt', `${CALENDAR}daily,1,1,1,1,1,1,1,20260230,20261231`, 2, 'not a date'],
    ['calendar.txt', `${CALENDAR}daily,1,1,1,1,1,1,1,01/02/2026,20261231`, 2, 'not a date'],
    ['calendar.txt', `${CALENDAR}daily,1,1,1,1,1,1,1,20260302,20260301`, 2, 'before start_date'],
    ['calendar_dates.txt', 'service_id,date,exception_type\nx,20260302,1\nx,20260302,2', 3, 'added and removed'],
    ['trips.txt', `${TRIPS}r,daily,out\nx,daily,back`, 3, 'route_id "x" is not in routes.txt'],
    ['trips.txt', `${TRIPS}r,never,out`, 2, 'service_id "never" is not in calendar.txt'],
    ['trips.txt', `${TRIPS}r,daily,out\nr,daily,out`, 3, 'already on line 2'],
    ['trips.txt', 'route_id,trip_id\nr,out', 1, 'no column named service_id'],
    ['stop_times.txt', `${FIRST_CALL}ghost,08:02:00,08:02:00,B,2`, 3, 'trip_id "ghost" is not in trips.txt'],
    ['stop_times.txt', `${FIRST_CALL}out,08:02:00,08:02:00,__proto__,2`, 3, '"__proto__" is not in stops.txt'],
    ['stop_times.txt', `${FIRST_CALL}out,08:02:00,08:02:00,B,1`, 3, 'already has stop_sequence 1 on line 2'],
    ['stop_times.txt', `${FIRST_CALL}out,08:61:00,08:61:00,B,2`, 3, 'not a time'],
    ['stop_times.txt', `${FIRST_CALL}out,07:59:00,08:02:00,B,2`, 3, 'arrives before it leaves the stop on line 2'],
    ['stop_times.txt', `${FIRST_CALL}out,08:03:00,08:02:00,B,2`, 3, 'departs before it arrives'],
    ['stop_times.txt', `${FIRST_CALL}out,,,B,2`, 3, 'needs a time at its first and last stops'],
    ['stop_times.txt', `${FIRST_CALL}out,999:00:00,,B,2`, 3, 'limit of 240 hours'],
    ['stop_times.txt', STOP_TIMES + calls('out', 'A 23:58, B 00:01'), 3, 'after midnight like 24:05:00'],
    ['frequencies.txt', `${FREQUENCIES}out,08:00:00,09:00:00,0`, 2, 'limit of 10 seconds'],
    ['frequencies.txt', `${FREQUENCIES}out,23:00:00,01:00:00,300`, 2, 'before start_time'],
    ['frequencies.txt', FREQUENCIES + 'out,0:00:00,200:00:00,10\n'.repeat(50), 43, 'limit of 3000000 departures'],
  ])('%s, case %#', async (file, text, line, cause) => {
    const message = await refusal(feedFolder({ [file]: text }));
    expect(message).toContain(`${file}, line ${line}: `);
    expect(message).toContain(cause);
  });
});

describe('a feed that cannot be used', () => {
  test.each<[string, () => string]>([
    ['no such file', () => join(feedFolder(), 'absent.zip')],
    ['not a GTFS zip', () => join(feedFolder(), 'stops.txt')],
    ['cut short', () => zipOf(feedFiles(), (bytes) => bytes.subarray(0, 300))],
    ['no calendar.txt or calendar_dates.txt', () => feedFolder({ 'calendar.txt': null })],
    ['several feeds (a, b)', () => zipOf({ ...inFolder('a', feedFiles()), ...inFolder('b', feedFiles()) })],
    ['no metro, tram or rail route', () => feedFolder({ 'routes.txt': 'route_id,route_type\nr,3' })],
    ['no trip two or more stops', () => feedFolder({ 'stop_times.txt': STOP_TIMES })],
    ['no train runs', () => feedFolder({ 'calendar.txt': `${CALENDAR}daily,0,0,0,0,0,0,0,20260101,20261231` })],
    ['over 200 times its size', () => zipOf(feedFiles({ 'stops.txt': '\n'.repeat(2 ** 22) }))],
  ])('%s', async (cause, feed) => {
    expect(await refusal(feed())).toContain(cause);
  });

  test.each([
    ['more', { 'stops.txt': '\n'.repeat(2 ** 22) }],
    ['less', {}],
  ])('a zipped table that holds %s than its stated size is refused', async (fault, files) => {
    const zip = zipOf(feedFiles(files), (bytes) => {
      // In the zip's directory, a file's size stands 22 bytes before its name.
      bytes.writeUInt32LE(1000, bytes.lastIndexOf('stops.txt') - 22);
      return bytes;
    });
    expect(await refusal(zip)).toContain(`holds ${fault} than it says`);
  });

  test('a mistake early in a long zipped table ends the reading', async () => {
    const rows = Array.from({ length: 50_000 }, (_, index) => `out,8:00:00,8:00:00,X,${index}\n`);
    expect(await refusal(zipOf(feedFiles({ 'stop_times.txt': STOP_TIMES + rows.join('') })))).toContain('line 2');
  });

  test('a damaged zip is refused or read aright, never misread', async () => {
    const expected = await read();
    const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 255 }), async (at, flip) => {
      const zip = zipOf(feedFiles(), (bytes) => {
        bytes[at % bytes.length]! ^= flip;
        return bytes;
      });
      const outcome = await readGtfs(zip).catch((error: unknown) => error);
      if (!(outcome instanceof InputError)) expect(outcome).toHaveProperty('schedule', expected);
    });
    await fc.assert(property, { seed: 2, numRuns: 80 });
  });
});
