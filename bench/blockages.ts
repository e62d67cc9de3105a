import { loadRailway } from '../app/load-railway.ts';
import { progress } from '../app/output.ts';
import { checkPlan } from '../railway/check/check.ts';
import { evaluate } from '../railway/check/evaluate.ts';
import { situationAt } from '../railway/plan/booked.ts';
import type { Policy } from '../railway/plan/plan.ts';
import { problemOf } from '../railway/plan/problem.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { Random } from '../railway/random.ts';
import type { SearchOptions } from '../rescheduler/request.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { dataPath, FEEDS } from './data.ts';
import { described, randomBlockage } from './random-blockage.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from './suite.ts';

interface Case extends Record<Policy, number> {
  readonly feed: string;
  readonly blockage: string;
  readonly faults: readonly string[];
}

/** Seeded random blockages across the public feeds, under every policy. */
export async function blockages({ limit, seed, cases: count = 100 }: SuiteOptions): Promise<SuiteResult> {
  const rescheduler = new Rescheduler();
  const feeds = Object.entries(FEEDS);
  const cases: Case[] = [];
  for (const [position, [feed, date]] of feeds.entries()) {
    const railway = await loadRailway(dataPath(feed, 'gtfs.zip'));
    for (let number = position; number < count; number += feeds.length) {
      const incident = randomBlockage(railway, date, new Random(seed * 100_003 + number), [5, 90]);
      const problem = problemOf(railway, situationAt(railway, incident.start, [incident]));
      const result = {
        feed,
        blockage: described(railway, incident),
        ...(await underEachPolicy(rescheduler, problem, { limit, seed })),
      };
      progress(
        `${feed}, ${result.blockage}: ${[result.hold, result.contingency, result.optimise].map(Math.round).join(', ')}`,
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
    'contingency / hold': rounded(median(group.map((each) => each.contingency / each.hold))),
    'optimise / hold': rounded(median(group.map((each) => each.optimise / each.hold))),
    'optimise / better baseline': rounded(
      median(group.map((each) => each.optimise / Math.min(each.hold, each.contingency))),
    ),
  }));
  const failures = cases.flatMap(({ feed, blockage, faults }) =>
    faults.map((fault) => `${feed}, ${blockage}: ${fault}`),
  );
  return { cases, table, failures };
}

async function underEachPolicy(
  rescheduler: Rescheduler,
  problem: Problem,
  options: Omit<SearchOptions, 'policy'>,
): Promise<Omit<Case, 'feed' | 'blockage'>> {
  const faults: string[] = [];
  const score = async (policy: Policy): Promise<number> => {
    try {
      const { plan, warnings } = await rescheduler.plan(problem, { ...options, policy });
      faults.push(...warnings, ...checkPlan(problem, plan).violations.map(({ message }) => `${policy}: ${message}`));
      const { objective, terms } = evaluate(problem, plan);
      if (policy === 'hold' && terms.cancelledRuns > 0) faults.push('holding jammed, and trains were taken off');
      return objective;
    } catch (error) {
      faults.push(`${policy}: ${String(error)}`);
      return NaN;
    }
  };
  const [hold, contingency, optimise] = [await score('hold'), await score('contingency'), await score('optimise')];
  if (optimise > Math.min(hold, contingency)) faults.push('optimise is worse than a baseline');
  return { hold, contingency, optimise, faults };
}
