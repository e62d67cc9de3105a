import type { Weights } from '../objective.ts';
import type { CallWeights } from '../passengers/call-weights.ts';
import type { PlanSettings } from '../plan/settings.ts';
import type { Seconds } from '../time.ts';
import { type Course, type Decisions, stepAfter } from './decisions.ts';
import type { Flows } from './flows.ts';
import { Intervals } from './intervals.ts';
import { LostStops } from './lost-stops.ts';
import { PinCosts } from './pin-costs.ts';
import { arrivalOf, departureOf, endsShort, FAR, isEmptyRun, NONE, type Step } from './step.ts';
import type { Traffic } from './traffic.ts';

/** The minutes that a stop is taken to be late if it is cancelled after the recovery deadline. */
const LOST_AFTER_DEADLINE = 60;

/** A price for each second that an event is after a time. */
export interface Charge {
  readonly after: Seconds;
  readonly price: number;
}

/** What to go by in place of the situation's own weights. */
export interface Pricing {
  readonly weights?: Weights;
  /** By owed run, in place of the weights for `delay`, `cancelledRuns` and `skippedStops`. */
  readonly calls?: readonly (CallWeights | undefined)[];
  /** Without them, passengers cost nothing. */
  readonly flows?: Flows;
}

/** The objective as the search reckons it, step by step. What is reported comes from the evaluator instead. */
export class Costing {
  readonly pins: PinCosts;
  readonly intervals: Intervals;
  readonly lostStops: LostStops;
  readonly flows: Flows | undefined;
  private readonly traffic: Traffic;
  private readonly calls: readonly (CallWeights | undefined)[];
  private readonly weights: Weights;
  private readonly settings: PlanSettings;
  private readonly deadline: Seconds;
  private readonly chargesDepartures: boolean;
  /** By owed step, what it costs if no path reaches it. */
  private readonly worths: Float64Array;
  /** What it costs to run nothing. Each run served and each duty resumed earns some of it back. */
  private readonly idle: number;
  /** By step, for the course last costed; `NONE` for one that is on no path. */
  private readonly vehicleOf: Int32Array;

  constructor(traffic: Traffic, { weights = traffic.problem.situation.weights, calls = [], flows }: Pricing = {}) {
    const { settings, now } = traffic.problem.situation;
    this.traffic = traffic;
    this.calls = calls;
    this.flows = flows;
    this.weights = weights;
    this.settings = settings;
    this.deadline = settings.recoveryDeadline === null ? FAR : settings.recoveryDeadline - now;
    this.chargesDepartures = weights.departureDelay > 0 || weights.earliness > 0;
    this.pins = new PinCosts(traffic);
    this.intervals = new Intervals(traffic);
    this.lostStops = new LostStops(traffic);
    this.worths = Float64Array.from(traffic.steps, (step) => this.worthOf(step));
    this.idle = this.worths.reduce((sum, worth) => sum + worth, 0);
    this.vehicleOf = new Int32Array(traffic.capacity);
  }

  /** What a course costs whatever its times. */
  ofCourse(course: Course): number {
    const { vehicleOf, traffic } = this;
    vehicleOf.fill(NONE);
    let cost = this.idle;
    for (let vehicle = 0; vehicle < traffic.vehicles; vehicle++) {
      let served = course.steps[vehicle]!;
      for (let step: Step | undefined = served; step && step.kind !== 'handover';) {
        const after = stepAfter(course, step.id);
        vehicleOf[step.id] = vehicle;
        cost += this.ofWay(step, vehicle);
        if (!after || !isEmptyRun(after)) {
          cost += this.ofLink(served, after?.id ?? NONE);
          if (after) served = after;
        }
        step = after;
      }
    }
    for (const { runs } of traffic.withdrawals.pushes) cost += runs.length * this.weights.emptyRuns;
    return cost + this.lostStops.total(course, vehicleOf);
  }

  /** What the times add to that. The decisions' own course must be the last that was costed. */
  ofTimes(decisions: Decisions, times: Int32Array): number {
    const { vehicleOf } = this;
    return (
      this.ofLatenesses(decisions, times) +
      this.intervals.total(decisions, vehicleOf, times) +
      this.pins.ofTimes(decisions, vehicleOf, times) +
      (this.flows?.total(decisions, vehicleOf, times) ?? 0)
    );
  }

  /** The part of it that is charged step by step. */
  ofLatenesses(course: Course, times: Int32Array): number {
    const { steps, next } = course;
    let cost = 0;
    for (let id = 0; id < steps.length; id++) {
      if (this.vehicleOf[id] === NONE) continue;
      cost += this.ofArrival(steps[id]!, next[id]!, times[arrivalOf(id)]!);
      if (this.chargesDepartures) cost += this.ofDeparture(steps[id]!, times[departureOf(id)]!);
    }
    return cost;
  }

  /** Of going on from a start or an owed run to the owed step `after`, less what `after` earns. */
  ofLink(before: Step, after: number): number {
    const { weights } = this;
    const turnsShort = endsShort(before, after);
    let cost = (turnsShort ? weights.shortTurns : 0) + this.pins.ofTurn(before, turnsShort);
    if (after !== before.booked) {
      cost +=
        weights.changes + (this.traffic.problem.situation.vehicles[before.id]?.reserve ? weights.reservesUsed : 0);
    }
    return after === NONE ? cost : cost - this.worths[after]!;
  }

