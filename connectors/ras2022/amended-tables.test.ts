import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../app/testing/cli.ts';
import { auditTables } from './testing/audit.ts';
import { judgeTables } from './testing/judge.ts';
import {
  baseTables,
  dutyRows,
  EIGHT,
  plannedDuties,
  plannedSchedule,
  realisedOf,
  shift,
  type Stop,
  stopOf,
  type Tables,
  writeTables,
} from './testing/small-line.ts';
import { planTables } from './write-tables.ts';

interface Case {
  readonly now?: number;
  readonly incidents?: Tables;
  readonly realised?: Stop[];
  readonly duties?: Record<string, string[]>;
}

/** Judges an amendment of the planned schedule twice: `rules` are the checker's, and `breaches` the competition's. */
async function amend(edit: (schedule: Stop[]) => unknown, given: Case = {}) {
  const { now = EIGHT - 900, incidents, realised = plannedSchedule(), duties = plannedDuties() } = given;
  const [folder, schedule] = [scratch(), plannedSchedule()];
  edit(schedule);
  const folders = {
    base: writeTables(join(folder, 'base'), baseTables()),
    instance: writeTables(join(folder, 'instance'), { REALIZED_SCHEDULE: realisedOf(realised, now), ...incidents }),
    amended: writeTables(join(folder, 'amended'), { SCHEDULE: schedule, ROLLING_STOCK_DUTY: dutyRows(duties) }),
  };
  const judged = await judgeTables(folders, now);
  return { ...judged, folders, breaches: [...new Set(auditTables(folders, now).map(({ rule }) => rule))] };
}

const LEGAL = { rules: [], breaches: [] };

function skip(schedule: Stop[], course: string, node: string): void {
  stopOf(schedule, course, node).Activity = 'PASS';
  shift(schedule, course, node, 'departure', -30);
}

function drop(schedule: Stop[], course: string, ...nodes: string[]): void {
  for (const node of nodes) schedule.splice(schedule.indexOf(stopOf(schedule, course, node)), 1);
}

/** The third unit goes no further east than BOND, where it turns on the westbound track. */
function turnShort(schedule: Stop[], track = '2'): void {
  drop(schedule, '9E3', 'WCHAPXR', 'EAST');
  drop(schedule, '9W3', 'EAST', 'WCHAPXR');
  Object.assign(stopOf(schedule, '9E3', 'BOND'), { DEPARTURE_SECONDS: '', Track: track });
  Object.assign(stopOf(schedule, '9W3', 'BOND'), { ARRIVAL_SECONDS: '', Track: track });
}

/** The other two units are out of its way. */
const ONLY_THIRD = { duties: { Duty_3: plannedDuties().Duty_3! } };
function onlyThird(schedule: Stop[]): Stop[] {
  schedule.splice(0, (2 * schedule.length) / 3);
  return schedule;
}

describe('the score', () => {
  it('is 0 for the timetable, and otherwise the sum of three parts', async () => {
    expect(await amend(() => {})).toMatchObject({ ...LEGAL, objective: 0 });
    const judged = await amend((schedule) => {
      skip(schedule, '9E3', 'BOND');
      shift(schedule, '9E3', 'WCHAPXR', 'arrival', 270);
    });
    // It is 4 minutes late at both ends of the line, and at both reference points.
    expect(judged).toMatchObject({ ...LEGAL, objective: 35 * 30 + 2 * 4 * 125 + 2 * 4 * 150 });
  });

  it.each([
    [179, 0],
    [180, 180],
    [321, 321],
  ])('counts a delay of %i s at the destination as %i s', async (delay, counted) => {
    const { terms } = await amend((schedule) => shift(schedule, '9W3', 'PADTLL', 'arrival', delay));
    expect(terms.destinationDelay * 60).toBeCloseTo(counted);
  });

  it('charges nothing for a late empty course', async () => {
    const judged = await amend((schedule) => shift(schedule, '5W3', 'DEPOT', 'arrival', 900));
    expect(judged).toMatchObject({ ...LEGAL, objective: 0 });
  });

  it('charges a long interval only at a reference point, in its direction', async () => {
    const lateAt = async (node: string) =>
      amend((schedule) => {
        shift(schedule, '9E3', node, 'arrival', 60);
        shift(schedule, '9W3', 'EAST', 'departure', -60);
      });
    expect(await lateAt('WCHAPXR')).toMatchObject({ ...LEGAL, objective: 150 });
    expect(await lateAt('EAST')).toMatchObject({ ...LEGAL, objective: 0 });
  });

  it('counts the cheapest lost stop 35 times and the next 15 times', async () => {
    const judged = await amend((schedule) => ['BOND', 'WCHAPXR'].forEach((node) => skip(schedule, '9E3', node)));
    expect(judged).toMatchObject({ ...LEGAL, terms: { lostStops: 35 * 20 + 15 * 30 } });
  });

  it('lets a skipped stop save a train that would be 200 s late', async () => {
    const late = (schedule: Stop[]): void => shift(schedule, '9E3', 'WCHAPXR', 'arrival', 200);
    const [stopping, skipping] = [await amend(late), await amend((all) => [late(all), skip(all, '9E3', 'WCHAPXR')])];
    expect(stopping.terms).toMatchObject({ lostStops: 0, destinationDelay: (2 * 200) / 60 });
    expect(skipping.terms).toMatchObject({ lostStops: 35 * 20, destinationDelay: 0 });
  });
});

