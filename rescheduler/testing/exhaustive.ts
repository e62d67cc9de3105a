import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Seconds } from '../../railway/time.ts';
import { stoppingOf } from '../../railway/timetable/stopping.ts';
import { Costing } from '../../railway/traffic/cost.ts';
import { planOf } from '../../railway/traffic/plan-of.ts';
import { ResourceGraph } from '../../railway/traffic/resource-graph.ts';
import { Router } from '../../railway/traffic/router.ts';
import { makeStep, NONE, type Step } from '../../railway/traffic/step.ts';
import { wayOf } from '../../railway/traffic/step-maker.ts';
import { Traffic } from '../../railway/traffic/traffic.ts';
import { everyOrder } from './every-order.ts';

/** Links and orders tried: a second or two. */
const MOST_WORK = 400_000;
const ORDER_WORK = 10;

export interface Optimum {
  readonly plan: Plan;
  readonly objective: number;
}

/** A vehicle as far as its path has been made, and what all the paths so far must cost at least. */
interface Progress {
  readonly vehicle: number;
  /** Its start, or the last owed run that it served. */
  readonly served: Step;
  readonly step: Step;
  /** With no other train in its way. */
  readonly arrival: Seconds;
  readonly cost: number;
}

/**
 * The best plan for a tiny problem, by trying every course in every order. It knows nothing of measures or of the MILP:
 * the checker says what is allowed, and the evaluator what it costs. Null if no plan costs at most `ceiling`.
 */
export function exhaustiveOptimum(problem: Problem, ceiling: number): Optimum | null {
  return new Enumeration(problem, ceiling).best;
}

class Enumeration {
  best: Optimum | null = null;
  private ceiling: number;
  private work = 0;
  private readonly traffic: Traffic;
  private readonly router: Router;
  private readonly graph: ResourceGraph;
  /** Only to skip what cannot beat the ceiling. */
  private readonly costing: Costing;
  /** By owed run, the least that it can cost, served or not. */
  private readonly floors: number[];
  private readonly steps: Step[];
  private readonly next: Int32Array;
  private readonly stabled: Uint8Array;
  private readonly left: Set<Step>;

  constructor(problem: Problem, ceiling: number) {
    const traffic = (this.traffic = new Traffic(problem));
    this.ceiling = ceiling;
    this.router = new Router(traffic);
    this.graph = new ResourceGraph(traffic);
    this.costing = new Costing(traffic);
    this.steps = traffic.steps.slice();
    this.next = new Int32Array(traffic.capacity).fill(NONE);
    this.stabled = new Uint8Array(traffic.capacity);
    this.left = new Set(traffic.steps.slice(traffic.vehicles));
    this.floors = traffic.steps.map((step) => (step.kind === 'run' ? this.floorOf(step) : 0));
    this.begin(0, 0);
  }

  private begin(vehicle: number, cost: number): void {
    const { traffic, costing } = this;
    if (vehicle === traffic.vehicles) return this.tryOrders(cost + this.stillToPay(vehicle));
    const served = traffic.steps[vehicle]!;
    for (const step of served.kind === 'running' ? this.waysOf(served, served.stopping > 1) : [served]) {
      this.steps[vehicle] = step;
      this.goOn({ vehicle, served, step, arrival: step.earliestArrival, cost: cost + costing.ofWay(step, vehicle) });
    }
  }

  private goOn(progress: Progress): void {
    const { costing, router, left } = this;
    const { served, step } = progress;
    for (const after of [...left, undefined]) {
      const id = after?.id ?? NONE;
      const cost = progress.cost + costing.ofLink(served, id) + costing.ofLeavingOut(id);
      const goesOn = id !== NONE && id === served.onward;
      const passes = !step.stops && (step.kind === 'run' || step.kind === 'running');
      if (passes && !goesOn) continue;
      if (after) left.delete(after);
      const ways = after?.kind === 'run' ? this.waysOf(after, !passes) : [after];
      const atLeast = cost + this.stillToPay(progress.vehicle + Number(after?.kind !== 'run'));
      for (const way of atLeast > this.ceiling ? [] : ways) {
        const empties = router.meets(step, way) ? [{ runs: [] }] : router.emptyWayChoices(step, way);
        for (const { runs } of empties) this.travel({ ...progress, cost }, runs, way, after);
      }
      if (after) left.add(after);
    }
  }

