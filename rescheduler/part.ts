import { evaluate } from '../railway/check/evaluate.ts';
import { forecast, normalDayOf } from '../railway/passengers/forecast.ts';
import type { RiddenLeg } from '../railway/passengers/party.ts';
import type { Plan } from '../railway/plan/plan.ts';
import type { Problem } from '../railway/plan/situation.ts';
import type { Riding } from '../railway/traffic/flows.ts';
import type { Budget } from './budget.ts';
import { type Page, pagesOf, USUAL_PLAY } from './dispatch/contingency.ts';
import { hold } from './dispatch/hold.ts';
import type { Pace } from './dispatch/pace.ts';
import { spacedOut } from './dispatch/spacing.ts';
import { withinAllowance } from './passengers/allowance.ts';
import { isForPassengers, passengerPricing } from './passengers/pricing.ts';
import { Optimiser, type Searching } from './search/optimiser.ts';
import { withPinsKept } from './search/pinning.ts';
import { cheapest, type Solution, type Workbench } from './workbench.ts';

type Routes = 'usual' | 'rerouted';

/** Passengers are assigned afresh for each round, and keep to these routes through it. */
const ROUNDS: readonly Routes[] = ['usual', 'rerouted', 'usual'];

/** What a part needs to know of the rest. */
export interface Whole {
  readonly problem: Problem;
  /** A plan for all of it, with the other parts at their best. */
  readonly planWith: (part: Part, solution: Solution) => Plan;
  readonly paceOf: (part: Part) => Pace | undefined;
}

/** One part of a problem, and the best that has been found for it. */
export class Part {
  /** It goes by the operator's costs if the objective counts passengers, and else by the objective. */
  readonly bench: Workbench;
  readonly held: Solution;
  best: Solution;
  /** The playbook's best page. */
  page: Page;
  private readonly whole: Whole;
  private readonly isForPassengers: boolean;
  private admits: (solution: Solution) => boolean = () => true;
  private scored: { readonly solution: Solution; readonly score: number } | undefined;

  constructor(problem: Problem, whole: Whole) {
    ({ bench: this.bench, held: this.held } = hold(problem));
    this.best = this.held;
    this.page = { play: USUAL_PLAY, solution: this.held };
    this.whole = whole;
    this.isForPassengers = isForPassengers(problem);
  }

  /** Takes the page that scores best, unless holding does. */
  playContingency(): void {
    const { bench, held } = this;
    if (held.cost <= 0) return;
    this.forgetScore();
    const pages = pagesOf(bench, held, this.whole.paceOf(this));
    const cheapestPage = withPinsKept(bench, cheapest(held, ...pages.map(({ solution }) => solution))!);
    const distinct = new Map(pages.map((page) => [page.solution.cost, page]));
    const first = pages.toSorted((a, b) => a.solution.cost - b.solution.cost)[0];
    this.page = { play: first?.play ?? USUAL_PLAY, solution: cheapestPage };
    this.best = cheapestPage;
    if (!this.isForPassengers) return;
    this.admits = withinAllowance(bench, cheapestPage);
    for (const page of [{ ...this.page, solution: held }, ...distinct.values()]) {
      const solution = withPinsKept(bench, page.solution);
      if (this.admits(solution) && this.take(solution)) this.page = { ...page, solution };
    }
    const even = spacedOut(bench, this.best);
    if (even && this.admits(even) && this.isSayable(bench, even, this.best) && this.take(even))
      this.page = { ...this.page, solution: even };
  }

  /** Searches until `end` of the budget is used, and gives a bound if there is one. */
  improve(
    budget: Budget,
    end: number,
    searching: Omit<Searching, 'pause'>,
    pause: (long: boolean) => void,
  ): number | null {
    if (!this.isForPassengers) {
      const optimiser = new Optimiser(this.bench, this.best, {
        ...searching,
        vet: this.vetting(this.bench),
        pause: (best, long) => {
          this.best = best;
          pause(long);
        },
      });
      optimiser.run(budget, end);
      this.best = optimiser.best;
      return optimiser.bound;
    }
    for (let left = ROUNDS.length; left > 0 && budget.used < end; left--) {
      const bench = this.priced({ legs: this.legs(ROUNDS.at(-left)), share: 1 });
      const optimiser = new Optimiser(bench, bench.recosted(this.best), {
        ...searching,
        vet: this.vetting(bench),
        pause: () => undefined,
      });
      optimiser.run(budget, budget.used + (end - budget.used) / left);
      this.take(this.bench.recosted(optimiser.best));
      pause(true);
    }
    return null;
  }

  /** Of the best: its part's, or where passengers count the whole plan's. */
  get score(): number {
    if (this.scored?.solution !== this.best) this.scored = { solution: this.best, score: this.scoreOf(this.best) };
    return this.scored.score;
  }

  /** A workbench for the objective itself. Its passengers keep to the routes that they take under the best so far. */
  priced(riding: Riding): Workbench {
    return this.isForPassengers
      ? this.pricedLike(this.bench.refitted({ admits: this.admits }), this.best, riding)
      : this.bench;
  }

  /** The same for another traffic, on which `start` then costs what the best does here. */
  pricedLike(base: Workbench, start: Solution, riding: Riding): Workbench {
    if (!this.isForPassengers) return base;
    const bench = base.refitted(passengerPricing(base.traffic, riding, normalDayOf(this.whole.problem)!.assignment));
    bench.costing.flows!.offset = this.score - bench.recosted(start).cost;
    return bench;
  }

  /** Under the best so far. Those who reroute would come back if the service did, so the usual routes come first. */
  legs(routes: Routes = 'usual'): readonly RiddenLeg[] {
    const { problem, planWith } = this.whole;
    if (!this.isForPassengers) return [];
    return forecast(problem, planWith(this, this.best), { stubborn: routes === 'usual', recordsLegs: true })!.legs;
  }

  vetting(bench: Workbench): Searching['vet'] {
    const pace = this.whole.paceOf(this);
    return pace && ((solution, best) => pace.keptTo(bench, solution, best, best.cost));
  }

  /** Whether a controller could keep up with it, as well as with `rival` at least. */
  isSayable(bench: Workbench, solution: Solution, rival: Solution): boolean {
    return this.whole.paceOf(this)?.allows(bench, solution, rival) ?? true;
  }

  /** The evaluator accepts or refuses it. */
  take(solution: Solution): boolean {
    if (solution.times === this.best.times) return false;
    const score = this.scoreOf(solution);
    if (score >= this.score) return false;
    this.scored = { solution, score };
    this.best = solution;
    return true;
  }

  scoreOf(solution: Solution): number {
    const { problem, planWith } = this.whole;
    return this.isForPassengers ? evaluate(problem, planWith(this, solution)).objective : solution.cost;
  }

  /** Another part has changed, and with it the score of the whole. */
  forgetScore(): void {
    this.scored = undefined;
  }
}
