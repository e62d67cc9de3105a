import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../app/testing/cli.ts';
import { checkPlan } from '../../railway/check/check.ts';
import { omissions } from '../../railway/check/omissions.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { timetablePlan } from '../../railway/testing/plans.ts';
import { exceptionsAmong } from '../../railway/timetable/exceptions.ts';
import { DATES } from './competition.ts';
import { readRasRailway } from './read-railway.ts';
import { instantAt } from './testing/judge.ts';
import { baseTables, EIGHT, type Stop, shift, type Tables, writeTables } from './testing/small-line.ts';

async function read(edit: (tables: Tables) => unknown = () => {}) {
  const tables = baseTables();
  edit(tables);
  return readRasRailway(writeTables(scratch(), tables));
}

describe('the layout', () => {
  it('has one track for a BOTH link, and stabling only where duties start and end', async () => {
    const { network, reserves } = await read();
    expect(network.sections.map(({ tracks }) => tracks.length)).toEqual([1, 2, 2, 2, 2]);
    expect(network.tracks.filter(({ bothWays }) => bothWays).map(({ id }) => id)).toEqual(['DEPOT-PADTLL/1']);
    expect(network.places.filter(({ stabling }) => stabling > 0)).toMatchObject([{ id: 'DEPOT', kind: 'depot' }]);
    expect(reserves).toEqual([{ id: 'Spare', place: 0, vehicleType: 'class-345' }]);
  });

  it('turns trains on the tracks that NODE names', async () => {
    const { network } = await read();
    const turns = network.platforms.flatMap(({ id, turnsFrom = [] }) =>
      turnsFrom.map((section) => `${id} from ${network.sections[section]!.id}`),
    );
    expect(turns).toEqual([
      'BOND/2 from JN-BOND',
      'WCHAPXR/2 from WCHAPXR-EAST',
      'EAST/1 from WCHAPXR-EAST',
      'EAST/2 from WCHAPXR-EAST',
    ]);
  });

  it('adds a track that only the timetable knows', async () => {
    const { network } = await read((tables) => (tables.TRAIN_SCHEDULE![4]!.Track = '7'));
    const { ends } = network.platforms.find(({ id }) => id === 'BOND/7')!;
    expect(ends.map((end) => end.map((track) => network.tracks[track]!.id))).toEqual([
      ['JN-BOND/1'],
      ['BOND-WCHAPXR/1'],
    ]);
  });

  it('forbids layovers at a station where a duty merely ends', async () => {
    const { network } = await read((tables) => (tables.ROLLING_STOCK_DUTY![3]!.DUTY_ID = 'Duty_4'));
    expect(network.places.filter(({ layovers }) => layovers === false).map(({ id }) => id)).toEqual(['PADTLL']);
  });
});

describe('the timetable', () => {
  it('is the same on every date, by the local clock', async () => {
    const { timetable } = await read();
    const [summer, winter] = ['2026-07-01', '2026-12-01'].map((date) => timetable.day(date).trips[0]!);
    expect(summer!.calls[0]!.departure).toBe(Date.parse('2026-07-01T08:00+01:00') / 1000);
    expect(winter!.calls[0]!.departure).toBe(Date.parse('2026-12-01T08:00Z') / 1000);
    expect(timetable.daysDuring(instantAt(EIGHT), instantAt(EIGHT + 86400))).toHaveLength(2);
    expect(timetable.day('1999-01-01').trips).toEqual([]);
  });

  it('hands a unit over on its platform, if its next trip is after the window', async () => {
    const railway = await read((tables) => shift(tables.TRAIN_SCHEDULE as Stop[], '9W3', 'EAST', 'departure', 7200));
    const situation = situationAt(railway, instantAt(EIGHT), []);
    expect(situation.handovers.find(({ duty }) => duty.endsWith('Duty_3'))).toMatchObject({ onPlatform: true });
    expect(situation.until).toBeLessThan(instantAt(EIGHT + 7200));
    const problem = problemOf(railway, situation);
    expect([...omissions(railway, situation), ...checkPlan(problem, timetablePlan(problem)).violations]).toEqual([]);
  });

  it('is its own minimum where it is below the rules', async () => {
    const railway = await read((tables) => {
      const schedule = tables.TRAIN_SCHEDULE as Stop[];
      shift(schedule, '9E1', 'PADTLL', 'departure', -40);
      shift(schedule, '9E1', 'BOND', 'arrival', -5);
      shift(schedule, '9W1', 'EAST', 'departure', 145);
      shift(schedule, '5W1', 'PADTLL', 'departure', 70);
    });
    const { trips } = railway.timetable.day(DATES.usual);
    expect(trips.find(({ id }) => id === '9E1')!.calls[2]!.leastRun).toBe(70);
    expect(exceptionsAmong(railway.network, railway.rules, trips)).toMatchObject([
      { rule: 'headway', gap: 130 },
      { rule: 'platform', gap: 20 },
      { rule: 'turn', gap: 20 },
    ]);
    const problem = problemOf(railway, situationAt(railway, instantAt(EIGHT), []));
    expect(checkPlan(problem, timetablePlan(problem)).violations).toEqual([]);
  });
});

