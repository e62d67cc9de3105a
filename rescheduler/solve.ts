import { evaluate } from '../railway/check/evaluate.ts';
import type { Plan } from '../railway/plan/plan.ts';
import { type Hedging, scenariosOf } from '../railway/plan/scenarios.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { Random } from '../railway/random.ts';
import { Budget } from './budget.ts';
import { instructionsOf, Pace } from './dispatch/pace.ts';
import { Hedge } from './hedge.ts';
import type { Solver } from './milp/solver.ts';
import { Part, type Whole } from './part.ts';
import { partsOf } from './parts.ts';
import { isForPassengers } from './passengers/pricing.ts';
import type { Peers } from './peers.ts';
import type { Limit } from './request.ts';
import type { Solution } from './workbench.ts';

/** Of a part's budget, where there are scenarios to weigh afterwards. */
const FOR_EXPECTED_END = 0.5;
/** In the operator's cost: a share of the worst part's, and no more than the everyday lateness of a line. */
const TRIFLE = { share: 0.2, most: 200 };

/** One problem being solved, part by part. Each method gives a plan for all of it, not yet checked. */
export class Solving {
  /** Set once the best plan has been chosen over scenarios. It may then not be the best for the expected end. */
  hedging: Hedging | null = null;
  readonly parts: readonly Part[];
  private readonly problem: Problem;

  constructor(problem: Problem) {
    const whole: Whole = {
      problem,
      planWith: (part, solution) => this.joined((each) => (each === part ? solution : each.best)),
      paceOf: (part) => {
        if (problem.situation.settings.instructionRate === null) return undefined;
        const others = this.parts.filter((each) => each !== part && each.best.cost > 0);
        return new Pace(others.flatMap(({ bench, best }) => instructionsOf(bench, best)));
      },
    };
    this.problem = problem;
    this.parts = partsOf(problem).map((each) => new Part(each, whole));
  }

  hold(): Plan {
    return this.joined(({ held }) => held);
  }

  contingency(): Plan {
    for (const part of this.troubled(({ held }) => held)) part.playContingency();
    return this.joined(({ page }) => page.solution);
  }

  /** The best found so far, baselines included. */
  best(): Plan {
    return this.joined(({ best }) => best);
  }

  /** Of the best so far: by the search's own reckoning, or where passengers count by the evaluator's. */
  get cost(): number {
    if (isForPassengers(this.problem)) return evaluate(this.problem, this.best()).objective;
    return this.parts.reduce((sum, { best }) => sum + best.cost, 0);
  }

  /**
   * Searches until the limit, and gives a bound if there is one. `pause` is called between moves; `long` tells it that
   * the next may take a while.
   */
  optimise(
    solver: Solver,
    limit: Limit,
    seed: number,
    pause: (long: boolean) => void,
    peers?: Pick<Peers, 'compare'>,
  ): number | null {
    const budget = new Budget(limit);
    const tools = { random: new Random(seed), solver };
    const scenarios = scenariosOf(this.problem.situation);
    const open = this.troubled(({ best }) => best).sort((a, b) => a.best.cost - b.best.cost);
    let costLeft = open.reduce((sum, { best }) => sum + best.cost, 0);
    let bound: number | null = isForPassengers(this.problem) || scenarios.length > 0 ? null : 0;
    for (const part of open) {
      const share = ((1 - budget.used) * part.best.cost) / costLeft;
      const end = budget.used + share;
      costLeft -= part.best.cost;
      part.forgetScore();
      // Only the part that suffers most is worth its scenarios.
      const hedges = scenarios.length > 0 && part === open.at(-1);
      const together = { ...tools, compare: peers?.compare.bind(peers, this.parts.indexOf(part)) };
      const own = part.improve(budget, hedges ? budget.used + share * FOR_EXPECTED_END : end, together, pause);
      bound = bound === null || own === null ? null : bound + own;
      if (!hedges) continue;
      pause(true);
      this.hedging = new Hedge(part, scenarios).run(budget, end, tools);
      if (!this.hedging) part.improve(budget, end, together, pause);
    }
    return bound;
  }

  /** Where passengers count, each look at a part takes an assignment of the whole railway, which a trifle is not worth. */
  private troubled(solutionOf: (part: Part) => Solution): Part[] {
    const worst = Math.max(...this.parts.map((part) => solutionOf(part).cost));
    const trifle = isForPassengers(this.problem) ? Math.min(TRIFLE.most, TRIFLE.share * worst) : 0;
    return this.parts.filter((part) => solutionOf(part).cost > trifle);
  }

  private joined(solutionOf: (part: Part) => Solution): Plan {
    const workings = this.parts.flatMap((part) => part.bench.plan(solutionOf(part)).vehicles);
    const byId = new Map(workings.map((working) => [working.id, working]));
    return { vehicles: this.problem.situation.vehicles.map(({ id }) => byId.get(id)!) };
  }
}
