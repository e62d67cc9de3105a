import { checkPlan } from '../railway/check/check.ts';
import { objectiveOf } from '../railway/check/evaluate.ts';
import type { Measure } from '../railway/measures.ts';
import type { Instruction } from '../railway/plan/instructions/instruction.ts';
import { instructionsFor } from '../railway/plan/instructions/instructions.ts';
import { journeysOf } from '../railway/plan/journeys.ts';
import type { Plan } from '../railway/plan/plan.ts';
import type { Problem } from '../railway/plan/situation.ts';
import type { Seconds } from '../railway/time.ts';
import type { Outcome } from './request.ts';
import type { Rescheduler } from './reschedule.ts';

/** What gives a plan its character. Holds and orders follow from these. */
const STRATEGIES = ['single-line', 'turn-short', 'skip-stop', 'cancel'] as const satisfies readonly (Measure &
  Instruction['kind'])[];
const LONGER: Seconds = 1200;

/**
 * The best other way to handle a situation: the playbook's, the playbook's without one of the plan's main measures, or
 * the playbook's for incidents that last longer. It is checked, it does more than hold, and it shares at most half of its
 * main decisions with the plan. Null if there is none. No new solve begins once `isTimeUp`.
 */
export async function alternativeTo(
  problem: Problem,
  { plan, playbook }: Pick<Outcome, 'plan' | 'playbook'>,
  solver: Pick<Rescheduler, 'plan'>,
  isTimeUp: () => boolean,
): Promise<Plan | null> {
  const taken = decisionsIn(problem, plan);
  let best: { plan: Plan; objective: number } | null = null;
  const solved = (variant: Problem): Promise<Outcome | null> | null =>
    isTimeUp() ? null : solver.plan(variant, { policy: 'contingency', limit: { work: 0 } }).catch(() => null);
  for (const variant of [problem, ...variantsOf(problem, taken)]) {
    const outcome = (variant === problem && playbook) || (await solved(variant));
    if (!outcome || checkPlan(problem, outcome.plan).violations.length > 0) continue;
    const other = [...decisionsIn(problem, outcome.plan)];
    const shared = other.filter((decision) => taken.has(decision)).length;
    if (other.length === 0 || shared > Math.max(other.length, taken.size) / 2) continue;
    const objective = objectiveOf(problem, outcome.plan);
    if (!best || objective < best.objective) best = { plan: outcome.plan, objective };
  }
  return best?.plan ?? null;
}

function variantsOf(problem: Problem, taken: ReadonlySet<string>): Problem[] {
  const { situation } = problem;
  const { settings, incidents } = situation;
  const main = STRATEGIES.find((kind) => [...taken].some((decision) => decision.startsWith(kind)));
  const without = main && { settings: { ...settings, measuresOff: [...settings.measuresOff, main] } };
  const longer = incidents.map((each) => (each.kind === 'blockage' ? { ...each, end: each.end + LONGER } : each));
  return [...(without ? [without] : []), { incidents: longer }].map((change) => ({
    ...problem,
    situation: { ...situation, ...change },
  }));
}

function decisionsIn(problem: Problem, plan: Plan): Set<string> {
  const instructions = instructionsFor(problem, journeysOf(problem, plan));
  const main = instructions.filter(({ kind }) => STRATEGIES.some((strategy) => strategy === kind));
  return new Set(main.map(({ kind, place, trip }) => `${kind} ${place} ${trip?.key}`));
}
