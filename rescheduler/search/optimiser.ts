import type { Random } from '../../railway/random.ts';
import type { Budget } from '../budget.ts';
import { bestOrder } from '../milp/best-order.ts';
import { withEvenIntervals } from '../milp/even-intervals.ts';
import { hasFixedWays, isOrderAllThereIs, mayRunEarly } from '../milp/freedoms.ts';
import { regionOf } from '../milp/region.ts';
import type { Solver } from '../milp/solver.ts';
import { bestPlan } from '../milp/whole/best-plan.ts';
import type { Orders } from '../orders.ts';
import { type Solution, type Workbench } from '../workbench.ts';
import { LocalSearch } from './local-search.ts';
import { withPinsKept } from './pinning.ts';

/** In steps. */
const REGION = { first: 300, least: 100, most: 1000, growth: 1.1 };

/** Of the budget, for all regions and for one; and after how many in a row that gain nothing it gives up. */
interface Effort {
  readonly share: number;
  readonly slice: number;
  readonly patience: number;
}

/** Where no train can turn, order is all there is to decide, and the MILP does that best. */
const MILP = {
  usual: { share: 0.15, slice: 0.03, patience: 2 },
  fixedPaths: { share: 0.9, slice: 0.1, patience: Infinity },
} satisfies Record<string, Effort>;
/** With at most this many runs owed, one MILP decides everything. */
const SMALL = 10;
/** Of the budget, when it does. Annealing goes first, since a good solution rules most choices out. */
const WHOLE = { from: 0.15, until: 0.75 };
/** Of a spell of annealing, where these phases end at the latest. */
const PHASES = { opening: 0.3, exploring: 0.95 };

/** Whether a controller could keep up is slow to find out, so annealing asks only after this many moves. */
const MOVES_BETWEEN_VETTINGS = 20;

export interface Searching {
  readonly random: Random;
  readonly solver: Solver;
  /** Called between moves. `long` tells that the next may take a while. */
  readonly pause: (best: Solution, long: boolean) => void;
  /** What may take the place of the best: the solution, one like it that is still the cheaper, or nothing. */
  readonly vet?: (solution: Solution, best: Solution) => Solution | null;
  /** Tells searches in other threads of the best, and gives any that they have told of since. */
  readonly compare?: (best: Solution) => Orders | undefined;
}

/** Improves one part of a problem: annealing first, then a MILP of all of it if it is small, or else of neighbourhoods. */
export class Optimiser {
  best: Solution;
  /** As `Outcome.bound`. */
  bound: number | null = null;
  private readonly bench: Workbench;
  private readonly random: Random;
  private readonly solver: Solver;
  private readonly pause: Searching['pause'];
  private readonly vet: Searching['vet'];
  private readonly compare: Searching['compare'];
  private search: LocalSearch | undefined;

  constructor(bench: Workbench, start: Solution, { random, solver, pause, vet, compare }: Searching) {
    this.bench = bench;
    this.best = start;
    this.random = random;
    this.solver = solver;
    this.pause = pause;
    this.vet = vet;
    this.compare = compare;
  }

  get isOptimal(): boolean {
    return this.best.cost <= (this.bound ?? 0);
  }

  /** Works until `end` of the budget is used. */
  run(budget: Budget, end: number): void {
    const begin = budget.used;
    const pathsAreFixed = hasFixedWays(this.bench);
    const onlyOrders = pathsAreFixed && isOrderAllThereIs(this.bench);
    this.consider(withPinsKept(this.bench, this.best));
    if (!onlyOrders && this.bench.traffic.steps.filter(({ kind }) => kind === 'run').length <= SMALL) {
      this.anneal(budget, begin + (end - begin) * WHOLE.from);
      this.solveWhole(budget, begin + (end - begin) * WHOLE.until);
    }
    const effort = MILP[pathsAreFixed ? 'fixedPaths' : 'usual'];
    this.anneal(budget, end - (end - begin) * effort.share);
    this.retime(budget, end);
    this.reorder(budget, end, { ...effort, slice: (end - begin) * effort.slice }, onlyOrders);
    this.anneal(budget, end);
  }

