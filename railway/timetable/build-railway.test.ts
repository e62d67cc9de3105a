import { describe, expect, test } from 'vitest';
import { inferLayout } from '../layout/infer-layout.ts';
import { type Layout, LayoutError } from '../layout/layout.ts';
import type { Network, Place, SectionIndex, TrackIndex } from '../network.ts';
import { findPlace } from '../places.ts';
import type { Railway } from '../railway.ts';
import { at, railwayFromGrid, scheduleFromGrid, shuttleLine, TEST_DATE } from '../testing/lines.ts';
import { addDays, formatClock, formatInstant } from '../time.ts';
import { buildRailway } from './build-railway.ts';
import type { Schedule } from './schedule.ts';
import { type Trip, tripKey } from './timetable.ts';

const tripNamed = ({ timetable }: Railway, id: string, date = TEST_DATE): Trip =>
  timetable.day(date).trips.find((trip) => trip.id === id)!;
const dutiesOf = ({ timetable }: Railway): string[] =>
  timetable.day(TEST_DATE).duties.map(({ trips }) => trips.map(({ id }) => id).join(' '));
const tracksOf = (railway: Railway, id: string): string[] =>
  tripNamed(railway, id)
    .calls.slice(1)
    .map(({ track }) => railway.network.tracks[track!]!.id);
const inferred = (schedule: Schedule): Layout => inferLayout(schedule, { crossovers: 'timetable' }).layout;

/** Each call as `platform arrival`, in brackets for a pass. */
function printed(railway: Railway, id: string): string[] {
  return tripNamed(railway, id).calls.map(({ platform, arrival, stops }) => {
    const text = `${railway.network.platforms[platform!]!.id} ${formatClock(arrival, railway.timeZone)}`;
    return stops ? text : `(${text})`;
  });
}

function changing(id: string, change: Partial<Place>): (layout: Layout) => Layout {
  return ({ network, ...rest }) => {
    const places = network.places.map((place) => (place.id === id ? { ...place, ...change } : place));
    return { ...rest, network: { ...network, places } };
  };
}

const WITH_EXPRESS = `
  trip  A      B      C
  slow  08:00  08:01  08:04
  fast  08:10  -      08:12`;

describe('calls', () => {
  test('have least times, and no dwell at either end', () => {
    const grid = `trip A B C D\n one 07:58/08:00 08:01:41/08:03 08:05/08:05:10 08:05:10/08:09`;
    const { calls } = tripNamed(railwayFromGrid(grid, { rules: { runSupplement: 0.1 } }), 'one');
    expect(calls.map(({ leastRun }) => leastRun)).toEqual([0, 91, 108, 0]);
    expect(calls.map(({ leastDwell }) => leastDwell)).toEqual([0, 30, 10, 0]);
    expect([calls[0]!.arrival, calls[3]!.departure]).toEqual([at('08:00'), at('08:05:10')]);
  });

  test("include passes, timed in proportion to the stopping trains' runs", () => {
    const railway = railwayFromGrid(WITH_EXPRESS);
    expect(printed(railway, 'fast')).toEqual(['A/1 08:10:00', '(B/1 08:10:31)', 'C/1 08:12:00']);
    expect(tripNamed(railway, 'fast').calls[1]).toMatchObject({ sequence: null, estimated: true });
  });

  test('at two stops of one station in a row are one call', () => {
    const { calls } = tripNamed(railwayFromGrid(`trip A B:1 B:2 C\n one 08:00 08:02 08:04 08:06`), 'one');
    expect(calls.map(({ sequence }) => sequence)).toEqual([1, 2, 4]);
    expect(calls[1]).toMatchObject({ arrival: at('08:02'), departure: at('08:04') });
  });

  test('follow a trip that reverses on its way', () => {
    const railway = railwayFromGrid(`trip A B C B A\n one 08:00 08:02 08:04 08:06 08:08`);
    expect(tracksOf(railway, 'one')).toEqual(['A-B/1', 'B-C/1', 'B-C/2', 'A-B/2']);
  });

  test('keep expresses and stopping trains each to their own track', () => {
    const rows = ['06', '07', '08'].flatMap((h) => [`slow${h} ${h}:00 ${h}:06 ${h}:12`, `fast${h} ${h}:01 - ${h}:07`]);
    const railway = railwayFromGrid(['trip A B C', ...rows, 'lone 10:00 - 10:06'].join('\n'));
    expect(tracksOf(railway, 'slow07')).toEqual(['A-B/1', 'B-C/1']);
    expect(tracksOf(railway, 'fast07')).toEqual(['A-B/3', 'B-C/1']);
    expect(tracksOf(railway, 'lone')).toEqual(['A-B/3', 'B-C/1']);
  });
});

