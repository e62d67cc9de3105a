import type { Seconds } from '../../railway/time.ts';
import type { Charge as StepCharge, Costing } from '../../railway/traffic/cost.ts';
import { pathOf, runAfter } from '../../railway/traffic/decisions.ts';
import { ResourceGraph } from '../../railway/traffic/resource-graph.ts';
import { timeOfPast } from '../../railway/traffic/sequence.ts';
import { arrivalOf, departureOf, stablingOf, stepOf } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { Programme, type Term } from './programme.ts';
import type { Region } from './region.ts';

/** In a part of the railway, how much later than now any train may be made. It keeps the big-M small. */
const LEEWAY = 900;
const DAY = 86_400;

export type Arc = readonly [from: number, to: number, length: Seconds];

type Charge = StepCharge & { readonly event: number };

/** The events of a region as the columns of a programme, with each vehicle's own arcs and the cost of lateness. */
export class TimingModel {
  readonly programme = new Programme();
  readonly graph: ResourceGraph;
  private readonly traffic: Traffic;
  private readonly costing: Costing;
  private readonly solution: Solution;
  private readonly columnOf = new Map<number, number>();
  /** By event. Outside the region both are the solution's time. */
  private readonly earliest: Int32Array;
  private readonly latest: Int32Array;

  constructor({ traffic, costing }: Workbench, solution: Solution, region: Region) {
    this.traffic = traffic;
    this.costing = costing;
    this.solution = solution;
    this.graph = new ResourceGraph(traffic);
    this.earliest = solution.times.slice();
    this.latest = solution.times.slice();

    const arcs: Arc[] = [];
    const free = new Set<number>();
    for (const step of region.steps) {
      if (step >= traffic.vehicles) free.add(departureOf(step));
      for (const event of solution.stabled[step] ? [arrivalOf(step), stablingOf(step)] : [arrivalOf(step)]) {
        if (!traffic.isPast[event]) free.add(event);
      }
    }
    // Where trains may wait between stations, the longest run is a preference, which must not tighten a bound.
    const { waitBetweenStations, runExtensionShare } = traffic.problem.rules;
    const relaxed = region.whole && waitBetweenStations && runExtensionShare === 0;
    this.graph.paths(solution, (from, to, length) => {
      if (free.has(to) && !(relaxed && length < 0)) arcs.push([from, to, length]);
    });
    const charges = this.charges(region);
    this.boundBelow(free, arcs);
    if (region.whole) this.boundByCost(free, arcs, charges);
    else for (const event of free) this.latest[event]! += LEEWAY;

    for (const event of free) {
      this.columnOf.set(
        event,
        this.programme.continuous(this.earliest[event]!, this.latest[event]!, solution.times[event]!),
      );
    }
    for (const arc of arcs) this.require(arc);
    for (const charge of charges) this.charge(charge);
  }

  isFree(event: number): boolean {
    return this.columnOf.has(event);
  }

  isPossible([from, to, length]: Arc): boolean {
    return this.earliest[from]! + length <= this.latest[to]!;
  }

  /** Makes an arc hold: always, or only while a binary column has the given value. */
  require([from, to, length]: Arc, when?: { column: number; value: boolean }): void {
    const shortfall = this.latest[from]! + length - this.earliest[to]!;
    if (shortfall <= 0) return;
    const terms: Term[] = [];
    let least = length;
    for (const [event, sign] of [
      [to, 1],
      [from, -1],
    ] as const) {
      const column = this.columnOf.get(event);
      if (column === undefined) least -= sign * this.solution.times[event]!;
      else terms.push([column, sign]);
    }
    if (when) terms.push([when.column, when.value ? -shortfall : shortfall]);
    if (terms.length > 0) this.programme.row(terms, when?.value ? least - shortfall : least);
  }

  timesOf(values: Float64Array): Int32Array {
    const times = this.solution.times.slice();
    for (const [event, column] of this.columnOf) times[event] = Math.round(values[column]!);
    return times;
  }

  private boundBelow(free: ReadonlySet<number>, arcs: readonly Arc[]): void {
    const { earliest, traffic, graph } = this;
    for (const event of free) earliest[event] = graph.times[event]!;
    for (const event of traffic.history) earliest[event] = timeOfPast(traffic, event);
    for (const [from, to, length] of arcs) {
      const step = stepOf(to);
      const time = Math.max(earliest[to]!, earliest[from]! + length);
      earliest[to] =
        to === departureOf(step) ? traffic.whenOpen(this.solution.steps[step]!, graph.vehicleOf[step]!, time) : time;
    }
  }

  /** In a better solution, no one arrival costs more than all that the present one pays above running free. */
  private boundByCost(free: ReadonlySet<number>, arcs: readonly Arc[], charges: readonly Charge[]): void {
    const { earliest, latest, solution } = this;
    const paid = (times: Int32Array): number =>
      charges.reduce((sum, { event, after, price }) => sum + price * Math.max(0, times[event]! - after), 0);
    const spare = paid(solution.times) - paid(earliest);
    for (const event of free) latest[event]! += DAY;
    for (const { event, after, price } of charges) {
      latest[event] = Math.min(latest[event]!, Math.ceil(Math.max(after, earliest[event]!) + spare / price));
    }
    for (const [from, to, length] of arcs.toReversed()) {
      if (free.has(from)) latest[from] = Math.min(latest[from]!, latest[to]! - length);
    }
  }

  private charges(region: Region): Charge[] {
    const { traffic, costing, solution } = this;
    const charges: Charge[] = [];
    for (const id of region.steps) {
      const step = solution.steps[id]!;
      if (traffic.isPast[arrivalOf(id)]) continue;
      charges.push(
        ...costing.arrivalCharges(step, solution.next[id]!).map((charge) => ({ ...charge, event: arrivalOf(id) })),
        ...costing.departureCharges(step).map((charge) => ({ ...charge, event: departureOf(id) })),
      );
      const after = runAfter(solution, id);
      if (after && !region.steps.has(after.id)) charges.push(this.knockOn(id));
    }
    return charges.filter(({ price }) => price > 0);
  }

  /** Lateness at the region's edge is taken to last to the end of the trip, or for as long as it now does. */
  private knockOn(last: number): Charge {
    const { costing, solution } = this;
    let [price, after, endedTrip] = [0, Infinity, false];
    for (const id of pathOf(solution, last).slice(1)) {
      const step = solution.steps[id]!;
      const lateness = Math.max(0, solution.times[arrivalOf(id)]! - step.dueArrival);
      if (endedTrip && lateness === 0) break;
      const [charge] = costing
        .arrivalCharges(step, step.onward)
        .filter((each) => each.after <= step.dueArrival + lateness);
      if (charge && after === Infinity) after = solution.times[arrivalOf(last)]! - lateness;
      price += charge?.price ?? 0;
      endedTrip ||= step.endsTrip;
    }
    return { event: arrivalOf(last), after, price };
  }

  private charge({ event, after, price }: Charge): void {
    const { programme } = this;
    const column = this.columnOf.get(event)!;
    if (after >= this.latest[event]!) return;
    if (after <= this.earliest[event]!) return void (programme.cost[column]! += price);
    const lateness = programme.continuous(0, Infinity, Math.max(0, this.solution.times[event]! - after), price);
    programme.row(
      [
        [lateness, 1],
        [column, -1],
      ],
      -after,
    );
  }
}
