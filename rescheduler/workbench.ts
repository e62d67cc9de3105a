import type { Plan } from '../railway/plan/plan.ts';
import { Costing, type Pricing } from '../railway/traffic/cost.ts';
import type { Decisions } from '../railway/traffic/decisions.ts';
import { planOf } from '../railway/traffic/plan-of.ts';
import { ResourceGraph } from '../railway/traffic/resource-graph.ts';
import { soonestSetOff } from '../railway/traffic/restrictions.ts';
import { Router } from '../railway/traffic/router.ts';
import { arrivalOf, departureOf, NONE, stepOf } from '../railway/traffic/step.ts';
import type { Traffic } from '../railway/traffic/traffic.ts';
import { Dispatcher } from './dispatch/dispatcher.ts';
import { type Orders, wishing } from './orders.ts';

const USUAL_BATCH = 2;
/** Running through a closed station changes who comes there when. After this many rounds, all who might are told to. */
const CLOSURE_ROUNDS = 2;
const HOLDING_ROUNDS = 10;

/** Decisions that can be driven, with their exact times and what the resource graph found out about them. */
export interface Solution extends Decisions {
  /** They lead to its course, and to much the same order of trains. */
  readonly orders: Orders;
  readonly cost: number;
  /** Of its course and of the lateness that the dispatcher foresaw. */
  readonly roughCost: number;
  readonly vehicleOf: Int32Array;
  readonly previous: Int32Array;
  readonly ahead: Int32Array;
}

/** An attempt is given up once it is seen to cost more than these. */
interface Ceilings {
  readonly rough: number;
  readonly exact: number;
}

const NO_CEILINGS: Ceilings = { rough: Infinity, exact: Infinity };

/** How one workbench differs from another for the same traffic. */
export interface Fitting {
  readonly pricing?: Pricing;
  /** A stand-in for the pricing that is linear in the times, for estimates and the MILP. */
  readonly linear?: Pricing;
  readonly allows?: (orders: Orders) => boolean;
  readonly admits?: (solution: Solution) => boolean;
}

/** Where every policy tries out its ideas: each is routed, dispatched, timed on the resource graph and costed. */
export class Workbench {
  readonly traffic: Traffic;
  readonly router: Router;
  readonly graph: ResourceGraph;
  readonly costing: Costing;
  readonly linear: Workbench;
  /** The one that it was refitted from, at however many removes. */
  readonly plain: Workbench;
  private readonly dispatcher: Dispatcher;
  private readonly fitting: Fitting;

  constructor(traffic: Traffic, fitting: Fitting = {}, like?: Workbench) {
    this.traffic = traffic;
    this.fitting = fitting;
    this.plain = like?.plain ?? this;
    this.router = like?.router ?? new Router(traffic);
    this.graph = like?.graph ?? new ResourceGraph(traffic);
    this.costing = new Costing(traffic, fitting.pricing);
    this.dispatcher = new Dispatcher(traffic, this.costing);
    this.linear = fitting.linear
      ? this.refitted({ pricing: fitting.linear, linear: undefined, admits: undefined })
      : this;
  }

  refitted(fitting: Fitting): Workbench {
    return new Workbench(this.traffic, { ...this.fitting, ...fitting }, this);
  }

  /** A solution from another workbench for the same traffic, at this one's prices. */
  recosted(solution: Solution): Solution {
    const { costing } = this;
    const ofCourse = costing.ofCourse(solution);
    const cost = rounded(ofCourse + costing.ofTimes(solution, solution.times));
    return { ...solution, cost, roughCost: ofCourse + costing.ofLatenesses(solution, solution.times) };
  }

  admits(solution: Solution): boolean {
    return this.fitting.admits?.(solution) ?? true;
  }

  /** Every vehicle keeps its booked work, and trains are taken first come, first served. */
  bookedOrders(): Orders {
    const { traffic, router } = this;
    const release = new Int32Array(traffic.capacity);
    return { next: traffic.booked(), wishes: router.standingWishes(), release, batch: USUAL_BATCH };
  }

  /** Null if the orders have no course, or end in deadlock. */
  dispatch(orders: Orders, cautious = false): Solution | null {
    return this.attempt(orders, cautious, NO_CEILINGS);
  }