  /** What an owed step costs if no path reaches it. */
  ofLeavingOut(step: number): number {
    return this.worths[step] ?? 0;
  }

  /** Of the track, platform and stop that a step is made with, and of the vehicle that makes it. */
  ofWay(step: Step, vehicle: number): number {
    const { weights } = this;
    if (step.kind !== 'run' && step.kind !== 'running') return 0;
    if (!step.call) return weights.emptyRuns;
    let cost = this.pins.ofWay(step, vehicle);
    if (step.rerouted && (step.kind === 'run' || step.track!.index === this.traffic.maker.booking(step.call).track)) {
      cost += weights.reroutes;
    }
    if (step.stops === step.dueToStop || !step.carriesPassengers) return cost;
    const { value } = this.traffic.problem.trips.get(step.call.trip)!.calls[step.call.call]!;
    return cost + (step.stops ? weights.addedStops : (this.calls[step.id]?.skip ?? weights.skippedStops * value));
  }

  /** Of arriving at this time, both for the passengers and for a duty that is resumed next. */
  ofArrival(step: Step, after: number, arrival: Seconds): number {
    const { weights, settings } = this;
    const resumed = after !== NONE && after !== step.onward ? this.traffic.steps[after] : undefined;
    let cost = resumed?.kind === 'handover' ? weights.lateAtEnd * Math.max(0, arrival - resumed.dueDeparture) : 0;
    const late = arrival - step.dueArrival;
    if (late === 0 || !step.carriesPassengers || (step.kind !== 'run' && step.kind !== 'running')) return cost / 60;
    if (late < 0) return (cost - (step.dueToStop ? weights.earliness * late : 0)) / 60;

    if (step.dueToStop) {
      if (late >= settings.delayThreshold) cost += this.delayWeight(step) * late;
      if (settings.delayLimit !== null) cost += weights.overLimit * Math.max(0, late - settings.delayLimit);
      if (step.dueArrival >= this.deadline) cost += weights.afterDeadline * late;
    }
    if (late >= settings.destinationThreshold) {
      cost += late * (step.endsTrip ? weights.destinationDelay : endsShort(step, after) ? weights.curtailedDelay : 0);
    }
    return cost / 60;
  }

  ofDeparture(step: Step, departure: Seconds): number {
    if (step.kind !== 'run' || !step.carriesPassengers || !step.boards) return 0;
    const late = departure - step.dueDeparture;
    if (late < 0) return (-late * this.weights.earliness) / 60;
    return late >= this.settings.delayThreshold ? (late * this.weights.departureDelay) / 60 : 0;
  }

  /** `ofArrival` as a sum of straight lines, which is exact unless there are thresholds or a price on being early. */
  arrivalCharges(step: Step, after: number): Charge[] {
    const { weights, settings } = this;
    const resumed = this.traffic.steps[after];
    const charges = resumed?.kind === 'handover' ? [{ after: resumed.dueDeparture, price: weights.lateAtEnd }] : [];
    if (step.carriesPassengers && (step.kind === 'run' || step.kind === 'running')) {
      const due = step.dueArrival;
      const atEnd = step.endsTrip ? weights.destinationDelay : endsShort(step, after) ? weights.curtailedDelay : 0;
      charges.push({ after: due + settings.destinationThreshold, price: atEnd });
      if (step.dueToStop) {
        charges.push({ after: due + settings.delayThreshold, price: this.delayWeight(step) });
        if (settings.delayLimit !== null) charges.push({ after: due + settings.delayLimit, price: weights.overLimit });
        if (due >= this.deadline) charges.push({ after: due, price: weights.afterDeadline });
      }
    }
    return charges.filter(({ price }) => price > 0).map(({ after, price }) => ({ after, price: price / 60 }));
  }

  /** Likewise for `ofDeparture`. */
  departureCharges(step: Step): Charge[] {
    const charged = step.kind === 'run' && step.carriesPassengers && step.boards && this.weights.departureDelay > 0;
    return charged
      ? [{ after: step.dueDeparture + this.settings.delayThreshold, price: this.weights.departureDelay / 60 }]
      : [];
  }

  private delayWeight({ id }: Step): number {
    return id < this.calls.length ? (this.calls[id]?.delay ?? this.weights.delay) : this.weights.delay;
  }

  private worthOf(step: Step): number {
    const { weights } = this;
    if (step.kind === 'handover') return weights.misplacedVehicles;
    if (step.kind !== 'run' || !step.call) return 0;
    const pinned = this.pins.ofCancelling(step);
    if (!step.carriesPassengers) return pinned;
    const endsSegment = step.endsTrip || this.traffic.problem.network.places[step.to]!.turning !== null;
    const overdue = step.dueToStop && step.dueArrival >= this.deadline;
    return (
      pinned +
      (this.calls[step.id]?.cancel ?? weights.cancelledRuns) +
      (endsSegment ? weights.cancelledSegments : 0) +
      (overdue ? weights.afterDeadline * LOST_AFTER_DEADLINE : 0)
    );
  }
}