describe('the rules', () => {
  it('keep a passing train moving, and a stopping one for its planned dwell', async () => {
    const waits = await amend((schedule) => shift(schedule, '9E3', 'JN', 'departure', 1));
    expect(waits).toMatchObject({ rules: ['passing'], breaches: [3] });
    const hurries = await amend((schedule) => shift(schedule, '9E3', 'BOND', 'departure', -1));
    expect(hurries).toMatchObject({ rules: ['dwell'], breaches: [3] });
  });

  it('take the run time for the activities that the train really has', async () => {
    const gaining = async (seconds: number) =>
      amend((schedule) => [skip(schedule, '9E3', 'BOND'), shift(schedule, '9E3', 'BOND', 'arrival', -seconds)]);
    expect(await gaining(15)).toMatchObject(LEGAL);
    expect(await gaining(16)).toMatchObject({ rules: ['run-time'], breaches: [2] });
  });

  it('take the right one of the 16 headways', async () => {
    // Both stop at each end of a link, which is the last case.
    const closingTo = async (gap: number) =>
      amend((schedule) => shift(schedule, '9W2', 'EAST', 'departure', 300 - gap));
    expect(await closingTo(135)).toMatchObject(LEGAL);
    expect(await closingTo(134)).toMatchObject({ rules: ['headway'], breaches: [5] });
  });

  it('keep apart on one track two courses that are planned far apart', async () => {
    const leavingLate = async (seconds: number) =>
      amend((schedule) => shift(schedule, '9W1', 'EAST', 'departure', seconds));
    expect(await leavingLate(90)).toMatchObject(LEGAL);
    expect(await leavingLate(91)).toMatchObject({ rules: ['platform'], breaches: [7] });
  });

  it('keep opposing trains 30 s apart on a single line', async () => {
    // The first unit is due off the single line 1,550 s after 08:00.
    const leavingAt = async (seconds: number) => amend((all) => shift(all, '5E3', 'DEPOT', 'departure', seconds - 600));
    expect(await leavingAt(1580)).toMatchObject(LEGAL);
    expect(await leavingAt(1579)).toMatchObject({ rules: ['opposing'], breaches: [6] });
  });

  it('let a course leave 300 s early, and no more', async () => {
    const early = async (seconds: number) =>
      amend((schedule) => shift(schedule, '5E1', 'DEPOT', 'departure', -seconds));
    expect(await early(300)).toMatchObject(LEGAL);
    expect(await early(301)).toMatchObject({ rules: ['early-departure'], breaches: [4] });
  });

  it('fix what was realised', async () => {
    const now = EIGHT + 700;
    expect(await amend(() => {}, { now })).toMatchObject(LEGAL);
    const rewritten = await amend((schedule) => (stopOf(schedule, '9E1', 'BOND').DEPARTURE_SECONDS = EIGHT + 324), {
      now,
    });
    expect(rewritten).toMatchObject({ rules: ['past'], breaches: [1] });
  });

  it('count a headway from a train that is already off the link', async () => {
    const late = (schedule: Stop[]): Stop[] => {
      for (const course of ['5E1', '5E3']) shift(schedule, course, 'DEPOT', 'departure', 150);
      return schedule;
    };
    const given = { now: EIGHT + 250, realised: late(plannedSchedule()) };
    const following = async (gap: number) =>
      amend((all) => shift(late(all), '5E2', 'DEPOT', 'departure', gap - 150), given);
    expect(await following(135)).toMatchObject(LEGAL);
    expect(await following(134)).toMatchObject({ rules: expect.arrayContaining(['blockage']), breaches: [5] });
  });

  it.each([
    ['9E3', 'PADTLL', 30, 'dwell'],
    ['9W3', 'EAST', 60, 'turn-time'],
  ])('need the change-end time before %s at %s', async (course, node, slack, rule) => {
    const sooner = async (seconds: number) => amend((schedule) => shift(schedule, course, node, 'departure', -seconds));
    expect(await sooner(slack)).toMatchObject(LEGAL);
    expect(await sooner(slack + 1)).toMatchObject({ rules: [rule], breaches: [8] });
  });

  it('let a course lose its end or its beginning, turning on the track that NODE names', async () => {
    expect(await amend((schedule) => turnShort(onlyThird(schedule)), ONLY_THIRD)).toMatchObject(LEGAL);
    expect((await amend((schedule) => turnShort(onlyThird(schedule), '1'), ONLY_THIRD)).rules).toEqual(['turning']);
  });

  it('do not let a course lose its middle', async () => {
    await expect(amend((schedule) => drop(schedule, '9E1', 'BOND'))).rejects.toThrow(
      /SCHEDULE.csv, line 4: the nodes of 9E1 are not an unbroken part of its planned route/,
    );
  });

  it('want every unit back where one is planned to end, and no unit from nowhere', async () => {
    const duties = { ...plannedDuties(), Duty_3: ['5E3', '9E3', '9W3'] };
    const stranded = await amend((schedule) => drop(schedule, '5W3', 'PADTLL', 'DEPOT'), { duties });
    expect(stranded).toMatchObject({ rules: expect.arrayContaining(['handover']), breaches: [9] });
    const conjured = await amend((schedule) => drop(schedule, '5E3', 'DEPOT', 'PADTLL'), {
      duties: { ...plannedDuties(), Duty_3: ['9E3', '9W3', '5W3'] },
    });
    expect(conjured).toMatchObject({ rules: ['fleet'], breaches: [9] });
  });
});

