import { describe, expect, test } from 'vitest';
import type { Network } from '../network.ts';
import { findPlace } from '../places.ts';
import { MAIN_LINE_RULES, METRO_RULES } from '../rules.ts';
import { clockOf, type GridOptions, scheduleFromGrid } from '../testing/lines.ts';
import { inferLayout } from './infer-layout.ts';

function infer(grid: string, options: GridOptions = {}) {
  const { layout, assumptions } = inferLayout(scheduleFromGrid(grid, options), {
    crossovers: options.crossovers ?? 'timetable',
  });
  const said = (kind: string): string[] => assumptions.filter((one) => one.kind === kind).map(({ text }) => text);
  return { ...layout, said };
}

const sections = (network: Network): string[] => network.sections.map(({ id }) => id);
const turningPlaces = (network: Network): string[] =>
  network.places.filter(({ turning }) => turning).map(({ id }) => id);
const widened = (network: Network): string[] =>
  network.sections.flatMap(({ tracks }) => tracks.slice(2)).map((track) => network.tracks[track]!.id);

/** Each platform as `tracks in > tracks out`. */
function platformsAt(network: Network, place: string): string[] {
  return findPlace(network, place).platforms.map((platform) =>
    network.platforms[platform]!.ends.map((end) => end.map((track) => network.tracks[track]!.id).join(' '))
      .join(' > ')
      .trim(),
  );
}

/** A row for each of `count` trips, calling at these minutes past their start. */
function repeated(name: string, count: number, every: number, minutes: (number | null)[]): string {
  const cells = (start: number): string[] =>
    minutes.map((past) => (past === null ? '-' : clockOf((start + past) * 60)));
  return Array.from({ length: count }, (_, trip) => [name + trip, ...cells(360 + trip * every)].join(' ')).join('\n');
}

const THERE_AND_BACK = `
  trip  A      B      C
  out   08:00  08:02  08:04
  back  08:14  08:12  08:10`;