describe('the files', () => {
  it('may be gzipped, and in any order of rows', async () => {
    const tables = baseTables();
    tables.TRAIN_SCHEDULE!.reverse();
    const file = join(writeTables(scratch(), tables), 'TRAIN_SCHEDULE.csv');
    writeFileSync(`${file}.gz`, gzipSync(readFileSync(file)));
    rmSync(file);
    const [plain, packed] = [await read(), await readRasRailway(join(file, '..'))];
    expect(packed.timetable.day(DATES.usual)).toEqual(plain.timetable.day(DATES.usual));
  });

  it('may have tracks and turns written as decimals', async () => {
    const { network } = await read((tables) => {
      Object.assign(tables.NODE![3]!, { WB_TRACKS: '2.0', ST_EB: '2.0' });
      tables.TRAIN_SCHEDULE![4]!.Track = '1.0';
    });
    expect(network).toEqual((await read()).network);
  });

  it.each<[string, number, object, RegExp]>([
    ['NODE', 1, { CODE: 'DEPOT' }, /NODE.csv, line 3: code "DEPOT" is already on line 2/],
    ['NODE', 3, { ST_EB: 'yes' }, /line 5: st_eb "yes" is not one of 1, 2, 3, SA/],
    ['LINK', 2, { END_NODE: 'BONT' }, /LINK.csv, line 4: end_node "BONT" is not in NODE.*BOND/],
    ['LINK', 3, { DIRECTION: 'EB' }, /line 5: this link is EB, but the one from PADTLL to JN is EB/],
    ['HEADWAY', 1, { END_ACTIVITY_TRAIN_BEHIND: 'PASS' }, /HEADWAY.csv, line 3: these activities are listed twice/],
    ['MINIMUM_RUN_TIME', 0, { MINIMUM_RUN_TIME_SECONDS: '1:00' }, /line 2: .* "1:00" is not a whole number/],
    ['TRAIN_SCHEDULE', 3, { NODE: 'EAST' }, /line 5: LINK has no link from PADTLL to EAST/],
    ['TRAIN_SCHEDULE', 3, { ARRIVAL_SECONDS: 5 }, /line 5: it arrives at 5, before it leaves PADTLL/],
    ['TRAIN_SCHEDULE', 3, { SEQ: 1 }, /line 5: 9E1 already has seq 1, on line 4/],
    ['TRAIN_SCHEDULE', 4, { Activity: 'PASS' }, /line 6: it is a PASS, but stands/],
    ['ROLLING_STOCK_DUTY', 1, { EVENT_TYPE: 'SPARE' }, /line 4: 9W1 starts at EAST .*, but 5E1 ends at PADTLL/],
    ['ROLLING_STOCK_DUTY', 3, { EVENT_TYPE: 'SPARE' }, /ROLLING_STOCK_DUTY.csv: no duty works course 5W1/],
  ])('refuse a fault in %s, row %i: %j', async (table, row, cells, message) => {
    await expect(read((tables) => Object.assign(tables[table]![row]!, cells))).rejects.toThrow(message);
  });

  it('must all be there, and whole', async () => {
    await expect(read((tables) => delete tables.HEADWAY)).rejects.toThrow(/there is no HEADWAY.csv or HEADWAY.csv.gz/);
    await expect(read((tables) => tables.HEADWAY!.pop())).rejects.toThrow(/EAST to WCHAPXR has 15 of its 16 rows/);
  });
});
