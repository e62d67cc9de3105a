import { loadRailway } from '../app/load-railway.ts';
import { progress } from '../app/output.ts';
import { checkPlan } from '../railway/check/check.ts';
import { evaluate } from '../railway/check/evaluate.ts';
import { situationAt } from '../railway/plan/booked.ts';
import { cancelledLegs } from '../railway/plan/changes.ts';
import { describeIncident } from '../railway/plan/incident-document.ts';
import { journeysOf } from '../railway/plan/journeys.ts';
import type { Plan, Policy } from '../railway/plan/plan.ts';
import { problemOf } from '../railway/plan/problem.ts';
import { removalsIn } from '../railway/plan/removals.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { Random } from '../railway/random.ts';
import type { SearchOptions } from '../rescheduler/request.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { dataPath, FEEDS } from './data.ts';
import { randomBlockage } from './random-blockage.ts';
import { randomIncidents } from './random-incidents.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from './suite.ts';

interface Case extends Record<Policy, number> {
  readonly feed: string;
  readonly trouble: string;
  readonly faults: readonly string[];
}

/** Seeded random blockages across the public feeds, under every policy. */
export function blockages(options: SuiteOptions): Promise<SuiteResult> {
  return compare({ ...options, cases: options.cases ?? 100 }, (...where) => [randomBlockage(...where, [5, 90])]);
}

/** The same for incidents of every kind, up to three at once. */
export function incidents(options: SuiteOptions): Promise<SuiteResult> {
  return compare({ ...options, cases: options.cases ?? 300 }, randomIncidents);
}

async function compare(
  { limit, seed, cases: count }: SuiteOptions & { cases: number },
  draw: typeof randomIncidents,
): Promise<SuiteResult> {
  const rescheduler = new Rescheduler();
  const feeds = Object.entries(FEEDS);
  const cases: Case[] = [];
  for (const [position, [feed, date]] of feeds.entries()) {
    const railway = await loadRailway(dataPath(feed, 'gtfs.zip'));
    for (let number = position; number < count; number += feeds.length) {
      const drawn = draw(railway, date, new Random(seed * 100_003 + number));
      const now = Math.min(...drawn.map(({ start }) => start));
      const problem = problemOf(railway, situationAt(railway, now, drawn));
      const result = {
        feed,
        trouble: drawn.map((incident) => describeIncident(problem, incident)).join(' '),
        ...(await underEachPolicy(rescheduler, problem, { limit, seed })),
      };
      progress(
        `${feed}, ${result.trouble}: ${[result.hold, result.contingency, result.optimise].map(Math.round).join(', ')}`,
      );
      cases.push(result);
    }
  }
  await rescheduler.close();

  const groups = feeds.map(([feed]) => [feed, cases.filter((each) => each.feed === feed)] as const);
  const table = [...groups, ['all', cases] as const].map(([feed, group]) => ({
    feed,
    cases: group.length,
    faultless: group.filter(({ faults }) => faults.length === 0).length,
    'contingency / hold': rounded(median(group.map((each) => ratio(each.contingency, each.hold)))),
    'optimise / hold': rounded(median(group.map((each) => ratio(each.optimise, each.hold)))),
    'optimise / better baseline': rounded(
      median(group.map((each) => ratio(each.optimise, Math.min(each.hold, each.contingency)))),
    ),
  }));
  const failures = cases.flatMap(({ feed, trouble, faults }) => faults.map((fault) => `${feed}, ${trouble}: ${fault}`));
  return { cases, table, failures };
}

async function underEachPolicy(
  rescheduler: Rescheduler,
  problem: Problem,
  options: Omit<SearchOptions, 'policy'>,
): Promise<Omit<Case, 'feed' | 'trouble'>> {
  const faults: string[] = [];
  const score = async (policy: Policy): Promise<number> => {
    try {
      const { plan, warnings } = await rescheduler.plan(problem, { ...options, policy });
      faults.push(...warnings, ...checkPlan(problem, plan).violations.map(({ message }) => `${policy}: ${message}`));
      if (policy === 'hold' && takesSoundTrainsOff(problem, plan))
        faults.push('holding jammed, and trains were taken off');
      return evaluate(problem, plan).objective;
    } catch (error) {
      faults.push(`${policy}: ${String(error)}`);
      return NaN;
    }
  };
  const [hold, contingency, optimise] = [await score('hold'), await score('contingency'), await score('optimise')];
  if (optimise > Math.min(hold, contingency)) faults.push('optimise is worse than a baseline');
  return { hold, contingency, optimise, faults };
}

/** A train that is withdrawn loses its work, and so does the one that pushes it. No other should. */
function takesSoundTrainsOff(problem: Problem, plan: Plan): boolean {
  const journeys = journeysOf(problem, plan);
  const excused = removalsIn(problem, journeys).flatMap(({ failed, pusher }) => [failed, pusher?.journey]);
  const booked = journeys.flatMap((journey) => (excused.includes(journey) ? [] : journey.vehicle.booked));
  return cancelledLegs(problem, journeys, booked).length > 0;
}

/** An incident that delays no train costs nothing under any policy. */
function ratio(score: number, baseline: number): number {
  return score === baseline ? 1 : score / baseline;
}
