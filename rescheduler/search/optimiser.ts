import type { Random } from '../../railway/random.ts';
import type { Budget } from '../budget.ts';
import { bestOrder } from '../milp/best-order.ts';
import { withEvenIntervals } from '../milp/even-intervals.ts';
import { hasFixedWays, isOrderAllThereIs, mayRunEarly } from '../milp/freedoms.ts';
import { regionOf } from '../milp/region.ts';
import type { Solver } from '../milp/solver.ts';
import { bestPlan } from '../milp/whole/best-plan.ts';
import type { Solution, Workbench } from '../workbench.ts';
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

type Pause = (best: Solution, long: boolean) => void;

/** Improves one part of a problem: annealing first, then a MILP of all of it if it is small, or else of neighbourhoods. */
export class Optimiser {
  best: Solution;
  /** As `Outcome.bound`. */
  bound: number | null = null;
  private readonly bench: Workbench;
  private readonly random: Random;
  private readonly solver: Solver;
  private readonly pause: Pause;

  constructor(bench: Workbench, start: Solution, random: Random, solver: Solver, pause: Pause) {
    this.bench = bench;
    this.best = start;
    this.random = random;
    this.solver = solver;
    this.pause = pause;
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
    const found = bestPlan(this.bench, this.solver, this.best, budget, end);
    if (!found) return;
    this.consider(found.solution);
    if (!mayRunEarly(this.bench)) this.bound = found.bound;
  }

  /** The earliest times are the best, unless intervals count. */
  private retime(budget: Budget, end: number): void {
    const { costing, router } = this.bench;
    if (!costing.intervals.matter || !router.permissions.allows('retime') || this.isOptimal || budget.used >= end)
      return;
    this.pause(this.best, true);
    this.consider(withEvenIntervals(this.bench, this.solver, this.best, budget, end) ?? this.best);
  }

  /** Solves one region after another, each within `slice` of the budget, until none is left to try. */
  private reorder(budget: Budget, end: number, slice: number, onlyOrders: boolean): void {
    while (budget.used < end && !this.isOptimal) {
      const region = regionOf(this.bench.traffic, this.best, this.random, REGION_SIZE);
      if (!region) return;
      this.pause(this.best, true);
      const share = region.whole ? end : Math.min(end, budget.used + slice);
      const { solution, bound } = bestOrder(this.bench, this.solver, this.best, region, budget, share);
      this.consider(solution);
      if (onlyOrders && bound !== null) this.bound = bound;
      if (region.whole) return;
    }
  }

  private anneal(budget: Budget, end: number, heat: number): void {
    const begin = budget.used;
    const annealer = new Annealer(this.bench, this.random, this.best);
    for (let used = begin; used < end && !this.isOptimal; used = budget.used) {
      annealer.step(heat * ((end - used) / (end - begin)) ** 2);
      budget.spend(1);
      this.consider(annealer.solution);
    }
  }

  private consider(solution: Solution): void {
    if (solution.cost < this.best.cost) this.best = solution;
    this.pause(this.best, false);
  }
}