  private solveWhole(budget: Budget, end: number): void {
    if (this.isOptimal) return;
    this.pause(this.best, true);
    const found = bestPlan(this.bench.linear, this.solver, this.linearBest(), budget, end);
    if (!found) return;
    this.considerLinear(found.solution, mayRunEarly(this.bench) ? null : found.bound);
  }

  /** The earliest times are the best, unless intervals count. */
  private retime(budget: Budget, end: number): void {
    const { costing, router } = this.bench;
    if (!costing.intervals.matter || !router.permissions.allows('retime') || this.isOptimal || budget.used >= end)
      return;
    this.pause(this.best, true);
    const start = this.linearBest();
    this.considerLinear(withEvenIntervals(this.bench.linear, this.solver, start, budget, end) ?? start, null);
  }

  /** Solves one region after another. They grow while they are solved in time and gain nothing, and shrink when they are not. */
  private reorder(budget: Budget, end: number, { slice, patience }: Effort, onlyOrders: boolean): void {
    const { bench, random } = this;
    for (let [size, fruitless] = [REGION.first, 0]; budget.used < end && !this.isOptimal && fruitless < patience;) {
      const news = this.compare?.(this.best);
      this.consider((news && bench.dispatch(news)) ?? this.best);
      const region = regionOf(bench.traffic, this.best, random, size);
      if (!region) return;
      this.pause(this.best, true);
      const isSmall = region.whole && size <= REGION.first;
      const [share, before] = [isSmall ? end : Math.min(end, budget.used + slice), this.best];
      const { solution, bound } = bestOrder(bench.linear, this.solver, this.linearBest(), region, budget, share);
      this.considerLinear(solution, onlyOrders ? bound : null);
      if (region.whole && budget.used < share) return;
      fruitless = this.best === before ? fruitless + 1 : 0;
      if (budget.used >= share) size = Math.max(REGION.least, size / REGION.growth ** 2);
      else if (fruitless > 0) size = Math.min(REGION.most, size * REGION.growth);
    }
  }

  anneal(budget: Budget, end: number): void {
    const begin = budget.used;
    if (begin >= end || this.isOptimal) return;
    this.search?.learnFrom(this.best.orders);
    const search = (this.search ??= new LocalSearch(this.bench, this.random, this.best));
    const hear = (): void => search.report((found) => this.consider(found ?? this.best));
    for (let [used, unheard] = [begin, 0]; used < end && !this.isOptimal; used = budget.used) {
      const share = (used - begin) / (end - begin);
      const work = search.step(
        share < PHASES.opening ? 'opening' : share < PHASES.exploring ? 'exploring' : 'polishing',
      );
      budget.spend(work);
      this.pause(this.best, false);
      if ((unheard += work) < MOVES_BETWEEN_VETTINGS * search.economy) continue;
      unheard = 0;
      hear();
      const news = this.compare?.(this.best);
      if (news) search.learnFrom(news);
    }
    hear();
  }

  private linearBest(): Solution {
    return this.bench.linear === this.bench ? this.best : this.bench.linear.recosted(this.best);
  }

  /** A bound holds only for the objective that the MILP had. */
  private considerLinear(solution: Solution, bound: number | null): void {
    const { bench } = this;
    if (bench.linear === bench) this.bound = bound === null ? this.bound : Math.max(bound, this.bound ?? bound);
    if (bench.admits(solution)) this.consider(bench.linear === bench ? solution : bench.recosted(solution));
  }

  /** Gives the best. */
  private consider(solution: Solution): Solution {
    if (solution.cost < this.best.cost) this.best = this.vet ? (this.vet(solution, this.best) ?? this.best) : solution;
    this.pause(this.best, false);
    return this.best;
  }
}