describe('the incidents', () => {
  const band = (start: number, end: number, value: number) => ({
    START_TIME_SECONDS: EIGHT + start,
    END_TIME_SECONDS: EIGHT + end,
    EXTENDED_RUN_TIME_SECONDS: value,
  });
  const slowed = async (start: number, end: number, extra: number) =>
    amend((schedule) => shift(schedule, '9W3', 'WCHAPXR', 'arrival', extra), {
      incidents: {
        EXTENDED_RUN_TIME: [{ LINK_START_NODE: 'EAST', LINK_END_NODE: 'WCHAPXR', ...band(start, end, 200) }],
      },
    });
  const dwelling = async (start: number, end: number, edit: (schedule: Stop[]) => void) =>
    amend(edit, { incidents: { STATION_EXTENDED_DWELL: [{ NODE: 'WCHAPXR', ...band(start, end, 120) }] } });
  const staying = (extra: number) => (schedule: Stop[]) => shift(schedule, '9W3', 'WCHAPXR', 'departure', extra);

  // 9W3 is due to leave EAST at 1,615 s after 08:00, and to stand at WCHAPXR from 1,705 s to 1,735 s.
  it.each([
    ['is wholly in the band', 1600, 3000, 110],
    ['is on the link when the band starts', 1700, 3000, 110],
    ['can finish its normal run after the band', 1600, 1650, 35],
  ])('slow a run that %s', async (_, start, end, extra) => {
    expect(await slowed(start, end, extra)).toMatchObject(LEGAL);
    expect(await slowed(start, end, extra - 1)).toMatchObject({ rules: ['slow-stretch'], breaches: [10] });
  });

  it('do not slow a run that starts after the band', async () => {
    expect(await slowed(1600, 1615, 0)).toMatchObject(LEGAL);
  });

  it.each([
    ['is wholly in the band', 1700, 3000, 90],
    ['is there when the band starts', 1720, 3000, 90],
    ['can have its normal dwell after the band', 1700, 1740, 35],
  ])('lengthen a stop that %s', async (_, start, end, extra) => {
    expect(await dwelling(start, end, staying(extra))).toMatchObject(LEGAL);
    expect(await dwelling(start, end, staying(extra - 1))).toMatchObject({ rules: ['long-dwell'], breaches: [10] });
  });

  it('do not keep a train that passes', async () => {
    expect(await dwelling(1700, 3000, (schedule) => skip(schedule, '9W3', 'WCHAPXR'))).toMatchObject(LEGAL);
  });

  it('slow a train that is on the link at the snapshot', async () => {
    const EXTENDED_RUN_TIME = [{ LINK_START_NODE: 'EAST', LINK_END_NODE: 'WCHAPXR', ...band(1650, 3000, 200) }];
    const arriving = async (extra: number) =>
      amend((all) => shift(all, '9W3', 'WCHAPXR', 'arrival', extra), {
        now: EIGHT + 1650,
        incidents: { EXTENDED_RUN_TIME },
      });
    expect(await arriving(110)).toMatchObject(LEGAL);
    expect(await arriving(109)).toMatchObject({ rules: ['past'], breaches: [10] });
  });

  it.each([
    [
      'long-dwell',
      'WCHAPXR',
      { TRAIN_EXTENDED_DWELL: [{ TRAIN_COURSE_ID: '9W3', NODE: 'WCHAPXR', EXTENDED_RUN_TIME_SECONDS: 130 }] },
    ],
    ['late-start', 'EAST', { LATE_DEPARTURE: [{ TRAIN_COURSE_ID: '9W3', DEPARTURE_DELAY_SECONDS: 100 }] }],
  ])('keep one course by a %s', async (rule, node, incidents) => {
    const leaving = async (late: number) => amend((all) => shift(all, '9W3', node, 'departure', late), { incidents });
    expect(await leaving(100)).toMatchObject(LEGAL);
    expect(await leaving(99)).toMatchObject({ rules: [rule], breaches: [10] });
  });
});

