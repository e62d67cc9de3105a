import { checkPlan } from '../railway/check/check.ts';
import { objectiveOf } from '../railway/check/evaluate.ts';
import type { Plan, Policy } from '../railway/plan/plan.ts';
import type { Hedging } from '../railway/plan/scenarios.ts';
import type { Problem } from '../railway/plan/situation.ts';

export interface Entry {
  readonly plan: Plan;
  readonly objective: number;
  /** Breaks ties, so that the result does not depend on which thread spoke first. */
  readonly rank: number;
  readonly hedging?: Hedging;
}

/** The best plan from each policy. Nothing gets on it without passing the checker. */
export class Shortlist {
  readonly refusals = new Set<string>();
  private readonly problem: Problem;
  private readonly entries = new Map<Policy, Entry>();
  private readonly offered = new Set<Policy>();

  constructor(problem: Problem) {
    this.problem = problem;
  }

  hasHeardFrom(policy: Policy): boolean {
    return this.offered.has(policy);
  }

  offer(policy: Policy, plan: Plan, rank: number, hedging?: Hedging): void {
    // Every thread finds the same baselines.
    if (policy !== 'optimise' && this.offered.has(policy)) return;
    this.offered.add(policy);
    const [violation] = checkPlan(this.problem, plan).violations;
    if (violation) return void this.refusals.add(`the checker refused a plan from ${policy}: ${violation.message}`);

    const known = this.entries.get(policy);
    const entry = { plan, objective: objectiveOf(this.problem, plan), rank, hedging };
    if (!known || (compare(entry, known) || rank - known.rank) < 0) this.entries.set(policy, entry);
  }

  /** A policy with no plan of its own falls back on holding, and `optimise` takes a baseline that does as well. */
  best(policy: Policy): Entry | undefined {
    const { entries } = this;
    if (policy !== 'optimise') return entries.get(policy) ?? entries.get('hold');
    const all = [entries.get('hold'), entries.get('contingency'), entries.get('optimise')];
    return all.filter((entry) => entry !== undefined).sort(compare)[0];
  }
}

/** A plan that was chosen over scenarios has beaten the others already, even if it scores worse for the expected end. */
function compare(a: Entry, b: Entry): number {
  return Number(!a.hedging) - Number(!b.hedging) || a.objective - b.objective;
}
