import type { Random } from '../../railway/random.ts';
import type { Step } from '../../railway/traffic/step.ts';
import type { Budget } from '../budget.ts';
import { bestOrder } from '../milp/best-order.ts';
import { regionOf } from '../milp/region.ts';
import type { Solver } from '../milp/solver.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { Annealer } from './annealer.ts';
import { withPinsKept } from './pinning.ts';

/** In steps. */
const REGION_SIZE = 300;
/** Of the budget. Where no train can turn, order is all there is to decide, and the MILP does that best. */
const MILP_SHARE = { usual: 0.15, fixedPaths: 0.9 };
/** Annealing that fills up the budget starts cool, to stay near the best solution. */
const REHEAT = 0.1;

type Pause = (best: Solution, long: boolean) => void;

/** Improves one part of a problem: annealing first, then MILP neighbourhoods around the best solution. */
export class Optimiser {
  best: Solution;
  /** A cost that no solution can beat. */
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
    const pathsAreFixed = this.hasOnlyOrders();
    this.consider(withPinsKept(this.bench, this.best));
    this.anneal(budget, end - (end - begin) * MILP_SHARE[pathsAreFixed ? 'fixedPaths' : 'usual'], 1);
    this.reorder(budget, end, (end - begin) / 10, pathsAreFixed);
    this.anneal(budget, end, REHEAT);
  }

  private hasOnlyOrders(): boolean {
    const { traffic, router } = this.bench;
    const isFixed = (step: Step): boolean =>
      router.waysOf(step).length === 1 && !router.permissions.allowsStop(step, !step.stops);
    return traffic.problem.network.places.every((place) => place.turning === null) && traffic.steps.every(isFixed);
  }

  /** Solves one region after another, each within `slice` of the budget, until none is left to try. */
  private reorder(budget: Budget, end: number, slice: number, pathsAreFixed: boolean): void {
    while (budget.used < end && !this.isOptimal) {
      const region = regionOf(this.bench.traffic, this.best, this.random, REGION_SIZE);
      if (!region) return;
      this.pause(this.best, true);
      const share = region.whole ? end : Math.min(end, budget.used + slice);
      const { solution, bound } = bestOrder(this.bench, this.solver, this.best, region, budget, share);
      this.consider(solution);
      if (pathsAreFixed && bound !== null) this.bound = bound;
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
