import type { Plan } from '../railway/plan/plan.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { Costing } from '../railway/traffic/cost.ts';
import { copyOf, type Decisions } from '../railway/traffic/decisions.ts';
import { planOf } from '../railway/traffic/plan-of.ts';
import { ResourceGraph } from '../railway/traffic/resource-graph.ts';
import { Traffic } from '../railway/traffic/traffic.ts';
import { Dispatcher, type Orders } from './dispatch/dispatcher.ts';

/** Decisions that can be driven, with their exact times and what the resource graph found out about them. */
export interface Solution extends Decisions, Orders {
  readonly cost: number;
  /** By the dispatcher's own times. */
  readonly roughCost: number;
  readonly vehicleOf: Int32Array;
  readonly previous: Int32Array;
  readonly ahead: Int32Array;
}

/** Where every policy tries out its ideas: each is dispatched, timed on the resource graph and costed. */
export class Workbench {
  readonly traffic: Traffic;
  readonly graph: ResourceGraph;
  readonly costing: Costing;
  private readonly dispatcher: Dispatcher;

  constructor(problem: Problem) {
    this.traffic = new Traffic(problem);
    this.graph = new ResourceGraph(this.traffic);
    this.costing = new Costing(this.traffic);
    this.dispatcher = new Dispatcher(this.traffic, this.costing);
  }

  /** Null if the orders end in deadlock. */
  dispatch(orders: Orders, cautious = false): Solution | null {
    return this.attempt(orders, cautious, Infinity, Infinity);
  }

  /** Paths alone, with trains taken first come, first served. */
  dispatchPaths(next: Int32Array, cautious = false): Solution | null {
    return this.dispatch({ next, release: new Int32Array(next.length) }, cautious);
  }

  /** Null also if the orders cost more than `tolerance` above `rival`. Most such are given up part-way. */
  challenge(orders: Orders, rival: Solution, tolerance: number): Solution | null {
    const ceiling = rival.cost + tolerance;
    const allowance = Math.max(rival.roughCost, rival.cost) + tolerance - this.costing.total(orders.next);
    return this.attempt(orders, false, allowance + 1e-6, ceiling);
  }

  /** Times decisions whose orders are already made. */
  time(decisions: Decisions): Solution | null {
    return this.graph.time(decisions) ? this.keep(decisions, new Int32Array(decisions.next.length), Infinity) : null;
  }

  plan(solution: Solution): Plan {
    return planOf(this.traffic, solution);
  }

  private attempt(orders: Orders, cautious: boolean, allowance: number, ceiling: number): Solution | null {
    const { dispatcher } = this;
    const decisions = dispatcher.dispatch(orders, cautious, allowance);
    if (decisions && this.graph.time(decisions)) return this.keep(decisions, orders.release, ceiling);
    const retry = !cautious && dispatcher.hasSingleLines && dispatcher.lateness <= allowance;
    return retry ? this.attempt(orders, true, allowance, ceiling) : null;
  }

  private keep(decisions: Decisions, release: Int32Array, ceiling: number): Solution | null {
    const { times, vehicleOf, previous, ahead } = this.graph;
    const cost = this.costing.total(decisions.next, times);
    if (cost > ceiling) return null;
    return {
      ...copyOf({ ...decisions, times }),
      release: release.slice(),
      cost,
      roughCost: this.costing.total(decisions.next, decisions.times),
      vehicleOf: vehicleOf.slice(),
      previous: previous.slice(),
      ahead: ahead.slice(),
    };
  }
}

/** The first of the cheapest. */
export function cheapest(...solutions: (Solution | null)[]): Solution | null {
  return solutions.reduce((best, other) => (other && (!best || other.cost < best.cost) ? other : best), null);
}
