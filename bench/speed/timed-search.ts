import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Seconds } from '../../railway/time.ts';
import { Rescheduler } from '../../rescheduler/reschedule.ts';
import type { SuiteOptions } from '../suite.ts';
import type { Curve } from './curve.ts';

export interface Searched {
  readonly plan: Plan;
  readonly score: number;
  readonly curve: Curve;
  readonly faults: readonly string[];
}

/** As `turnback plan` does it, on threads that start cold. */
export async function timedSearch(
  problem: Problem,
  { limit, seed, threads }: Pick<SuiteOptions, 'limit' | 'seed' | 'threads'>,
): Promise<Searched> {
  const rescheduler = new Rescheduler();
  const curve: [Seconds, number][] = [];
  const onImproved = (score: number, seconds: Seconds): void => void curve.push([seconds, score]);
  const { plan, warnings } = await rescheduler
    .plan(problem, { policy: 'optimise', limit, seed, threads, onImproved })
    .finally(() => rescheduler.close());
  const faults = [...warnings, ...checkPlan(problem, plan).violations.map(({ message }) => message)];
  return { plan, score: evaluate(problem, plan).objective, curve, faults };
}