  /**
   * The dispatcher may send a train towards a platform that is then not free in time, and let another get ahead in a way
   * that holding the first would rule out. This holds such trains back and tries again.
   */
  dispatchHoldingBack(orders: Orders): Solution | null {
    const course = this.router.route(orders.next, orders.wishes);
    const release = orders.release.slice();
    for (let round = 0; course && round < HOLDING_ROUNDS; round++) {
      this.costing.ofCourse(course);
      const decisions = this.dispatcher.dispatch(course, { ...orders, release }, false, Infinity);
      for (const event of decisions?.sequence ?? []) {
        const run = course.steps[stepOf(event)]!;
        if (run.kind !== 'run' || event !== arrivalOf(run.id)) continue;
        const setsOff = soonestSetOff(run, decisions!.times[event]!, this.traffic.problem.rules.runExtension);
        if (setsOff > decisions!.times[departureOf(run.id)]!) release[run.id] = setsOff;
      }
      const solution = decisions && this.dispatch({ ...orders, release });
      if (solution || !decisions) return solution;
    }
    return null;
  }

  /** Null also if the orders cost more than `tolerance` above `rival`. Most such are given up part-way. */
  challenge(orders: Orders, rival: Solution, tolerance: number): Solution | null {
    const exact = rival.cost + tolerance;
    return this.attempt(orders, false, { exact, rough: Math.max(rival.roughCost + tolerance, exact) + 1e-6 });
  }

  /** Times decisions whose order of trains is already made. */
  time(decisions: Decisions, orders: Orders): Solution | null {
    if (!this.graph.time(decisions) || this.stopsAtClosures(decisions, false).length > 0) return null;
    return this.keep(decisions, orders, this.costing.ofCourse(decisions), Infinity);
  }

  plan(solution: Solution): Plan {
    return planOf(this.traffic, solution);
  }

  private attempt(orders: Orders, cautious: boolean, ceilings: Ceilings, round = 0): Solution | null {
    const { dispatcher } = this;
    const course = this.fitting.allows?.(orders) !== false && this.router.route(orders.next, orders.wishes);
    if (!course) return null;
    const cost = this.costing.ofCourse(course);
    const allowance = ceilings.rough - cost;
    const decisions = allowance < 0 ? null : dispatcher.dispatch(course, orders, cautious, allowance);
    if (!decisions || !this.graph.time(decisions)) {
      const retry = !cautious && allowance >= 0 && dispatcher.hasSingleLines && dispatcher.lateness <= allowance;
      return retry ? this.attempt(orders, true, ceilings, round) : null;
    }
    if (this.stopsAtClosures(decisions, false).length === 0) return this.keep(decisions, orders, cost, ceilings.exact);
    if (round > CLOSURE_ROUNDS) return null;
    const skips = this.stopsAtClosures(decisions, round === CLOSURE_ROUNDS).map(
      (run) => [run, { stops: false }] as const,
    );
    return this.attempt(wishing(orders, skips), cautious, ceilings, round + 1);
  }

  /** The runs, as last timed, that stop at a station while it is closed; or that could, if they were later. */
  private stopsAtClosures({ steps, next }: Decisions, orCould: boolean): number[] {
    const { traffic, graph } = this;
    if (!traffic.hasClosedStations) return [];
    return steps.flatMap((step) => {
      const { id, kind, stops, onward, carriesPassengers, dueArrival } = step;
      const goesOn = graph.vehicleOf[id] !== NONE && onward !== NONE && next[id] === onward;
      if (!goesOn || !stops || !carriesPassengers || (kind !== 'run' && kind !== 'running')) return [];
      const meets = traffic.isClosedAt(step, graph.times[arrivalOf(id)]!);
      return meets || (orCould && traffic.closuresAt(step)?.some(({ end }) => dueArrival < end)) ? id : [];
    });
  }

  private keep(decisions: Decisions, orders: Orders, ofCourse: number, ceiling: number): Solution | null {
    const { times, vehicleOf, previous, ahead } = this.graph;
    if (!this.traffic.runningOn.goesFirst(ahead)) return null;
    const cost = rounded(ofCourse + this.costing.ofTimes(decisions, times));
    if (cost > ceiling) return null;
    const solution = {
      steps: decisions.steps,
      next: decisions.next,
      stabled: decisions.stabled.slice(),
      times: times.slice(),
      sequence: decisions.sequence.slice(),
      orders,
      cost,
      roughCost: ofCourse + this.costing.ofLatenesses(decisions, decisions.times),
      vehicleOf: vehicleOf.slice(),
      previous: previous.slice(),
      ahead: ahead.slice(),
    };
    return this.admits(solution) ? solution : null;
  }
}

/** The first of the cheapest. */
export function cheapest(...solutions: (Solution | null)[]): Solution | null {
  return solutions.reduce((best, other) => (other && (!best || other.cost < best.cost) ? other : best), null);
}

/** The start or owed run that comes before a step, whatever empty runs lie between. */
export function servedBefore({ orders, previous }: Solution, step: number): number {
  let before = previous[step]!;
  while (before >= orders.wishes.length) before = previous[before]!;
  return before;
}

function rounded(cost: number): number {
  return Math.round(cost * 1e5) / 1e5 + 0;
}
