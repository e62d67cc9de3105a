import type { Plan } from '../railway/plan/plan.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { Random } from '../railway/random.ts';
import { Budget } from './budget.ts';
import { contingency } from './dispatch/contingency.ts';
import { hold } from './dispatch/hold.ts';
import type { Solver } from './milp/solver.ts';
import { partsOf } from './parts.ts';
import type { Limit } from './request.ts';
import { Optimiser } from './search/optimiser.ts';
import { cheapest, type Solution, type Workbench } from './workbench.ts';

/** One problem being solved, part by part. Each method gives a plan for all of it, not yet checked. */
export class Solving {
  private readonly problem: Problem;
  private readonly parts: { readonly bench: Workbench; readonly held: Solution; best: Solution }[];

  constructor(problem: Problem) {
    this.problem = problem;
    this.parts = partsOf(problem)
      .map(hold)
      .map(({ bench, held }) => ({ bench, held, best: held }));
  }

  hold(): Plan {
    return this.joined(this.parts.map(({ held }) => held));
  }

  contingency(): Plan {
    return this.joined(
      this.parts.map((part) => {
        const solution = part.held.cost > 0 ? contingency(part.bench, part.held) : null;
        part.best = cheapest(part.best, solution)!;
        return solution ?? part.held;
      }),
    );
  }

  /** The best found so far, baselines included. */
  best(): Plan {
    return this.joined(this.parts.map(({ best }) => best));
  }

  /** Of the best so far, by the search's own reckoning. */
  get cost(): number {
    return this.parts.reduce((sum, { best }) => sum + best.cost, 0);
  }

  /**
   * Searches until the limit, and gives a bound if there is one. `pause` is called between moves; `long` tells it that
   * the next may take a while.
   */
  optimise(solver: Solver, limit: Limit, seed: number, pause: (long: boolean) => void): number | null {
    const budget = new Budget(limit);
    const random = new Random(seed);
    const open = this.parts.filter(({ best }) => best.cost > 0).sort((a, b) => a.best.cost - b.best.cost);
    let costLeft = open.reduce((sum, { best }) => sum + best.cost, 0);
    let bound: number | null = 0;
    for (const part of open) {
      const until = budget.used + ((1 - budget.used) * part.best.cost) / costLeft;
      costLeft -= part.best.cost;
      const optimiser = new Optimiser(part.bench, part.best, random, solver, (best, long) => {
        part.best = best;
        pause(long);
      });
      optimiser.run(budget, until);
      part.best = optimiser.best;
      bound = bound === null || optimiser.bound === null ? null : bound + optimiser.bound;
    }
    return bound;
  }

  private joined(solutions: readonly Solution[]): Plan {
    const workings = this.parts.flatMap(({ bench }, part) => bench.plan(solutions[part]!).vehicles);
    const byId = new Map(workings.map((working) => [working.id, working]));
    return { vehicles: this.problem.situation.vehicles.map(({ id }) => byId.get(id)!) };
  }
}