describe('duties', () => {
  test('are first in, first out, with time to turn', () => {
    const railway = railwayFromGrid(`
      trip   A      B
      slow   08:00  08:09
      quick  08:02  08:06
      early  08:12  08:07
      first  08:17  08:12
      last   08:22  08:17`);
    expect(dutiesOf(railway)).toEqual(['slow last', 'quick first', 'early']);
    expect(tripNamed(railway, 'quick')).toMatchObject({ duty: '0302-2', next: tripNamed(railway, 'first').key });
  });

  test('follow blocks however short the turn, and split where the trips do not meet', () => {
    const railway = railwayFromGrid(`
      trip       block  A      B      C
      out        one    08:00  08:02  08:04
      back       one    08:08  08:06  08:04
      elsewhere  one    -      08:20  08:22
      too-soon   one    -      08:23  08:21
      other      two    08:30  08:32  -`);
    expect(dutiesOf(railway)).toEqual(['out back', 'elsewhere', 'too-soon', 'other']);
  });

  test('a regular line needs its round trip divided by its interval', () => {
    expect(dutiesOf(shuttleLine({ interval: 240, run: 90, dwell: 30 }))).toHaveLength(8);
  });
});

describe('service days', () => {
  test('a frequency gives a trip for each start, known by that start', () => {
    const schedule = scheduleFromGrid(`trip route block A B\n often red one 08:00 08:10`);
    const repeating = { ...schedule, trips: [{ ...schedule.trips[0]!, starts: [28_800, 29_100, 29_100, 91_800] }] };
    const { timetable } = buildRailway(repeating, inferred(repeating));
    expect(timetable.day(TEST_DATE).trips.map(({ name }) => name)).toEqual(['red 08:00', 'red 08:05', 'red 25:30']);
    expect(timetable.trip(tripKey(TEST_DATE, '25:30:00', 'often'))!.calls[1]!.arrival).toBe(at('25:40'));
    expect(timetable.trip(tripKey(TEST_DATE, '09:00:00', 'often'))).toBeUndefined();
  });

  test('reach as far as their longest trip', () => {
    const dates = [TEST_DATE, '2026-03-03', '2026-03-04'];
    const { timetable } = railwayFromGrid(`trip A B\n sleeper 23:00 49:00`, { dates });
    const during = (clock: string): string[] => timetable.daysDuring(at(clock), at(clock) + 60).map(({ date }) => date);
    expect(['12:00', '23:30', '48:30', '49:30'].map(during)).toEqual([[], [TEST_DATE], dates.slice(0, 2), [dates[1]]]);
  });

  test.each([
    ['2026-03-29', '+02:00'],
    ['2026-10-25', '+01:00'],
  ])('keep a train at 08:00 when the clocks change on %s', (date, offset) => {
    const railway = railwayFromGrid(WITH_EXPRESS, { dates: [date] });
    const { departure } = tripNamed(railway, 'slow', date).calls[0]!;
    expect(formatInstant(departure, railway.timeZone)).toBe(`${date}T08:00:00${offset}`);
  });

  test('are empty where there is no service', () => {
    expect(railwayFromGrid(WITH_EXPRESS).timetable.day('2030-01-01')).toEqual({
      date: '2030-01-01',
      trips: [],
      duties: [],
    });
  });

  test('are kept three at a time, or as many as were asked for together', () => {
    const dates = Array.from({ length: 9 }, (_, days) => addDays(TEST_DATE, days));
    const { timetable } = shuttleLine({ dates, last: '07:10' });
    const built = dates.slice(0, 4).map((date) => timetable.day(date));
    const isKept = (day) => timetable.day(day.date) === day;
    expect(built.toReversed().map(isKept)).toEqual([true, true, true, false]);
    const five = timetable.daysDuring(at('07:00') + 4 * 86400, at('07:00') + 8 * 86400);
    expect(five.map(isKept)).toEqual([true, true, true, true, true]);
  });

  test('are forgotten in time, and built again the same', () => {
    const dates = Array.from({ length: 10 }, (_, day) => addDays(TEST_DATE, day));
    const { timetable } = railwayFromGrid(WITH_EXPRESS, { dates });
    const first = timetable.day(TEST_DATE);
    expect(timetable.day(TEST_DATE)).toBe(first);
    for (const date of dates) timetable.day(date);
    expect(timetable.day(TEST_DATE)).not.toBe(first);
    expect(timetable.day(TEST_DATE)).toEqual(first);
  });
});

