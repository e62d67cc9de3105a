import type { Random } from '../../railway/random.ts';
import type { Budget } from '../budget.ts';
import { bestOrder } from '../milp/best-order.ts';
import { withEvenIntervals } from '../milp/even-intervals.ts';
import { hasFixedWays, isOrderAllThereIs, mayRunEarly } from '../milp/freedoms.ts';
import { regionOf } from '../milp/region.ts';
import type { Solver } from '../milp/solver.ts';
import { bestPlan } from '../milp/whole/best-plan.ts';
import { cheapest, type Solution, type Workbench } from '../workbench.ts';
import { Annealer } from './annealer.ts';
import { withPinsKept } from './pinning.ts';

/** In steps. */
const REGION_SIZE = 300;
/** Of the budget. Where no train can turn, order is all there is to decide, and the MILP does that best. */
const MILP_SHARE = { usual: 0.15, fixedPaths: 0.9 };
/** With at most this many runs owed, one MILP decides everything. */
const SMALL = 10;
/** Of the budget, when it does. Annealing goes first, since a good solution rules most choices out. */
const WHOLE = { from: 0.15, until: 0.75 };
/** Annealing that fills up the budget starts cool, to stay near the best solution. */
const REHEAT = 0.1;

/** Whether a controller could keep up is slow to find out, so annealing asks only after this many moves. */
const MOVES_BETWEEN_VETTINGS = 20;

export interface Searching {
  readonly random: Random;
  readonly solver: Solver;
  /** Called between moves. `long` tells that the next may take a while. */
  readonly pause: (best: Solution, long: boolean) => void;
  /** What may take the place of the best: the solution, one like it that is still the cheaper, or nothing. */
  readonly vet?: (solution: Solution, best: Solution) => Solution | null;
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

  constructor(bench: Workbench, start: Solution, { random, solver, pause, vet }: Searching) {
    this.bench = bench;
    this.best = start;
    this.random = random;
    this.solver = solver;
    this.pause = pause;
    this.vet = vet;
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
      this.anneal(budget, begin + (end - begin) * WHOLE.from, 1);
      this.solveWhole(budget, begin + (end - begin) * WHOLE.until);
    }
    this.anneal(budget, end - (end - begin) * MILP_SHARE[pathsAreFixed ? 'fixedPaths' : 'usual'], 1);
    this.retime(budget, end);
    this.reorder(budget, end, (end - begin) / 10, onlyOrders);
    this.anneal(budget, end, REHEAT);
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

  /** Solves one region after another, each within `slice` of the budget, until none is left to try. */
  private reorder(budget: Budget, end: number, slice: number, onlyOrders: boolean): void {
    while (budget.used < end && !this.isOptimal) {
      const region = regionOf(this.bench.traffic, this.best, this.random, REGION_SIZE);
      if (!region) return;
      this.pause(this.best, true);
      const share = region.whole ? end : Math.min(end, budget.used + slice);
      const { solution, bound } = bestOrder(this.bench.linear, this.solver, this.linearBest(), region, budget, share);
      this.considerLinear(solution, onlyOrders ? bound : null);
      if (region.whole) return;
    }
  }

  anneal(budget: Budget, end: number, heat: number): void {
    const begin = budget.used;
    const annealer = new Annealer(this.bench, this.random, this.best);
    let [found, moves] = [this.best, 0];
    for (let used = begin; used < end && !this.isOptimal; used = budget.used) {
      annealer.step(heat * ((end - used) / (end - begin)) ** 2);
      budget.spend(1);
      found = cheapest(found, annealer.solution)!;
      if (this.vet && ++moves % MOVES_BETWEEN_VETTINGS !== 0) continue;
      this.consider(found);
      if (found !== this.best) annealer.moveTo((found = this.best));
    }
    this.consider(found);
  }

  private linearBest(): Solution {
    return this.bench.linear === this.bench ? this.best : this.bench.linear.recosted(this.best);
  }

  /** A bound holds only for the objective that the MILP had. */
  private considerLinear(solution: Solution, bound: number | null): void {
    const { bench } = this;
    if (bench.linear === bench) this.bound = bound ?? this.bound;
    if (bench.admits(solution)) this.consider(bench.linear === bench ? solution : bench.recosted(solution));
  }

  private consider(solution: Solution): void {
    if (solution.cost < this.best.cost) this.best = this.vet ? (this.vet(solution, this.best) ?? this.best) : solution;
    this.pause(this.best, false);
  }
}