  /** By these empty runs to a way of making an owed step, on the platform or through the stabling each time. */
  private travel(progress: Progress, empty: readonly Step[], way: Step | undefined, owed: Step | undefined): void {
    const { traffic, costing, steps } = this;
    const { vehicle, step, arrival } = progress;
    const after = empty[0] ? makeStep({ ...empty[0], id: steps.length }) : way;
    const link = traffic.links.between(step, after);
    this.spend(1);
    const cost = progress.cost + costing.ofArrival(step, after?.id ?? NONE, arrival);
    const atLeast = cost + this.stillToPay(vehicle + Number(after?.kind !== 'run'));
    if (!link || atLeast > this.ceiling || (after?.id ?? 0) >= traffic.capacity) return;
    if (after) steps[after.id] = after;
    for (const [stabled, stay] of [link.onPlatform, link.viaStabling].entries()) {
      if (stay === null) continue;
      this.next[step.id] = after?.id ?? NONE;
      this.stabled[step.id] = stabled;
      if (after?.kind !== 'run') {
        this.begin(vehicle + 1, cost);
        continue;
      }
      const departure = traffic.whenOpen(
        after,
        vehicle,
        Math.max(arrival + stay, traffic.earliestDeparture(step, after)),
      );
      const paid = cost + costing.ofWay(after, vehicle) + costing.ofDeparture(after, departure);
      const made = { vehicle, step: after, arrival: departure + after.leastRun, cost: paid };
      if (empty[0]) this.travel({ ...made, served: progress.served }, empty.slice(1), way, owed);
      else this.goOn({ ...made, served: owed! });
    }
    if (empty[0]) steps.pop();
  }

  /** At least, for the steps that are left, by this vehicle and those after it. */
  private stillToPay(vehicle: number): number {
    const { traffic, costing } = this;
    let [cost, free] = [0, traffic.vehicles - vehicle];
    for (const step of this.left) {
      if (step.kind === 'handover') cost += free-- > 0 ? 0 : costing.ofLeavingOut(step.id);
      else cost += vehicle < traffic.vehicles ? this.floors[step.id]! : costing.ofLeavingOut(step.id);
    }
    return cost;
  }

  private floorOf(run: Step): number {
    const { traffic, costing } = this;
    const alone = [true, false]
      .flatMap((fromStop) => this.waysOf(run, fromStop))
      .map((way) => {
        const arrival = traffic.whenOpen(way, NONE, way.earliestDeparture) + way.leastRun;
        return costing.ofWay(way, NONE) + costing.ofArrival(way, way.onward, arrival);
      });
    return Math.min(costing.ofLeavingOut(run.id), ...alone);
  }

  private waysOf(step: Step, fromStop: boolean): Step[] {
    return (step.endsTrip ? [step.stops] : [true, false]).flatMap((stops) =>
      this.router.waysOf(this.traffic.maker.varied(step, { ...wayOf(step), stopping: stoppingOf(fromStop, stops) })),
    );
  }

  private spend(work: number): void {
    this.work += work;
    if (this.work > MOST_WORK) throw new Error('This problem is too large to search exhaustively');
  }

  private tryOrders(least: number): void {
    const { traffic, graph, costing, steps, next, stabled } = this;
    if (least > this.ceiling) return;
    const ofCourse = costing.ofCourse({ steps, next });
    for (const decisions of everyOrder(traffic, { steps, next }, stabled)) {
      this.spend(ORDER_WORK);
      if (!graph.time(decisions) || ofCourse + costing.ofTimes(decisions, graph.times) > this.ceiling) continue;
      const plan = planOf(traffic, { ...decisions, times: graph.times });
      const { violations } = checkPlan(traffic.problem, plan);
      // No other order will make a measure allowed.
      if (violations.some(({ rule }) => rule === 'measure')) return;
      if (violations.length > 0) continue;
      this.best = { plan, objective: evaluate(traffic.problem, plan).objective };
      this.ceiling = this.best.objective - 1e-3;
      if (least > this.ceiling) return;
    }
  }
}
