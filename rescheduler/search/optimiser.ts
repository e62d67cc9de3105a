import type { Random } from '../../railway/random.ts';
import type { Budget } from '../budget.ts';
import { bestOrder } from '../milp/best-order.ts';
import { regionOf } from '../milp/region.ts';
import type { Solver } from '../milp/solver.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { Annealer } from './annealer.ts';

/** In steps. */
const REGION_SIZE = Number(process.env.REGION ?? 300);
const MILP_SHARE = Number(process.env.MILP ?? 0.15);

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
    const pathsAreFixed = this.bench.traffic.problem.network.places.every((place) => place.turning === null);
    this.anneal(budget, begin + (end - begin) * (pathsAreFixed ? 0.1 : 1 - MILP_SHARE));
    if (process.env.TRACE) console.error('annealed', this.best.cost);
    while (budget.used < end && !this.isOptimal) {
      const region = regionOf(this.bench.traffic, this.best, this.random, REGION_SIZE);
      if (!region) return;
      this.pause(this.best, true);
      const share = region.whole ? end : Math.min(end, budget.used + (end - begin) / 10);
      const { solution, bound } = bestOrder(this.bench, this.solver, this.best, region, budget, share);
      if (process.env.TRACE) console.error('milp', region.steps.size, solution.cost, bound, budget.used.toFixed(3));
      this.consider(solution);
      if (pathsAreFixed && bound !== null) this.bound = bound;
      if (region.whole) return;
    }
  }

  private anneal(budget: Budget, end: number): void {
    const begin = budget.used;
    const annealer = new Annealer(this.bench, this.random, this.best);
    let n = 0;
    for (let used = begin; used < end && !this.isOptimal; used = budget.used) {
      annealer.step(((end - used) / (end - begin)) ** 2);
      budget.spend(1);
      n++;
      this.consider(annealer.solution);
    }
    if (process.env.STATS) console.error(Object.entries(annealer.stats).sort().join(' | '));
    if (process.env.TRACE) console.error('moves', n, 'steps', this.bench.traffic.steps.length);
  }

  private consider(solution: Solution): void {
    if (solution.cost < this.best.cost) this.best = solution;
    this.pause(this.best, false);
  }
}
