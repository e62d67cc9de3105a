import type { PlaceIndex } from '../network.ts';
import type { RiddenLeg } from '../passengers/party.ts';
import type { Seconds } from '../time.ts';
import type { Decisions } from './decisions.ts';
import { arrivalOf, departureOf, NONE, type Step, stepOf } from './step.ts';
import type { Traffic } from './traffic.ts';

/** Comings are known to within this. */
const BUCKET: Seconds = 60;
/** Whoever no train of the window takes arrives this long after the last was due. */
const LEFT_OVER: Seconds = 1500;
/** Whoever is carried past their stop needs this long to get back. */
const CARRIED_PAST: Seconds = 480;

/** The legs of some assignment, and a factor on their demand. */
export interface Riding {
  readonly legs: readonly RiddenLeg[];
  readonly share: number;
}

/** A leg as its passengers meant it, however often they were put off. */
interface Wanted extends Pick<RiddenLeg, 'from' | 'towards' | 'ready' | 'boarded' | 'vehicle' | 'to'> {
  size: number;
}

/**
 * An assignment with everyone's route frozen, which is quick enough to cost every move of a search. People queue in
 * lanes, each for one platform and one stop to alight at, and take the first train with room that is timetabled to it.
 * So it sees gaps, cancellations, short turns, skipped stops and full trains, but no change of route.
 */
export class Flows {
  /** Added to every total, to make that of a known solution what the evaluator gave. */
  offset = 0;
  private readonly traffic: Traffic;
  private readonly places: number;
  private readonly lanes = new Map<number, number>();
  /** By lane: the stop, and when the last train for it is due to leave and to get there. */
  private readonly stops: PlaceIndex[] = [];
  private readonly lastLeaves: Seconds[] = [];
  private readonly lastArrives: Seconds[] = [];
  /** By owed run, the lanes that it serves. */
  private readonly served: Int32Array[];
  private readonly onwards: (number[] | undefined)[] = [];
  private readonly capacities: number[];
  private readonly buckets: number;
  /** By bucket and lane, how many have come by its start. */
  private readonly come: Float32Array;
  /** By vehicle and stop. */
  private readonly firstLoads: Float64Array;
  private readonly loads: Float64Array;
  private readonly taken: Float64Array;
  private readonly wanting: Float64Array;

  constructor(traffic: Traffic, riding: Riding) {
    const { network, situation, offer } = traffic.problem;
    this.traffic = traffic;
    this.places = network.places.length;
    this.served = traffic.steps.map((step) => Int32Array.from(this.lanesOf(step)));
    this.capacities = situation.vehicles.map(({ type }) => offer?.capacities.get(type) ?? Infinity);
    this.buckets = 2 + Math.ceil(this.lastLeaves.reduce((last, time) => Math.max(last, time), 0) / BUCKET);
    this.come = new Float32Array((this.buckets + 1) * this.stops.length);
    this.firstLoads = new Float64Array(traffic.vehicles * this.places);
    this.loads = this.firstLoads.slice();
    this.taken = new Float64Array(this.stops.length);
    this.wanting = new Float64Array(this.served.reduce((most, lanes) => Math.max(most, lanes.length), 0));
    this.admit(riding);
    for (let at = this.stops.length; at < this.come.length; at++) this.come[at]! += this.come[at - this.stops.length]!;
  }

  /** The passenger terms of the objective, for exact times. */
  total({ steps, next, sequence }: Decisions, vehicleOf: Int32Array, times: Int32Array): number {
    const { loads, taken, places, traffic } = this;
    const { passengerDelay, generalisedDelay, leftBehind } = traffic.problem.situation.weights;
    const aboard = new Float64Array(traffic.vehicles);
    const isPassing = new Uint8Array(traffic.vehicles);
    loads.set(this.firstLoads);
    taken.fill(0);
    for (let at = 0; at < loads.length; at++) aboard[(at / places) | 0]! += loads[at]!;

    // Everyone's start is fixed, so the sum of their arrivals is their delay but for a constant.
    let [arrivals, denied] = [0, 0];
    for (const event of sequence) {
      const id = stepOf(event);
      const step = steps[id]!;
      const vehicle = vehicleOf[id]!;
      if (!step.call || !step.carriesPassengers || vehicle === NONE) continue;
      if (event === departureOf(id)) {
        if (step.kind === 'run' && !isPassing[vehicle]) denied += this.board(id, vehicle, times[event]!, aboard);
      } else if (event === arrivalOf(id)) {
        const goesOn = next[id] === step.onward && step.onward !== NONE;
        const alighting = loads[vehicle * places + step.to]!;
        isPassing[vehicle] = Number(goesOn && !step.stops);
        arrivals += alighting * (times[event]! + (isPassing[vehicle] ? CARRIED_PAST : 0));
        loads[vehicle * places + step.to] = 0;
        aboard[vehicle]! -= alighting;
        if (!goesOn) arrivals += this.putOff(step, vehicle, aboard) * (times[event]! + LEFT_OVER);
      }
    }
    const last = this.buckets * taken.length;
    for (let lane = 0; lane < taken.length; lane++) {
      arrivals += (this.come[last + lane]! - taken[lane]!) * (this.lastArrives[lane]! + LEFT_OVER);
    }
    return this.offset + ((passengerDelay + generalisedDelay) * arrivals) / 60 + leftBehind * denied;
  }

