import type { PlaceIndex } from '../network.ts';
import type { Instant, Seconds } from '../time.ts';
import type { TripKey } from '../timetable/timetable.ts';
import type { Behaviour } from './behaviour.ts';
import type { Service } from './service.ts';

/** What people will add to their journey, in generalised time, to keep off a crowded train. */
const CROWDED: Seconds = 900;
/** Costs are whole seconds times a weight, kept in single precision. */
export const TIE = 0.25;

/**
 * The cheapest way, in generalised time, from every departure of a service to every destination: one backward scan
 * over the departures. Each table has a row for each hop and a column for each destination.
 */
export class Guide {
  readonly service: Service;
  readonly columns: number;
  /** The tables of arrivals count from this. */
  readonly origin: Instant;
  /** For someone aboard as the hop leaves: what is still to pay, and when they arrive. */
  readonly riding: Float32Array;
  readonly ridingEnds: Float32Array;
  /** Likewise for someone on the platform just before, who may take it or any later train. */
  readonly waiting: Float32Array;
  readonly waitingEnds: Float32Array;
  /** By hop, what boarding it costs. */
  readonly reluctance: Float32Array;
  /** By place, its hops in order of departure. */
  private readonly departures: (number[] | undefined)[] = [];
  private readonly rows = new Map<TripKey, number[]>();
  private readonly behaviour: Behaviour;

  constructor(
    service: Service,
    destinations: readonly PlaceIndex[],
    behaviour: Behaviour,
    crowded: Iterable<number> = [],
  ) {
    const size = service.length * destinations.length;
    this.service = service;
    this.behaviour = behaviour;
    this.columns = destinations.length;
    this.riding = new Float32Array(size);
    this.ridingEnds = new Float32Array(size);
    this.waiting = new Float32Array(size).fill(Infinity);
    this.waitingEnds = new Float32Array(size);
    this.reluctance = new Float32Array(service.length);
    for (const row of crowded) this.reluctance[row] = CROWDED;

    const order = [...service.keys()].sort((a, b) => service[a]!.departure - service[b]!.departure || a - b);
    this.origin = service[order[0]!]?.departure ?? 0;
    const following = new Int32Array(service.length).fill(-1);
    for (const row of order) {
      const { from, trip, call } = service[row]!;
      const departures = (this.departures[from] ??= []);
      if (departures.length > 0) following[departures.at(-1)!] = row;
      departures.push(row);
      if (!this.rows.has(trip)) this.rows.set(trip, []);
      this.rows.get(trip)![call] = row;
    }
    this.riding.fill(Infinity);
    const columnOf = new Map(destinations.map((place, column) => [place, column]));
    for (const row of order.reverse()) {
      this.scanRiding(row, columnOf.get(service[row]!.to));
      this.scanWaiting(row, following[row]!);
    }
  }

  /** The hop that leaves a call, or -1. */
  rowOf(trip: TripKey, call: number): number {
    return this.rows.get(trip)?.[call] ?? -1;
  }

  departuresFrom(place: PlaceIndex): readonly number[] {
    return this.departures[place] ?? [];
  }

  /** The position among a place's departures of the first from a time on. */
  positionAt(place: PlaceIndex, time: Instant): number {
    const departures = this.departuresFrom(place);
    let [low, high] = [0, departures.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.service[departures[middle]!]!.departure < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The first hop from a place from a time on, or -1. */
  firstFrom(place: PlaceIndex, time: Instant): number {
    return this.departuresFrom(place)[this.positionAt(place, time)] ?? -1;
  }

  /** The hop that someone who is at a place from a time on should take, or -1 if none leads there. */
  choice(place: PlaceIndex, time: Instant, column: number): number {
    const departures = this.departuresFrom(place);
    for (let at = this.positionAt(place, time); at < departures.length; at++) {
      const row = departures[at]!;
      const cell = row * this.columns + column;
      if (this.waiting[cell] === Infinity) break;
      if (this.riding[cell]! + this.reluctance[row]! <= this.waiting[cell]! + TIE) return row;
    }
    return -1;
  }

  /** When someone who boards a hop arrives. */
  arrivalBy(row: number, column: number): Instant {
    return row < 0 ? Infinity : this.origin + this.ridingEnds[row * this.columns + column]!;
  }

  private scanRiding(row: number, arrives: number | undefined): void {
    const { service, columns, riding, ridingEnds, waiting, waitingEnds } = this;
    const { waitWeight, changePenalty, leastChange } = this.behaviour;
    const { departure, arrival, to, next } = service[row]!;
    const change = this.firstFrom(to, arrival + leastChange);
    const [here, stays, changes] = [row * columns, next * columns, change * columns];
    const staying = next < 0 ? 0 : service[next]!.departure - departure;
    const changing =
      change < 0 ? 0 : arrival - departure + changePenalty + waitWeight * (service[change]!.departure - arrival);
    for (let column = 0; column < columns; column++) {
      const stay = next < 0 ? Infinity : staying + riding[stays + column]!;
      const leave = change < 0 ? Infinity : changing + waiting[changes + column]!;
      riding[here + column] = stay <= leave ? stay : leave;
      ridingEnds[here + column] =
        stay > leave ? waitingEnds[changes + column]! : stay < Infinity ? ridingEnds[stays + column]! : Infinity;
    }
    if (arrives === undefined) return;
    riding[here + arrives] = arrival - departure;
    ridingEnds[here + arrives] = arrival - this.origin;
  }

  private scanWaiting(row: number, following: number): void {
    const { service, columns, riding, ridingEnds, waiting, waitingEnds } = this;
    const [here, later, boarding] = [row * columns, following * columns, this.reluctance[row]!];
    const wait =
      following < 0 ? 0 : this.behaviour.waitWeight * (service[following]!.departure - service[row]!.departure);
    for (let column = 0; column < columns; column++) {
      const board = boarding + riding[here + column]!;
      const pass = following < 0 ? Infinity : wait + waiting[later + column]!;
      waiting[here + column] = board <= pass ? board : pass;
      waitingEnds[here + column] = board <= pass ? ridingEnds[here + column]! : waitingEnds[later + column]!;
    }
  }
}