describe('writing', () => {
  /** Writes the plan that some tables give, and reads that in turn. */
  async function rewritten({ folders, snapshot, plan }: Awaited<ReturnType<typeof amend>>, now = EIGHT - 900) {
    const [amended, tables] = [scratch(), planTables(snapshot, plan)];
    for (const [name, text] of Object.entries(tables)) writeFileSync(join(amended, name), text);
    const again = await judgeTables({ ...folders, amended }, now);
    expect(again.plan).toEqual(plan);
    expect([...again.rules, ...auditTables({ ...folders, amended }, now)]).toEqual([]);
    const lines = (name: string): string[] => readFileSync(join(amended, name), 'utf8').split('\n');
    return { schedule: lines('SCHEDULE.csv'), duties: lines('ROLLING_STOCK_DUTY.csv') };
  }

  it('keeps the realised rows, and gives each change of ends its time and its slack', async () => {
    const now = EIGHT + 700;
    const { schedule, duties } = await rewritten(await amend((all) => skip(all, '9W3', 'BOND'), { now }), now);
    expect(schedule).toContain('5E1,1,2,DEPOT,,,28800,08:00:00,1,STOP');
    expect(schedule).toContain('9W3,3,3,BOND,30625,08:30:25,30625,08:30:25,2,PASS');
    expect(duties.slice(4, 7)).toEqual([
      'Duty_1,4,7,3,28950,08:02:30,29335,08:08:55,PADTLL,EAST,TRAIN,9E1',
      'Duty_1,5,6,4,29335,08:08:55,29755,08:15:55,EAST,EAST,CHANGE_END,',
      'Duty_1,6,5,5,29755,08:15:55,29815,08:16:55,EAST,EAST,SPARE,',
    ]);
  });

  it('keeps a name that looks like a formula as text', async () => {
    const { snapshot, plan } = await amend(() => {});
    const vehicles = plan.vehicles.map((working, index) => ({ ...working, id: `=1+${index}` }));
    expect(planTables(snapshot, { vehicles })['ROLLING_STOCK_DUTY.csv']).toContain(`\n"'=1+0",1,`);
  });

  it('leaves out what is cancelled, and numbers what is left from 1', async () => {
    const { schedule, duties } = await rewritten(await amend((all) => turnShort(onlyThird(all)), ONLY_THIRD));
    expect(schedule).toHaveLength(1 + 2 + 3 + 3 + 2 + 1);
    expect(schedule).toContain('9W3,1,3,BOND,,,30655,08:30:55,2,STOP');
    expect(duties.join()).not.toMatch(/Duty_[12]|Spare/);
  });

  it('names new empty courses, brings in a reserve, and starts a further duty after a visit to the depot', async () => {
    const again = (schedule: Stop[]): void => {
      for (const row of plannedSchedule().filter(({ TRAIN_COURSE_ID }) => TRAIN_COURSE_ID.endsWith('1'))) {
        schedule.push({ ...row, TRAIN_COURSE_ID: `${row.TRAIN_COURSE_ID}x` });
      }
      shift(schedule, '5E1x', 'DEPOT', 'departure', 16 * 3600);
    };
    const { Duty_1, Duty_2, Duty_3 } = plannedDuties();
    const duties = { Spare: Duty_1!, Duty_2: Duty_2!, Duty_3: Duty_3!, 'Spare+1': Duty_1!.map((id) => `${id}x`) };
    const judged = await amend(again, { duties });
    expect(judged).toMatchObject({ ...LEGAL, terms: { reservesUsed: 1, emptyRuns: 10 } });
    expect((await rewritten(judged)).duties.filter((line) => /^Spare\+1.*TRAIN/.test(line))).toEqual([
      'Spare+1,1,4,0,86400,1d 00:00:00,86935,1d 00:08:55,DEPOT,EAST,TRAIN,5Z01',
      'Spare+1,4,1,3,87415,1d 00:16:55,87950,1d 00:25:50,EAST,DEPOT,TRAIN,5Z02',
    ]);
  });
});
