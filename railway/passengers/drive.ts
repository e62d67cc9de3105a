import FlatQueue from 'flatqueue';
import type { Instant, Seconds } from '../time.ts';
import { type Behaviour, boardingRateOf } from './behaviour.ts';
import type { Crowd } from './crowd.ts';
import { type Cabin, emptyCabin, headcount } from './party.ts';
import type { Service } from './service.ts';

export interface Driving {
  readonly behaviour: Behaviour;
  /** Some timetables leave dwells out. Doors are taken to be open for at least this long. */
  readonly leastDwell: Seconds;
  /** The times before this have happened, so boarding cannot change them. */
  readonly now: Instant;
}

/** By hop. */
export interface Loading {
  readonly loads: Float64Array;
  readonly boarded: Float64Array;
  readonly denied: Float64Array;
  /** Later than the service's, where boarding has held the train up. */
  readonly departures: Float64Array;
}

/** Takes a crowd through a service, event by event. */
export class Drive implements Loading {
  readonly loads: Float64Array;
  readonly boarded: Float64Array;
  readonly denied: Float64Array;
  readonly departures: Float64Array;
  /** By the hop that each train is on, or is standing to make. */
  readonly cabins = new Map<number, Cabin>();
  private readonly service: Service;
  private readonly crowd: Crowd;
  private readonly driving: Driving;
  /** By hop, how long its doors are open, once that is settled. */
  private readonly doors: Float64Array;
  private readonly isOverrunning: Uint8Array;
  /** Twice a hop, and one more for its departure. At one time, arrivals come first. */
  private readonly events = new FlatQueue<number>();
  private clock: Instant = 0;

  constructor(service: Service, crowd: Crowd, driving: Driving) {
    this.service = service;
    this.crowd = crowd;
    this.driving = driving;
    this.loads = new Float64Array(service.length);
    this.boarded = new Float64Array(service.length);
    this.denied = new Float64Array(service.length);
    this.departures = new Float64Array(service.length);
    this.doors = new Float64Array(service.length).fill(Infinity);
    this.isOverrunning = new Uint8Array(service.length);
    const continued = new Set(service.map(({ next }) => next));
    for (const [hop, { departure }] of service.entries())
      if (!continued.has(hop)) this.schedule(2 * hop + 1, departure);
  }

  /** Makes every move that falls before `until`. */
  advance(until: Instant): this {
    const { events } = this;
    while (events.length > 0 && events.peekValue()! < until) {
      this.clock = Math.floor(events.peekValue()!);
      const event = events.pop()!;
      if (event % 2 === 1) this.depart(event >> 1, this.clock);
      else this.arrive(event >> 1, this.clock);
    }
    return this;
  }

  finish(): this {
    this.advance(Infinity).crowd.close(Math.max(this.clock, this.driving.now));
    return this;
  }

  private schedule(event: number, time: Instant): void {
    this.events.push(event, time + (event % 2) / 2);
  }

  private depart(at: number, time: Instant): void {
    const { crowd, doors } = this;
    const { behaviour } = this.driving;
    const hop = this.service[at]!;
    const cabin = this.cabins.get(at) ?? emptyCabin();
    const rate = boardingRateOf(behaviour, hop.capacity);
    const [room, inTime] = [hop.capacity - cabin.load, rate * doors[at]!];
    if (!this.isOverrunning[at] && inTime < room && inTime < headcount(crowd.queueAt(hop.from, time))) {
      const needed = Math.min(room, crowd.wanting(hop, time)) / rate;
      const overrun = Math.min(behaviour.longestOverrun, Math.ceil(needed - doors[at]!));
      if (overrun > 0) {
        this.isOverrunning[at] = 1;
        doors[at]! += overrun;
        return this.schedule(2 * at + 1, time + overrun);
      }
    }
    const before = cabin.load;
    this.denied[at] = crowd.depart(cabin, hop, Math.min(room, inTime), time);
    this.loads[at] = cabin.load;
    this.boarded[at] = cabin.load - before;
    this.departures[at] = time;
    this.cabins.set(at, cabin);
    this.schedule(2 * at, time + hop.arrival - hop.departure);
  }

  private arrive(at: number, time: Instant): void {
    const { leastDwell, now } = this.driving;
    const hop = this.service[at]!;
    const onward = hop.next < 0 ? null : this.service[hop.next]!;
    const cabin = this.cabins.get(at)!;
    this.crowd.arrive(cabin, hop, onward, time);
    this.cabins.delete(at);
    if (!onward) return;
    const leaves = Math.max(onward.departure, time + Math.min(leastDwell, onward.departure - hop.arrival));
    if (leaves >= now) this.doors[hop.next] = Math.max(leastDwell, leaves - time);
    this.cabins.set(hop.next, cabin);
    this.schedule(2 * hop.next + 1, leaves);
  }
}
