import type { Plan } from '../railway/plan/plan.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { Costing } from '../railway/traffic/cost.ts';
import type { Decisions } from '../railway/traffic/decisions.ts';
import { planOf } from '../railway/traffic/plan-of.ts';
import { ResourceGraph } from '../railway/traffic/resource-graph.ts';
import { Router } from '../railway/traffic/router.ts';
import { arrivalOf, NONE } from '../railway/traffic/step.ts';
import { Traffic } from '../railway/traffic/traffic.ts';
import type { Rescues } from '../railway/traffic/withdrawals.ts';
import { Dispatcher } from './dispatch/dispatcher.ts';
import { type Orders, wishing } from './orders.ts';

const USUAL_BATCH = 2;
/** Running through a closed station changes who comes there when. After this many rounds, all who might are told to. */
const CLOSURE_ROUNDS = 2;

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

/** Where every policy tries out its ideas: each is routed, dispatched, timed on the resource graph and costed. */
export class Workbench {
  readonly traffic: Traffic;
  readonly router: Router;
  readonly graph: ResourceGraph;
  readonly costing: Costing;
  private readonly dispatcher: Dispatcher;

  constructor(problem: Problem, rescues?: Rescues) {
    this.traffic = new Traffic(problem, rescues);
    this.router = new Router(this.traffic);
    this.graph = new ResourceGraph(this.traffic);
    this.costing = new Costing(this.traffic);
    this.dispatcher = new Dispatcher(this.traffic, this.costing);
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
    const course = this.router.route(orders.next, orders.wishes);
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
    const cost = rounded(ofCourse + this.costing.ofTimes(decisions, times));
    if (cost > ceiling) return null;
    return {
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
