import { describe, expect, test } from 'vitest';
import { readPins } from '../../connectors/pins/read-pins.ts';
import { pinFrom } from '../../railway/pin-from.ts';
import { pinReportSchema } from '../../railway/pin-report.ts';
import { originOf } from '../../railway/plan/journeys.ts';
import { parseInstant } from '../../railway/time.ts';
import { loadRailway } from '../load-railway.ts';
import {
  type Asked,
  exampleIncidents,
  examplePath,
  incident,
  leastGap,
  leastOpposingGap,
  problemFor,
  type Solved,
  solved,
} from '../testing/planning.ts';

const AT = '2026-03-02 09:30';
const railway = await loadRailway('beijing-line-2');
const { places } = railway.network;
const clock = (time: string): number => parseInstant(`2026-03-02 ${time}`, railway.timeZone);
const failure = await exampleIncidents(railway, 'beijing-line-2', 'power-failure');

const plan = (asked: Asked, work: number, seed = 1): Solved =>
  solved(problemFor(railway, AT, failure, { objective: 'service', ...asked }), work, seed).optimise;
const pinned = async (file: string): Promise<Asked> => ({
  pins: await readPins(examplePath(`beijing-line-2/pins/${file}.yaml`), railway, clock('09:30')),
});
const wrongLineOf = ({ moves }: Solved): string[] =>
  [...new Set(moves.filter(({ isAgainst, serves }) => isAgainst && serves).map(({ track }) => track))].sort();

/** The inner loop's places, from Jishuitan round to the last crossover. */
const ring = railway.timetable
  .day('2026-03-02')
  .trips.find(({ id }) => id === 'inner')!
  .calls.slice(0, -1)
  .map(({ place }) => places[place]!);
const around = (id: string, by: number): string =>
  ring.at((ring.findIndex((place) => place.id === id) + by) % ring.length)!.id;
const stationsFrom = (from: string, to: string): number =>
  from === to ? 1 : Number(!from.startsWith('c')) + stationsFrom(around(from, 1), to);

const alternate = solved(
  problemFor(railway, AT, failure, { objective: 'service', ...(await pinned('alternate')) }),
  0,
).contingency;
const twoLoops = plan(await pinned('two-loops'), 50);
const free = plan({}, 300);

describe.each([
  ['alternating', alternate],
  ['two loops and a shuttle', twoLoops],
  ['what the optimiser chooses', free],
])('%s', (_, made) => {
  const entering = made.moves.filter(({ underWay }) => !underWay);

  test('keeps its pins', () => {
    expect(made.terms.brokenPins).toBe(0);
  });

  test('check 3: the failed track is unused, the one beside it holds one train, and opposing trains keep apart', () => {
    const during = entering.filter(({ run }) => run.departure < clock('10:00'));
    expect(during.filter(({ track }) => track === 'CCJ-FXM/1')).toEqual([]);
    const beside = during.filter(({ track }) => track === 'CCJ-FXM/2');
    expect(
      leastGap(beside.map(({ vehicle, run }) => ({ vehicle, from: run.departure, until: run.arrival }))),
    ).toBeGreaterThanOrEqual(0);
    expect(leastOpposingGap(made)).toBeGreaterThanOrEqual(railway.rules.opposingHeadway);
  });

  test('check 4: every run takes its published time, no dwell is cut, and no train stands on a crossover', () => {
    const served = entering.filter(({ serves }) => serves);
    const offTime = served.filter(
      ({ run, serves }) => run.arrival - run.departure !== serves!.call.arrival - originOf(serves!).departure,
    );
    expect(offTime).toEqual([]);
    for (const { previous, next } of made.stays) {
      if (!previous?.serves || next?.serves?.trip !== previous.serves.trip) continue;
      const [{ call }, dwell] = [previous.serves, next.run.departure - previous.run.arrival];
      if (previous.run.stops) expect(dwell).toBeGreaterThanOrEqual(call.departure - call.arrival);
      else expect(dwell).toBe(0);
    }
  });
});

test('check 2: alternating trains cross over at c6 and back at c7', () => {
  expect(wrongLineOf(alternate)).toEqual(['CCJ-FXM/2', 'FXM-c7/2', 'XWM-CCJ/2', 'c6-XWM/2']);
});

test('two loops and a shuttle: no train crosses c2, and one works to and fro on the outer track', () => {
  const isPinned = (due: number): boolean => clock('09:38') <= due && due < clock('09:54');
  expect(twoLoops.moves.filter(({ to, serves }) => to === 'c2' && serves && isPinned(serves.call.arrival))).toEqual([]);
  expect(twoLoops.turns.map(({ to }) => to)).toEqual(expect.arrayContaining(['FCM', 'XZM', 'JST', 'XWM']));
  const shuttle = twoLoops.moves.filter(({ vehicle, track }) => vehicle.id === '0302-9' && track === 'CCJ-FXM/2');
  expect(shuttle.slice(0, 3).map(({ to }) => to)).toEqual(['CCJ', 'FXM', 'CCJ']);
});

test.each([
  ['c1', 4, 27],
  ['c2', 6, 25],
  ['c3', 14, 17],
  ['c4', 20, 11],
  ['c5', 22, 9],
])(
  "check 2: split at %s, the loops have the study's %i and %i platforms, and cost more than one loop",
  (crossover, left, right) => {
    const [before, after] = [around(crossover, -1), around(crossover, 1)];
    // The right loop also has Xuanwumen's outer platform.
    expect([2 * stationsFrom('FCM', before), 2 * stationsFrom(after, 'HPM') + 1]).toEqual([left, right]);

    const period = { from: '09:38', until: '09:50' };
    const pins = [
      { pin: 'turn', between: [around(before, -1), before], station: before, from: '09:33', until: '09:52' },
      { pin: 'cancel', between: [before, after], ...period },
      { pin: 'cancel', between: [after, before], ...period },
    ].map((report, index) => pinFrom(railway, pinReportSchema.parse(report), `pin-${index}`, clock('09:30')));
    const split = plan({ pins }, 60);
    expect(split.terms.brokenPins).toBe(0);
    expect(split.turns.map(({ to }) => to)).toEqual(expect.arrayContaining([before, after]));
    expect(free.objective).toBeLessThan(split.objective);
  },
);

test('left to itself, the optimiser turns trains on both sides of the failure, in the one loop of 31 platforms', () => {
  expect(2 * stationsFrom('FCM', 'HPM') + 1).toBe(31);
  expect(free.turns.map(({ to }) => to)).toEqual(expect.arrayContaining(['XWM', 'FXM']));
  expect(free.objective).toBeLessThan(Math.min(alternate.objective, twoLoops.objective));
});

test('where crossovers are close and putting passengers off is dear, it alternates between those instead', () => {
  const closure = incident(railway, {
    kind: 'blockage',
    between: ['c4', 'JGM'],
    tracks: 'one',
    start: AT,
    duration: '30m',
  });
  const { optimise } = solved(
    problemFor(railway, AT, [closure], { objective: 'service', weights: { shortTurns: 400, cancelledRuns: 100 } }),
    100,
  );
  expect(wrongLineOf(optimise)).toEqual(['JGM-c5/2', 'c4-JGM/2']);
});