describe('lines', () => {
  test('a stop used both ways has a platform for each, between double track', () => {
    const { network } = infer(THERE_AND_BACK);
    expect(network.sections).toMatchObject([
      { id: 'A-B', metres: 1000, runTime: 120 },
      { id: 'B-C', metres: 1000, runTime: 120 },
    ]);
    expect(platformsAt(network, 'B')).toEqual(['A-B/1 > B-C/1', 'B-C/2 > A-B/2']);
    expect(platformsAt(network, 'C')).toEqual(['B-C/1 >', '> B-C/2']);
  });

  test('the stops of a parent station are platforms of one place', () => {
    const { network } = infer(`
      trip  A      B:east  B:west  C
      out   08:00  08:02   -       08:04
      back  08:14  -       08:12   08:10`);
    const place = findPlace(network, 'B');
    expect(place.platforms.map((platform) => network.platforms[platform]!.stop)).toEqual(['B:east', 'B:west']);
    expect(sections(network)).toEqual(['A-B', 'B-C']);
  });

  test('routes that share stations but no stop share neither track nor vehicles', () => {
    const { network, vehicleTypes } = infer(`
      trip  route  A:1    B:1    A:2    B:2
      one   red    08:00  08:02  -      -
      two   tan    -      -      08:00  08:02`);
    expect(sections(network)).toEqual(['A-B', 'A-B.2']);
    expect(platformsAt(network, 'B')).toEqual(['A-B/1 >', 'A-B.2/1 >']);
    expect(vehicleTypes.map(({ routes }) => routes)).toEqual([['red'], ['tan']]);
  });

  test("a shuttle that only meets a line has its own vehicles, and does not let the line's trains turn", () => {
    const { network, vehicleTypes } = infer(`
      trip  route    A      B      C      X
      main  main     08:00  08:02  08:04  -
      feed  shuttle  -      08:10  -      08:05`);
    expect(vehicleTypes).toHaveLength(2);
    expect(findPlace(network, 'B').turning!.from.map((section) => network.sections[section]!.id)).toEqual(['X-B']);
  });

  test('branches join the trunk at the same end of its platforms', () => {
    const { network } = infer(
      `${THERE_AND_BACK}
       trip  A      B      D
       fork  08:20  08:22  08:24
       join  08:34  08:32  08:30`,
      { positions: { C: [2, 1], D: [2, -1] } },
    );
    expect(platformsAt(network, 'B')).toEqual(['A-B/1 > B-C/1 B-D/1', 'B-C/2 B-D/2 > A-B/2']);
    expect(turningPlaces(network)).toEqual(['A', 'C', 'D']);
  });

  test('a trip from one branch to the other reverses, and leaves the directions apart', () => {
    const { network } = infer(
      `trip   A      B      C      D
       ${repeated('c', 2, 20, [0, 2, 4, null])}
       ${repeated('d', 2, 20, [10, 12, null, 14])}
       trip   C      B      D
       cross  09:00  09:02  09:04`,
      { positions: { C: [2, 1], D: [2, -1] } },
    );
    expect(platformsAt(network, 'B')).toEqual(['A-B/1 > B-C/1 B-D/1', 'B-C/2 B-D/2 > A-B/2']);
    expect(findPlace(network, 'B')).toMatchObject({ crossover: true, assumed: true, stabling: 0 });
  });

  test('a ring closes, and its last section is not taken for an express', () => {
    const { network } = infer(
      `trip   A      B      C      D      A
       inner  08:00  08:02  08:04  08:06  08:08
       outer  08:08  08:06  08:04  08:02  08:00`,
      { positions: { A: [0, 0], B: [1, 0], C: [1, 1], D: [0, 1] } },
    );
    expect(sections(network)).toEqual(['A-B', 'B-C', 'C-D', 'D-A']);
    expect(turningPlaces(network)).toEqual(['A']);
  });

  test('ids stay unique whatever the stops are called', () => {
    const { network } = infer(
      `
      trip  A      B-C    A-B    C      __proto__  B      A
      odd   08:00  08:02  08:04  08:06  08:08      08:10  08:12`,
      { positions: { 'B-C': [0, 5], 'A-B': [5, 9], C: [9, 5], B: [4, -5] } },
    );
    const ids = [network.places, network.platforms, network.sections, network.tracks].flat().map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
    expect(sections(network)).toContain('A-B-C.2');
  });

  test("the order of the feed's rows makes no difference", () => {
    const schedule = scheduleFromGrid(`${THERE_AND_BACK}\n short 09:00 09:02 -\n fast 09:10 - 09:13`);
    const reversed = { ...schedule, trips: schedule.trips.toReversed() };
    expect(inferLayout(reversed, { crossovers: 'timetable' })).toEqual(
      inferLayout(schedule, { crossovers: 'timetable' }),
    );
  });

  test('the rules follow the mode', () => {
    expect(infer(THERE_AND_BACK).rules).toBe(METRO_RULES);
    expect(infer(THERE_AND_BACK, { mode: 'rail' }).rules).toBe(MAIN_LINE_RULES);
  });
});

describe('expresses', () => {
  test('fold onto the stopping line, through one another', () => {
    const { network, said } = infer(`
      trip     A      B      C      D      E
      west     08:00  08:02  08:04  -      -
      east     -      -      08:14  08:16  08:18
      limited  08:20  -      08:23  -      08:26
      express  08:35  -      -      -      08:30`);
    expect(sections(network).sort()).toEqual(['A-B', 'B-C', 'C-D', 'D-E']);
    expect(said('express')).toContain('Trains that run non-stop between A and E pass B, C, D.');
  });

  test('keep their own line where the stopping one goes more than 1.3 times as far', () => {
    const grid = `${THERE_AND_BACK}\n bridge 09:00 - 09:03`;
    expect(sections(infer(grid, { positions: { B: [1, 0.8] } }).network)).toEqual(['A-B', 'B-C']);
    expect(sections(infer(grid, { positions: { B: [1, 0.9] } }).network)).toEqual(['A-B', 'B-C', 'A-C']);
  });

  test('are judged by run times where the feed gives no useful positions', () => {
    const positions = { A: [0, 0], B: [0, 0], C: [0, 0] } as const;
    expect(sections(infer(`${THERE_AND_BACK}\n fast 09:00 - 09:03:30`, { positions }).network)).toEqual(['A-B', 'B-C']);
  });

  test('get a line to pass on where no train stops in their direction', () => {
    const { network } = infer(`
      trip  A      B      C
      out   08:00  08:02  08:04
      back  08:13  -      08:10`);
    expect(findPlace(network, 'B').platforms.map((platform) => network.platforms[platform]!.stop)).toEqual(['B', null]);
  });
});

