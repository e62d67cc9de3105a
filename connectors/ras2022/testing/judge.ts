import { checkPlan } from '../../../railway/check/check.ts';
import { evaluate } from '../../../railway/check/evaluate.ts';
import { OBJECTIVES } from '../../../railway/objective.ts';
import { problemOf } from '../../../railway/plan/problem.ts';
import { DEFAULT_PLAN_SETTINGS } from '../../../railway/plan/settings.ts';
import { type Instant, serviceDayOrigin } from '../../../railway/time.ts';
import { DATES, TIME_ZONE } from '../competition.ts';
import { readRasRailway } from '../read-railway.ts';
import { readSnapshot } from '../read-snapshot.ts';
import { readPlanTables } from '../read-tables.ts';
import { snapshotSituation } from '../situation.ts';
import type { Folders } from './audit.ts';

const { weights, ...counting } = OBJECTIVES.ras2022;
export const RAS_2022 = { weights, settings: { ...DEFAULT_PLAN_SETTINGS, ...counting } };

/** Each with the time of its snapshot, in seconds from midnight. */
export const INSTANCES = [
  ['Incident_ABWDXR', 65700],
  ['Incident_to_Heathrow', 31800],
  ['Incident_inside_COS', 28800],
  ['Example', 61500],
  ['Ill_passenger', 28800],
] as const;

export function instantAt(seconds: number): Instant {
  return serviceDayOrigin(DATES.usual, TIME_ZONE) + seconds;
}

export async function openInstance({ base, instance }: Omit<Folders, 'amended'>, now: number) {
  const railway = await readRasRailway(base);
  const snapshot = await readSnapshot(instance, railway, instantAt(now));
  return { railway, snapshot, situation: snapshotSituation(railway, snapshot, [], RAS_2022) };
}

/** What the checker and the evaluator make of amended tables. */
export async function judgeTables(folders: Folders, now: number) {
  const { railway, snapshot, situation } = await openInstance(folders, now);
  const read = await readPlanTables(folders.amended, snapshot, situation);
  const problem = problemOf(railway, read.situation);
  const violations = [...read.contradictions, ...checkPlan(problem, read.plan).violations];
  const rules = [...new Set(violations.map(({ rule }) => rule))];
  return { ...evaluate(problem, read.plan), rules, snapshot, plan: read.plan };
}
