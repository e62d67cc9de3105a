import { expect, test } from 'vitest';
import { openRailway } from './load-railway.ts';
import { describeRailway, type Description, type StationDescription } from './railway-description.ts';
import { incident, leastOpposingGap, problemFor, solved } from './testing/planning.ts';
import { importedRedLine, realRedLine } from './testing/washington.ts';

async function described(folder: string): Promise<Description> {
  const { railway, schedule } = await openRailway(folder, {});
  return describeRailway(railway, schedule, { date: '2026-05-06', listExceptions: false });
}

test("the Red line's timetable runs on its real crossovers and pocket tracks", async (context) => {
  const [inferred, real] = [await described(importedRedLine(context)), await described(realRedLine(context))];
  const names = (fits: (place: StationDescription) => boolean) => real.stations.filter(fits).map(({ name }) => name);

  expect(names(({ kind, crossover }) => crossover && kind === 'station')).toEqual([
    ...['Shady Grove', 'Twinbrook', 'Medical Center', 'Friendship Heights', 'Van Ness-UDC', 'Dupont Circle'],
    ...['Judiciary Sq', 'Silver Spring', 'Wheaton', 'Glenmont'],
  ]);
  const neighbours = ({ id }: StationDescription) =>
    real.sections
      .filter(({ between }) => between.includes(id))
      .flatMap(({ between }) => between.filter((end) => end !== id));
  expect(real.stations.filter(({ kind }) => kind === 'crossover').map(neighbours)).toEqual([
    ['STN_B03', 'STN_B35'],
    ['STN_B04', 'STN_B05'],
    ['STN_B05', 'STN_B06_E06'],
    ['STN_B06_E06', 'STN_B07'],
    ['STN_B09', 'STN_B10'],
  ]);
  const pockets = ['Grosvenor-Strathmore', 'Farragut North', 'Silver Spring'];
  expect(names(({ stabling, assumed }) => stabling === 1 && !assumed)).toEqual(pockets);
  expect(names(({ assumed }) => assumed)).toEqual(['Rhode Island Av']);

  expect(real).toMatchObject({ trips: inferred.trips, calls: inferred.calls, duties: inferred.duties, headOn: [] });
  expect(real.exceptions.total).toBeLessThanOrEqual(inferred.exceptions.total);
});

test('with one track closed at Brookland, trains take turns on the other between its two crossovers', async (context) => {
  const { railway } = await openRailway(realRedLine(context), {});
  const at = '2026-05-06 11:00';
  const closure = incident(railway, {
    kind: 'blockage',
    between: ['X_B04', 'STN_B05'],
    tracks: 'one',
    start: at,
    duration: '1h',
  });
  const { hold, optimise } = solved(problemFor(railway, at, [closure]), 150);

  const against = optimise.moves.filter(({ isAgainst, serves }) => isAgainst && serves);
  expect(new Set(against.map(({ from, to }) => `${from} ${to}`))).toEqual(new Set(['X_B04 STN_B05', 'STN_B05 X_B06']));
  expect(against.length).toBeGreaterThanOrEqual(2 * 4);
  expect(leastOpposingGap(optimise)).toBeGreaterThanOrEqual(railway.rules.opposingHeadway);
  expect(optimise.objective).toBeLessThan(hold.objective / 5);
});
