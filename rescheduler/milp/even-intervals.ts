import type { Seconds } from '../../railway/time.ts';
import { pathOf } from '../../railway/traffic/decisions.ts';
import { ResourceGraph } from '../../railway/traffic/resource-graph.ts';
import { arrivalOf, departureOf, NONE, type Step, stepOf } from '../../railway/traffic/step.ts';
import { wayOf } from '../../railway/traffic/step-maker.ts';
import type { Budget } from '../budget.ts';
import { wishing } from '../orders.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { Programme, scaled, type Sum, sumOf } from './programme.ts';
import type { Solver } from './solver.ts';

/** With more steps, one solve takes several seconds, and no limit of work can stop it. */
const MOST_STEPS = 4000;
/** The longest that a train is held for the sake of the intervals. */
const LEEWAY: Seconds = 900;
/** For each second that a train leaves off time, so that none does so for nothing. */
const NUDGE = 1e-5;

/** Chooses by LP how long to hold each train, or how early to let it go, keeping a solution's course and order. */
export function withEvenIntervals(
  bench: Workbench,
  solver: Solver,
  start: Solution,
  budget: Budget,
  share: number,
): Solution | null {
  const { traffic, costing } = bench;
  if (start.steps.length > MOST_STEPS) return null;
  const made = Array.from({ length: traffic.vehicles }, (_, vehicle) => pathOf(start, vehicle)).flat();
  const runs = made
    .map((id) => start.steps[id]!)
    .filter((step) => step.kind === 'run' && step.call && !step.fixed && !costing.pins.bearsOn(step));
  const shiftedBy = (shiftOf: (run: Step) => Seconds): Step[] => {
    const steps = start.steps.slice();
    for (const run of runs) {
      const plain = traffic.maker.varied(traffic.steps[run.id]!, wayOf(run));
      steps[run.id] = shiftOf(run) === 0 ? plain : traffic.maker.shifted(plain, shiftOf(run));
    }
    return steps;
  };

  const graph = new ResourceGraph(traffic);
  if (!graph.time({ ...start, steps: shiftedBy(() => -traffic.problem.rules.earlyAllowance) })) return null;
  const model = new IntervalModel(bench, start, made, graph);
  const answer = solver.solve(model.programme, budget, share, { gap: 0, warm: false });
  if (!answer) return null;

  const shiftOf = ({ id, dueDeparture }: Step): Seconds => {
    const leaves = model.timeIn(answer.values, departureOf(id));
    return leaves < dueDeparture || leaves > graph.times[departureOf(id)]! ? leaves - dueDeparture : 0;
  };
  const orders = wishing(
    start.orders,
    runs.map((run) => [run.id, { shift: shiftOf(run) || undefined }]),
  );
  return bench.time({ ...start, steps: shiftedBy(shiftOf) }, orders);
}

/** A solution's events as columns, each no sooner than on a graph that has been timed with no train held. */
class IntervalModel {
  readonly programme = new Programme();
  private readonly bench: Workbench;
  private readonly solution: Solution;
  private readonly columnOf = new Map<number, number>();

  constructor(bench: Workbench, solution: Solution, made: readonly number[], graph: ResourceGraph) {
    const { programme } = this;
    const { traffic } = bench;
    this.bench = bench;
    this.solution = solution;
    for (const event of solution.sequence) {
      const soonest = graph.times[event]!;
      this.columnOf.set(
        event,
        programme.continuous(soonest, traffic.isPast[event] ? soonest : this.latest(event), soonest),
      );
    }
    graph.eachArc((from, to, length) => {
      // A slow stretch or a long dwell is taken to last as it now does.
      const held = solution.times[to]! - solution.times[from]!;
      const { slowBands, dwellBands } = solution.steps[stepOf(from)]!;
      const isOwn = solution.vehicleOf[stepOf(from)] === solution.vehicleOf[stepOf(to)];
      const isRestricted = isOwn && length > 0 && (from === departureOf(stepOf(from)) ? slowBands : dwellBands);
      programme.atLeast(this.at(to), this.at(from), isRestricted ? held : Math.min(length, held));
    });
    for (const id of made) this.addStep(solution.steps[id]!);
    this.addIntervals();
  }

  timeIn(values: Float64Array, event: number): Seconds {
    return Math.round(values[this.columnOf.get(event)!]!);
  }

  private at(event: number): Sum {
    return sumOf([this.columnOf.get(event)!]);
  }

  /** A train that gets away before its track closes must still do so. */
  private latest(event: number): Seconds {
    const [step, time] = [this.solution.steps[stepOf(event)]!, this.solution.times[event]!];
    const closures = event === departureOf(step.id) ? this.bench.traffic.closuresOn(step) : [];
    return Math.min(time + LEEWAY, ...closures.filter(({ start }) => start > time).map(({ start }) => start - 1));
  }

  private addStep(step: Step): void {
    const { traffic, costing } = this.bench;
    const { times, next } = this.solution;
    if (step.kind !== 'run' && step.kind !== 'running') return;
    const [departure, arrival] = [this.at(departureOf(step.id)), this.at(arrivalOf(step.id))];
    // A train can be told when to leave, but not to dawdle.
    this.programme.atLeast(departure, arrival, times[departureOf(step.id)]! - times[arrivalOf(step.id)]!);
    for (const { after, price } of costing.arrivalCharges(step, next[step.id]!)) this.chargeOver(arrival, after, price);
    for (const { after, price } of costing.departureCharges(step)) this.chargeOver(departure, after, price);
    if (!step.call) return;

    const { earlyAllowance } = traffic.problem.rules;
    const earliness = step.carriesPassengers ? traffic.problem.situation.weights.earliness / 60 : 0;
    this.programme.charge(departure, NUDGE);
    if (earlyAllowance === 0) return;
    this.chargeOver(scaled(departure, -1), -step.dueDeparture, 2 * NUDGE + (step.boards ? earliness : 0));
    if (step.dueToStop) this.chargeOver(scaled(arrival, -1), -step.dueArrival, earliness);
  }

  private addIntervals(): void {
    const { solution } = this;
    const { times, vehicleOf } = solution;
    const { intervals } = this.bench.costing;
    const { headwayDeviation, headwayExcess } = this.bench.traffic.problem.situation.weights;
    for (const runs of intervals.departures) {
      for (let at = 2; at < runs.length; at++) {
        const three = runs.slice(at - 2, at + 1);
        if (three.some(({ id }) => vehicleOf[id] === NONE)) continue;
        const bend = three.flatMap(({ id }, nth) => scaled(this.at(departureOf(id)), nth === 1 ? -2 : 1));
        const due = three.reduce((sum, { dueDeparture }, nth) => sum + dueDeparture * (nth === 1 ? -2 : 1), 0);
        for (const sign of [1, -1]) this.chargeOver(scaled(bend, sign), sign * due, headwayDeviation / 60);
      }
    }
    for (const arrivals of intervals.arrivals) {
      intervals.eachInterval(arrivals, solution, vehicleOf, times, (earlier, later, over) => {
        const since = earlier === NONE ? [] : scaled(this.at(arrivalOf(earlier)), -1);
        const present = times[arrivalOf(later)]! - (earlier === NONE ? 0 : times[arrivalOf(earlier)]!);
        this.chargeOver([...this.at(arrivalOf(later)), ...since], present - over, headwayExcess / 60);
      });
    }
  }

  private chargeOver(sum: Sum, free: number, price: number): void {
    if (price > 0) this.programme.atLeast(sumOf([this.programme.continuous(0, Infinity, 0, price)]), sum, -free);
  }
}
