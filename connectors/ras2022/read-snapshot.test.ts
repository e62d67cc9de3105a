import { describe, expect, it } from 'vitest';
import { scratch } from '../../app/testing/cli.ts';
import { omissions } from '../../railway/check/omissions.ts';
import { instantAt, openInstance } from './testing/judge.ts';
import {
  baseTables,
  EIGHT,
  plannedSchedule,
  realisedOf,
  shift,
  type Stop,
  stopOf,
  type Tables,
  writeTables,
} from './testing/small-line.ts';

const NOW = EIGHT + 620;

/** The first unit is then between courses at EAST, the second at BOND, and the third has just left the depot. */
async function open(edit: (realised: Stop[]) => unknown = () => {}, now = NOW, incidents: Tables = {}) {
  const realised = realisedOf(plannedSchedule(), NOW);
  edit(realised);
  const instance = writeTables(scratch(), { REALIZED_SCHEDULE: realised, ...incidents });
  return openInstance({ base: writeTables(scratch(), baseTables()), instance }, now);
}

describe('a snapshot', () => {
  it('puts each unit where it is, with the rest of its day', async () => {
    const { railway, situation } = await open((realised) => (stopOf(realised, '9E1', 'EAST').Track = '2'));
    const platform = railway.network.platforms.find(({ id }) => id === 'EAST/2')!.index;
    expect(situation.vehicles).toMatchObject([
      { train: '9E1', start: { kind: 'standing', platform }, booked: [{ from: 0 }, { from: 0 }] },
      {
        train: '9E2',
        start: { kind: 'standing', arrival: { time: instantAt(EIGHT + 595) } },
        booked: [{ from: 2 }, {}, {}],
      },
      { train: '5E3', start: { kind: 'running', earliestArrival: instantAt(EIGHT + 690) } },
      { id: 'Spare', reserve: true },
    ]);
    expect(situation.settings.gauges.map(({ last }) => last)).toEqual([null, instantAt(EIGHT + 415)]);
    expect(omissions(railway, situation)).toEqual([]);
  });

  it('matches rows by node where a course lacks its first, and leaves out a course that is not planned', async () => {
    const { situation, snapshot } = await open((realised) => {
      realised.splice(realised.indexOf(stopOf(realised, '9E2', 'PADTLL')), 1);
      realised.push({ ...realised[0]!, TRAIN_COURSE_ID: '5X99' });
    });
    expect(situation).toEqual((await open()).situation);
    expect(snapshot.warnings).toEqual([expect.stringMatching(/not in the timetable, so left out: 5X99$/)]);
  });

  it('does not take a course to be over when its record lacks its last node', async () => {
    const { situation } = await open((realised) => {
      for (const node of ['WCHAPXR', 'EAST']) realised.splice(realised.indexOf(stopOf(realised, '9E2', node)), 1);
    });
    expect(situation).toEqual((await open()).situation);
  });

  it('forgets an incident whose train has gone', async () => {
    const LATE_DEPARTURE = ['9E1', '9W1'].map((id) => ({ TRAIN_COURSE_ID: id, DEPARTURE_DELAY_SECONDS: 60 }));
    const { snapshot } = await open(() => {}, NOW, { LATE_DEPARTURE });
    expect(snapshot.incidents).toMatchObject([{ id: 'late-departure-2', end: instantAt(EIGHT + 1075) }]);
  });

  it('is of the day before when it is taken after midnight', async () => {
    const [tables, late] = [baseTables(), 16 * 3600];
    const schedule = tables.TRAIN_SCHEDULE as Stop[];
    for (const course of ['5E1', '5E2', '5E3']) shift(schedule, course, 'DEPOT', 'departure', late);
    const instance = writeTables(scratch(), { REALIZED_SCHEDULE: realisedOf(schedule, NOW + late) });
    const { snapshot } = await openInstance({ base: writeTables(scratch(), tables), instance }, NOW + late);
    expect(snapshot.origin).toBe(instantAt(0));
  });

  it('may hold a time one second after it, but not two, and may not be long after them all', async () => {
    await expect(open(() => {}, EIGHT + 599)).resolves.toBeDefined();
    const refusal =
      /REALIZED_SCHEDULE.csv, line 30: the last realised time is 08:10:00, so the snapshot was not taken at/;
    await expect(open(() => {}, EIGHT + 598)).rejects.toThrow(refusal);
    await expect(open(() => {}, EIGHT + 3600)).rejects.toThrow(refusal);
  });

  it.each<[string, string, Partial<Stop>, RegExp]>([
    ['9E1', 'BOND', { NODE: 'DEPOT' }, /line 6: DEPOT is not on the rest of the planned route of 9E1/],
    ['9E1', 'BOND', { Track: '9' }, /line 6: BOND has no track "9"/],
    ['9E1', 'BOND', { ARRIVAL_SECONDS: 7 }, /line 6: the times of 9E1 run backwards here/],
    ['9E1', 'BOND', { DEPARTURE_SECONDS: '' }, /line 7: 9E1 is here, but has not left the node before/],
    ['9W2', 'EAST', { DEPARTURE_SECONDS: NOW }, /9W2 has started, but its unit has not finished 9E2/],
  ])('refuses %s at %s with %j', async (course, node, cells, message) => {
    await expect(open((realised) => Object.assign(stopOf(realised, course, node), cells))).rejects.toThrow(message);
  });
});