describe("an operator's corrections", () => {
  function withCutOff(network: Network): Network {
    const [from, to] = [findPlace(network, 'A').index, findPlace(network, 'C').index];
    const [section, track] = [network.sections.length as SectionIndex, network.tracks.length as TrackIndex];
    return {
      sections: [
        ...network.sections,
        { index: section, id: 'A-C', between: [from, to], tracks: [track], metres: 9000, runTime: 100 },
      ],
      tracks: [...network.tracks, { ...network.tracks[0]!, index: track, id: 'A-C/1', section, from, to }],
      platforms: network.platforms,
      places: network.places.map((place) =>
        place.turning
          ? { ...place, platforms: [], turning: { ...place.turning, from: [...place.turning.from, section] } }
          : place,
      ),
    };
  }

  test('a direct section takes the expresses, however long it is', () => {
    const railway = railwayFromGrid(WITH_EXPRESS, {
      edit: (layout) => ({ ...layout, network: withCutOff(layout.network) }),
    });
    expect(tracksOf(railway, 'fast')).toEqual(['A-C/1']);
    expect(tripNamed(railway, 'fast').calls.map(({ platform }) => platform)).toEqual([null, null]);
  });

  test('a single track carries both directions', () => {
    const singled = ({ network, ...rest }: Layout): Layout => {
      const tracks = [{ ...network.tracks[0]!, bothWays: true }];
      const sections = [{ ...network.sections[0]!, tracks: [tracks[0]!.index] }];
      const places = network.places.map((place) => ({ ...place, platforms: [] }));
      return { ...rest, network: { places, platforms: [], sections, tracks } };
    };
    const railway = railwayFromGrid(`trip A B\n out 08:00 08:05\n back 08:15 08:10`, { edit: singled });
    expect(tracksOf(railway, 'back')).toEqual(['A-B/1']);
  });

  const cutAtB = ({ network, ...rest }: Layout): Layout => {
    const platforms = network.platforms.map((one) =>
      one.stop === 'B' ? { ...one, ends: [one.ends[0], []] as const } : one,
    );
    return { ...rest, network: { ...network, platforms } };
  };

  test.each([
    [changing('B', { stops: [] }), 'trips call at stop "B", but no place lists it', null],
    [changing('A', { stabling: 0 }), 'trip "slow" starts at A, which needs turning and stabling', 0],
    [changing('C', { turning: null }), 'trip "slow" ends at C, which needs turning and stabling', 2],
    [changing('C', { turning: { time: 60, from: [] } }), 'needs turning for trains from section B-C', 2],
    [cutAtB, 'trip "slow" cannot run from B to C: no track leads there', 1],
    [(layout: Layout) => ({ ...layout, vehicleTypes: [] }), 'route "line" has trips, but no vehicle type', null],
  ])('one that strands a trip is refused at once (%#)', (edit, cause, place) => {
    const build = (): Railway => railwayFromGrid(WITH_EXPRESS, { edit });
    expect(build).toThrow(LayoutError);
    expect(build).toThrow(expect.objectContaining({ message: expect.stringContaining(cause), place }));
  });
});
