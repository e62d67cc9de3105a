import { expect, test } from 'vitest';
import { CALENDAR, calls, feedFolder, STOP_TIMES } from '../../connectors/gtfs/testing/feeds.ts';
import { turnback } from '../testing/cli.ts';

/** On Saturdays a second train follows the first a minute behind. */
const crowded = () =>
  feedFolder({
    'stops.txt': 'stop_id,stop_name\nA,Ash\nB,Birch\u001b[2J\nC,Cedar\n',
    'calendar.txt': `${CALENDAR}daily,1,1,1,1,1,1,1,20260302,20260331\nextra,0,0,0,0,0,1,0,20260302,20260331\n`,
    'trips.txt': 'route_id,service_id,trip_id\nr,daily,first\nr,extra,second\n',
    'stop_times.txt': STOP_TIMES + calls('first', 'A 08:00, B 08:02, C 08:06') + calls('second', 'A 08:01, B 08:03'),
  });

test('gives the stations, sections and trips of a date as JSON', () => {
  const description = turnback('describe', 'vienna-u6', '--date', '2026-03-02', '--json').json();
  expect(description).toMatchObject({ date: '2026-03-02', trips: 456, duties: 16, exceptions: { total: 0 } });
  expect(description.stations).toHaveLength(24);
  expect(description.stations[0]).toMatchObject({
    id: 'SIE',
    name: 'Siebenhirten',
    kind: 'station',
    stops: ['SIE'],
    platforms: ['SIE/1', 'SIE/2'],
  });
  expect(description.sections[0]).toMatchObject({ between: ['SIE', 'PER'], tracks: ['SIE-PER/1', 'SIE-PER/2'] });
});

test('with no date, counts the exceptions of the busiest day', () => {
  const description = turnback('describe', crowded(), '--json').json();
  expect(description).not.toHaveProperty('trips');
  expect(description.exceptions).toEqual({
    date: '2026-03-07',
    total: 1,
    byRule: { headway: 1, platform: 0, turn: 0, stabling: 0 },
  });
});

test('lists the exceptions in words, without the control codes of a name', () => {
  const { stdout } = turnback('describe', crowded(), '--exceptions');
  expect(stdout).toMatch(/headway +08:02:00 .* are 1m apart on track A-B\/1 into Birch/);
  expect(stdout).not.toContain('\u001b');
});

test('says so when no train runs on the date', () => {
  expect(turnback('describe', 'vienna-u6', '--date', '1999-01-01').stdout).toContain('No train runs on 1999-01-01.');
});

test.each([
  [['viena-u6'], 'did you mean "vienna-u6"?'],
  [['vienna-u6', '--date', '2026-02-30'], 'not a date'],
  [['vienna-u6', '--crossovers', 'all'], 'edit this file instead'],
])('refuses %j', (args, cause) => {
  expect(turnback('describe', ...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});