  /** Gives how many are left behind. */
  private board(run: number, vehicle: number, time: Seconds, aboard: Float64Array): number {
    const { come, taken, wanting, loads, stops } = this;
    const lanes = this.served[run]!;
    const bucket = Math.min(this.buckets - 1, Math.floor(time / BUCKET));
    const [before, after, part] = [
      bucket * taken.length,
      (bucket + 1) * taken.length,
      Math.min(1, time / BUCKET - bucket),
    ];
    let all = 0;
    for (let at = 0; at < lanes.length; at++) {
      const lane = lanes[at]!;
      const queue = come[before + lane]! + part * (come[after + lane]! - come[before + lane]!) - taken[lane]!;
      all += wanting[at] = queue > 0 ? queue : 0;
    }
    if (all === 0) return 0;
    const boarding = Math.max(0, Math.min(all, this.capacities[vehicle]! - aboard[vehicle]!));
    for (let at = 0; at < lanes.length; at++) {
      const count = (wanting[at]! * boarding) / all;
      taken[lanes[at]!]! += count;
      loads[vehicle * this.places + stops[lanes[at]!]!]! += count;
    }
    aboard[vehicle]! += boarding;
    return all - boarding;
  }

  /** They go back into the queues for the way on. Gives how many have no such queue. */
  private putOff(step: Step, vehicle: number, aboard: Float64Array): number {
    const { loads, taken, stops } = this;
    const cabin = vehicle * this.places;
    let lost = aboard[vehicle]!;
    for (const lane of this.waysOn(step)) {
      taken[lane]! -= loads[cabin + stops[lane]!]!;
      lost -= loads[cabin + stops[lane]!]!;
    }
    loads.fill(0, cabin, cabin + this.places);
    aboard[vehicle] = 0;
    return lost;
  }

  /** The lanes that its trip would serve next, whether or not that is still owed. */
  private waysOn({ id, call, to }: Step): readonly number[] {
    const [first, ...later] = this.onwards[id]
      ? []
      : this.traffic.problem.trips.get(call!.trip)!.calls.slice(call!.call + 1);
    const stops = new Set(first && [first, ...later].map(({ place }) => place));
    return (this.onwards[id] ??= [...stops].flatMap(
      (stop) => this.lanes.get(this.keyOf(to, first!.place, stop)) ?? [],
    ));
  }

  private lanesOf({ kind, call, carriesPassengers, from, to, dueDeparture }: Step): Set<number> {
    const lanes = new Set<number>();
    if (kind !== 'run' || !call || !carriesPassengers) return lanes;
    const { trips, situation } = this.traffic.problem;
    for (const { place, stops, arrival } of trips.get(call.trip)!.calls.slice(call.call)) {
      if (!stops) continue;
      const key = this.keyOf(from, to, place);
      if (!this.lanes.has(key)) this.lanes.set(key, this.stops.push(place) - 1);
      const lane = this.lanes.get(key)!;
      this.lastLeaves[lane] = Math.max(this.lastLeaves[lane] ?? 0, dueDeparture);
      this.lastArrives[lane] = Math.max(this.lastArrives[lane] ?? 0, arrival - situation.now);
      lanes.add(lane);
    }
    return lanes;
  }

  private admit({ legs, share }: Riding): void {
    const { now, vehicles } = this.traffic.problem.situation;
    const positions = new Map(vehicles.map(({ id }, at) => [id as string | null, at]));
    for (const { from, towards, to, ready, boarded, vehicle, size } of wantedLegs(legs, now)) {
      const [lane, position] = [this.lanes.get(this.keyOf(from, towards, to)), positions.get(vehicle)];
      if (boarded < now) {
        if (position !== undefined) this.firstLoads[position * this.places + to]! += share * size;
      } else if (lane !== undefined && ready - now <= this.lastLeaves[lane]!) {
        this.come[Math.max(0, Math.ceil((ready - now) / BUCKET)) * this.stops.length + lane]! += share * size;
      }
    }
  }

  private keyOf(from: PlaceIndex, towards: PlaceIndex, to: PlaceIndex): number {
    return (from * this.places + towards) * this.places + to;
  }
}

function wantedLegs(legs: readonly RiddenLeg[], now: number): Wanted[] {
  const wanted: Wanted[] = [];
  const cutOff = new Map<RiddenLeg | null, Wanted>();
  for (const leg of legs) {
    if (leg.alighted < now) continue;
    const before = leg.previous?.cutOffFrom === leg.towards ? cutOff.get(leg.previous) : undefined;
    if (before) before.size -= leg.size;
    const { from, towards, ready, boarded, vehicle } = before ?? leg;
    wanted.push({ from, towards, ready, boarded, vehicle, to: leg.to, size: leg.size });
    if (leg.cutOffFrom !== null) cutOff.set(leg, wanted.at(-1)!);
  }
  return wanted;
}
