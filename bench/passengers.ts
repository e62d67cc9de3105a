import { loadRailway } from '../app/load-railway.ts';
import { checkPlan } from '../railway/check/check.ts';
import { incidentFrom, UNKNOWN } from '../railway/incident-from.ts';
import { forecast, normalDayOf } from '../railway/passengers/forecast.ts';
import { situationAt } from '../railway/plan/booked.ts';
import { problemOf } from '../railway/plan/problem.ts';
import type { Problem } from '../railway/plan/situation.ts';
import type { Railway } from '../railway/railway.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { Solving } from '../rescheduler/solve.ts';
import { USUAL_BRIEF } from '../twin/settings.ts';
import { FEEDS } from './data.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from './suite.ts';
import { loadBart } from './trials/cases.ts';

const ASSIGNMENT_MILLISECONDS = 100;
const REPEATS = 11;

/** One assignment of BART's morning peak, and one replan over seven scenarios on Vienna, each against its limit. */
export async function passengers({ limit, seed }: SuiteOptions): Promise<SuiteResult> {
  const bart = blocked(await loadBart(), `${FEEDS['bart-2019']} 07:30`, ['EMBR', 'WOAK'], '1h');
  const plan = new Solving(bart).contingency();
  const times = Array.from({ length: REPEATS }, () => {
    const began = performance.now();
    forecast(bart, plan, {});
    return performance.now() - began;
  });
  const assignment = median(times) / ASSIGNMENT_MILLISECONDS;

  const vienna = blocked(await loadRailway('vienna-u6'), '2026-03-02 08:00', ['MIC', 'WES'], UNKNOWN);
  const rescheduler = new Rescheduler();
  const outcome = await rescheduler.plan(vienna, { policy: 'optimise', limit, seed });
  await rescheduler.close();
  const replan = 'seconds' in limit ? outcome.seconds / limit.seconds : null;
  const scenarios = outcome.hedging?.scenarios.length ?? 0;

  const table = [
    {
      what: `assigning ${Math.round(normalDayOf(bart)!.assignment.entered)} journeys on BART`,
      'time / limit': rounded(assignment),
    },
    { what: `a replan over ${scenarios} scenarios on Vienna`, 'time / limit': replan && rounded(replan) },
  ];
  const failures = [
    assignment >= 1 && `an assignment takes ${ASSIGNMENT_MILLISECONDS} ms or more`,
    (scenarios !== 7 || (replan ?? 0) > 1) && 'seven scenarios were not weighed in time',
    ...checkPlan(vienna, outcome.plan).violations.map(({ message }) => message),
  ];
  return { cases: table, table, failures: failures.filter((failure) => failure !== false) };
}

function blocked(railway: Railway, start: string, between: [string, string], duration: string): Problem {
  const blockage = incidentFrom(railway, { kind: 'blockage', between, tracks: 'all', start, duration }, 'block');
  const { weights, settings, behaviour } = USUAL_BRIEF;
  return problemOf(
    railway,
    situationAt(railway, blockage.start, [blockage], { weights, settings, behaviour: behaviour! }),
  );
}
