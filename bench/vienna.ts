import { loadRailway } from '../app/load-railway.ts';
import { progress } from '../app/output.ts';
import { checkPlan } from '../railway/check/check.ts';
import { evaluate } from '../railway/check/evaluate.ts';
import { incidentFrom } from '../railway/incident-from.ts';
import { OBJECTIVES } from '../railway/objective.ts';
import { situationAt } from '../railway/plan/booked.ts';
import { runsOf } from '../railway/plan/legs.ts';
import { problemOf } from '../railway/plan/problem.ts';
import { DEFAULT_PLAN_SETTINGS } from '../railway/plan/settings.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from './suite.ts';

const START = '2026-03-02 08:00';
const SERVICES = { 5: 'vienna-u6', 10: 'vienna-u6/ten-minutes' };
const SCENARIOS: [string, string][] = [
  ['MIC', 'WES'],
  ['PHI', 'ERL'],
  ['NUS', 'MIC'],
  ['MIC', 'JOS'],
];
const LENGTHS = [5, 10, 15, 20, 30, 45, 60, 90, 120];
const RECOVERY = 3600;
/** The window reaches past the deadline, to show that the timetable holds. */
const BEYOND = 1800;

interface Case {
  readonly scenario: number;
  readonly interval: number;
  readonly minutes: number;
  readonly problem: Problem;
}

/** The study's four scenarios, at both intervals and every length, with its objective and limits. */
export async function viennaCases(): Promise<Case[]> {
  const cases: Case[] = [];
  for (const [interval, name] of Object.entries(SERVICES)) {
    const railway = await loadRailway(name);
    for (const [index, between] of SCENARIOS.entries()) {
      for (const minutes of LENGTHS) {
        const report = {
          kind: 'blockage' as const,
          between,
          tracks: 'one' as const,
          start: START,
          duration: `${minutes}m`,
        };
        const closure = incidentFrom(railway, report, 'closure');
        const recoveryDeadline = closure.end + RECOVERY;
        const situation = situationAt(railway, closure.start, [closure], {
          until: recoveryDeadline + BEYOND,
          weights: OBJECTIVES['vienna-u6'].weights,
          settings: { ...DEFAULT_PLAN_SETTINGS, delayLimit: 60 * Number(interval), recoveryDeadline },
        });
        cases.push({
          scenario: index + 1,
          interval: Number(interval),
          minutes,
          problem: problemOf(railway, situation),
        });
      }
    }
  }
  return cases;
}

/** Each must get a checked plan within the limit. */
export async function vienna({ limit, seed, cases: count }: SuiteOptions): Promise<SuiteResult> {
  const rescheduler = new Rescheduler();
  const failures: string[] = [];
  const results = [];
  for (const { problem, ...which } of (await viennaCases()).slice(0, count)) {
    const name = `scenario ${which.scenario}, every ${which.interval} minutes, for ${which.minutes}`;
    const { plan, hold, warnings, seconds, firstPlanSeconds } = await rescheduler.plan(problem, {
      policy: 'optimise',
      limit,
      seed,
    });
    const faults = [...warnings, ...checkPlan(problem, plan).violations.map(({ message }) => message)];
    if ('seconds' in limit && seconds > limit.seconds) faults.push(`it took ${seconds} s`);
    failures.push(...faults.map((fault) => `${name}: ${fault}`));

    const { objective, terms, kpis } = evaluate(problem, plan);
    const owed = runsOf(problem.situation.vehicles.flatMap(({ booked }) => booked)).length;
    progress(`${name}: ${terms.cancelledRuns} of ${owed} runs cancelled`);
    results.push({
      ...which,
      checked: faults.length === 0,
      kept: 1 - terms.cancelledRuns / owed,
      restored: terms.afterDeadline === 0 && kpis.timetableRegained,
      ofHold: objective / (evaluate(problem, hold).objective || 1),
      terms,
      seconds,
      firstPlanSeconds,
    });
  }
  await rescheduler.close();

  const groups = new Map<string, typeof results>();
  for (const each of results) {
    const key = `${each.scenario}/${each.interval}`;
    groups.set(key, [...(groups.get(key) ?? []), each]);
  }
  const table = [...groups].map(([key, group]) => ({
    'scenario/interval': key,
    checked: group.filter(({ checked }) => checked).length,
    'restored by the deadline': group.filter(({ restored }) => restored).length,
    'runs kept, least': rounded(Math.min(...group.map(({ kept }) => kept))),
    'optimise / hold': rounded(median(group.map(({ ofHold }) => ofHold))),
    'first plan / limit, worst': rounded(Math.max(...group.map((each) => each.firstPlanSeconds / each.seconds))),
  }));
  return { cases: results, table, failures };
}
