import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkPlan } from '../check/check.ts';
import type { Layout } from '../layout/layout.ts';
import type { Track } from '../network.ts';
import type { Railway } from '../railway.ts';
import { railwayFromGrid, shuttleLine, TEST_DATE } from '../testing/lines.ts';
import { problemAt, timetablePlan } from '../testing/plans.ts';
import { exceptionsAmong, headOnMeetings } from './exceptions.ts';
import { splitTripKey, type Trip, type TripKey } from './timetable.ts';

function listed(
  { network, rules, timetable }: Railway,
  trips: readonly Trip[] = timetable.day(TEST_DATE).trips,
): string[] {
  const name = (key: TripKey): string => splitTripKey(key).id;
  return exceptionsAmong(network, rules, trips).map((exception) => {
    if (exception.rule === 'stabling') return `stabling ${network.places[exception.place]!.id} ${exception.trains}`;
    if (exception.rule === 'turn') return `turn ${name(exception.trip)} ${name(exception.next)} ${exception.gap}`;
    const calls = exception.calls.map(({ trip, call }) => `${name(trip)}#${call}`);
    return `${exception.rule} ${calls.join(' ')} ${exception.gap}`;
  });
}

/** The first track is all that is left, between places with unlimited room. */
function oneTrack(change: Partial<Track>): (layout: Layout) => Layout {
  return ({ network, ...rest }) => {
    const track = { ...network.tracks[0]!, ...change };
    const places = network.places.map((place) => ({ ...place, platforms: [] }));
    const sections = [{ ...network.sections[0]!, tracks: [track.index] }];
    return { ...rest, network: { places, platforms: [], sections, tracks: [track] } };
  };
}

test('a regular line needs none, even at the very limit', () => {
  expect(listed(shuttleLine({ interval: 90, last: '08:00' }))).toEqual([]);
});

test('the headway is the smaller of the gaps on entering and on leaving', () => {
  const railway = railwayFromGrid(`trip A B\n one 08:00 08:05\n two 08:02 08:06`);
  expect(listed(railway)).toEqual(['headway one#1 two#1 60']);
});

test('an overtaking has no gap, with every train that is overtaken', () => {
  const railway = railwayFromGrid(`trip A B\n one 08:00 08:20\n two 08:02 08:22\n fast 08:04 08:10`);
  expect(listed(railway)).toEqual(['headway one#1 fast#1 null', 'headway two#1 fast#1 null']);
});

test('opposing trains, and any two on a track for one, are measured from exit to entry', () => {
  const opposing = railwayFromGrid(`trip A B\n out 08:00 08:05\n back 08:10 08:05:20`, {
    edit: oneTrack({ bothWays: true }),
  });
  expect(listed(opposing)).toEqual(['headway out#1 back#1 20']);
  const following = railwayFromGrid(`trip A B\n one 08:00 08:05\n two 08:03 08:08`, {
    edit: oneTrack({ oneAtATime: true }),
  });
  expect(listed(following)).toEqual(['headway one#1 two#1 null']);
});

test('nothing excuses trains that meet on one track: they are listed apart, and their timetable fails the check', () => {
  const railway = railwayFromGrid(`trip A B\n out 08:00 08:05\n back 08:07 08:02`, {
    edit: oneTrack({ bothWays: true }),
  });
  expect(listed(railway)).toEqual([]);
  expect(headOnMeetings(railway.network, railway.timetable.day(TEST_DATE).trips)).toHaveLength(1);
  const problem = problemAt(railway, '07:59');
  expect(checkPlan(problem, timetablePlan(problem)).violations).toMatchObject([{ rule: 'opposing' }]);
});

test.each([
  ['08:04:30', []],
  ['08:04:10', ['platform one#1 two#1 10']],
  ['08:03:50', ['platform one#1 two#1 null']],
])('a train that reaches a platform at %s, which is left at 08:04', (arrival, exceptions) => {
  const railway = railwayFromGrid(`trip A B C\n one 08:00 08:02/08:04 08:06\n two 08:02 ${arrival}/08:06 08:08`);
  expect(listed(railway)).toEqual(exceptions);
});

test('a short turn is one, but a vehicle is never too close to itself', () => {
  const railway = railwayFromGrid(
    `trip block A B\n out one 08:00:00 08:00:20\n back one 08:00:40 08:00:20\n again one 08:01 08:01:20`,
  );
  expect(listed(railway)).toEqual(['turn out back 0', 'turn back again 20']);
});

test('so is stabling that is too small', () => {
  const edit = ({ network, ...rest }: Layout): Layout => ({
    ...rest,
    network: { ...network, places: network.places.map((place) => ({ ...place, stabling: 1 })) },
  });
  const grid = `trip A B\n in1 08:00 08:05\n in2 08:05 08:10\n out1 08:25 08:20\n out2 08:30 08:25`;
  expect(listed(railwayFromGrid(grid))).toEqual([]);
  expect(listed(railwayFromGrid(grid, { edit }))).toEqual(['stabling B 2']);
});

test('any selection of trips, in any order, gives the exceptions among just those', () => {
  const railway = shuttleLine({ stations: 'ABC', interval: 60, last: '07:15' });
  const all = listed(railway);
  expect(all.length).toBeGreaterThan(20);
  fc.assert(
    fc.property(fc.shuffledSubarray([...railway.timetable.day(TEST_DATE).trips]), (trips) => {
      const chosen = (text: string): boolean =>
        text.match(/\w+(?=#)/g)!.every((id) => trips.some((trip) => trip.id === id));
      expect(listed(railway, trips)).toEqual(all.filter(chosen));
    }),
    { seed: 1 },
  );
});
