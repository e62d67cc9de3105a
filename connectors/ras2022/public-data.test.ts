import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, type TestContext } from 'vitest';
import { publicData, scratch } from '../../app/testing/cli.ts';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import { omissions } from '../../railway/check/omissions.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { readSituationDocument, situationDocument } from '../../railway/plan/situation-document.ts';
import { timetablePlan } from '../../railway/testing/plans.ts';
import { readRasRailway } from './read-railway.ts';
import { auditTables } from './testing/audit.ts';
import { INSTANCES, instantAt, judgeTables, openInstance, RAS_2022 } from './testing/judge.ts';
import { rawSchedule } from './testing/raw-tables.ts';
import { writeTables } from './testing/small-line.ts';
import { planTables } from './write-tables.ts';

function foldersOf(context: TestContext, name = '') {
  const data = publicData(context, 'ras2022-elizabeth-line');
  return {
    base: join(data, 'base'),
    instance: join(data, 'instances', name),
    amended: join(data, 'competitor-solutions', name),
  };
}

function written(tables: Record<string, string>): string {
  const folder = scratch();
  for (const [name, text] of Object.entries(tables)) writeFileSync(join(folder, name), text);
  return folder;
}

describe("the Elizabeth line's timetable", () => {
  it('keeps the rules from any time of day, and has the published cost', async (context) => {
    const railway = await readRasRailway(foldersOf(context).base);
    const costs = [4, 6.51, 8, 8.84, 12.65, 17.71, 18.25, 23.9, 25.2].map((hour) => {
      const restOfDay = { ...RAS_2022, until: instantAt(26 * 3600) };
      const problem = problemOf(railway, situationAt(railway, instantAt(Math.round(hour * 3600)), [], restOfDay));
      const plan = timetablePlan(problem);
      expect([...omissions(railway, problem.situation), ...checkPlan(problem, plan).violations]).toEqual([]);
      return evaluate(problem, plan).objective;
    });
    expect(costs).toEqual([1350, expect.any(Number), 1080, 1080, 1080, 1080, 1080, 0, 0]);
  });

  it('comes back out as the planned schedule, which the audit accepts', async (context) => {
    const folders = { ...foldersOf(context), instance: writeTables(scratch(), { REALIZED_SCHEDULE: [] }) };
    const { railway, snapshot, situation } = await openInstance(folders, 0);
    const amended = written(planTables(snapshot, timetablePlan(problemOf(railway, situation))));
    expect(rawSchedule(amended, 'SCHEDULE')).toEqual(rawSchedule(folders.base, 'TRAIN_SCHEDULE'));
    expect(auditTables({ ...folders, amended }, 0)).toEqual([]);
  });

  it('turns trains in the sidings that SA means', async (context) => {
    const { network } = await readRasRailway(foldersOf(context).base);
    const turnsFrom = (id: string): string[] | undefined =>
      network.places.find((place) => place.id === id)!.turning?.from.map((section) => network.sections[section]!.id);
    expect(['CHDWLHT', 'CHDWHTT', 'GIDEPKM'].map(turnsFrom)).toEqual([
      undefined,
      ['CHDWHTT-CHDWLHT'],
      ['GIDEAPK-GIDEPKM'],
    ]);
  });
});

it.for(INSTANCES)('%s is a whole situation, which a plan file can hold', async ([name, now], context) => {
  const { railway, situation } = await openInstance(foldersOf(context, name), now);
  expect(omissions(railway, situation)).toEqual([]);
  const json: unknown = JSON.parse(JSON.stringify(situationDocument(problemOf(railway, situation))));
  expect(readSituationDocument(railway, json)).toEqual(situation);
});

it.for([
  [...INSTANCES[0], 17_058, 23_673, 81],
  [...INSTANCES[1], 12_473, 20_528, 258],
  [...INSTANCES[2], 355_176, 378_068, 296],
] as const)("the competitor's plan for %s has its known totals, and is refused", async (row, context) => {
  const [name, now, twoTerms, threeTerms, overtakes] = row;
  const folders = foldersOf(context, name);
  const { objective, terms, rules, snapshot, plan } = await judgeTables(folders, now);
  expect([objective - 150 * terms.headwayExcess, objective].map(Math.round)).toEqual([twoTerms, threeTerms]);
  expect(rules).toEqual(expect.arrayContaining(['overtaking', 'early-departure', 'dwell', 'platform', 'fleet']));

  const breaches = auditTables(folders, now);
  const count = (pattern: RegExp): number => breaches.filter(({ message }) => pattern.test(message)).length;
  // The audit counts every pair, so a train that passes two others counts twice.
  expect(count(/overtaken/)).toBeGreaterThanOrEqual(overtakes);
  expect(Math.min(count(/early$/), count(/is a STOP of/))).toBeGreaterThan(1000);

  const again = await judgeTables({ ...folders, amended: written(planTables(snapshot, plan)) }, now);
  expect(again.objective).toBe(objective);
});