describe('turning and stabling', () => {
  test('are where trips start or end, or turning everywhere if asked', () => {
    const grid = `trip A B C D\n long 08:00 08:02 08:04 08:06\n short 08:10 08:12 08:14 -`;
    expect(turningPlaces(infer(grid).network)).toEqual(['A', 'C', 'D']);
    const { network } = infer(grid, { crossovers: 'all' });
    expect(turningPlaces(network)).toEqual(['A', 'B', 'C', 'D']);
    expect(network.places.map(({ stabling }) => stabling)).toEqual([1, 0, 1, 1]);
  });

  test('stabling holds the most trains that wait at once, counting one that comes as another goes', () => {
    const { network } = infer(`
      trip  A      B
      in1   08:00  08:05
      in2   08:05  08:10
      in3   08:10  08:15
      out1  08:20  08:15
      out2  08:25  08:20
      out3  08:30  08:25`);
    expect(findPlace(network, 'B').stabling).toBe(3);
  });

  test('a service that runs on no day shows nothing', () => {
    const schedule = scheduleFromGrid(`${THERE_AND_BACK}\n short 09:00 09:02 -`);
    const trips = schedule.trips.map((trip) => (trip.id === 'short' ? { ...trip, service: 'never' } : trip));
    expect(turningPlaces(inferLayout({ ...schedule, trips }, { crossovers: 'timetable' }).layout.network)).toEqual([
      'A',
      'C',
    ]);
  });
});

describe('more tracks and platforms', () => {
  const overtaking = (count: number): string => `
    trip A B C D
    ${repeated('slow', count, 30, [0, 6, 16, 22])}
    ${repeated('fast', count, 30, [4, 9, 13, 18])}`;

  test('are added where trains overtake again and again, there only', () => {
    const { network, said } = infer(overtaking(3));
    expect(widened(network)).toEqual(['B-C/3']);
    expect(platformsAt(network, 'B')).toEqual(['A-B/1 > B-C/1 B-C/3']);
    expect(said('tracks')).toContainEqual(expect.stringContaining('B to C has 3 tracks'));
  });

  test('are not added for an overtaking or two', () => {
    expect(widened(infer(overtaking(2)).network)).toEqual([]);
  });

  test('a train that is passed while it waits needs only a platform', () => {
    const rows = ['06', '07', '08'].flatMap((hour) => [
      `slow${hour} ${hour}:00 ${hour}:04/${hour}:10 ${hour}:14`,
      `fast${hour} ${hour}:04 - ${hour}:10`,
    ]);
    const { network } = infer(['trip A B C', ...rows].join('\n'));
    expect(widened(network)).toEqual([]);
    expect(platformsAt(network, 'B')).toEqual(['A-B/1 > B-C/1', 'A-B/1 > B-C/1']);
  });

  test('trains that coincide get a track if many do, but not if rounding can explain it', () => {
    const coinciding = (count: number): string =>
      `trip A B\n${repeated('a', 200, 4, [0, 2])}\n${repeated('b', count, 4, [0, 2])}`;
    expect(widened(infer(coinciding(6)).network)).toEqual([]);
    expect(widened(infer(coinciding(40)).network)).toEqual(['A-B/3']);
  });
});

test('a trip that never leaves its station is reported', () => {
  const { said } = infer(`${THERE_AND_BACK}\n trip A:1 A:2\n shunt 09:00 09:01`);
  expect(said('trips')).toEqual(['Trip shunt is left out, since all its stops are at one station.']);
});
