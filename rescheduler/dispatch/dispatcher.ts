import FlatQueue from 'flatqueue';
import type { Seconds } from '../../railway/time.ts';
import type { Costing } from '../../railway/traffic/cost.ts';
import { type Decisions, timeOfPast } from '../../railway/traffic/decisions.ts';
import type { Link } from '../../railway/traffic/links.ts';
import {
  arrivalOf,
  departureOf,
  FAR,
  fromPlatformUse,
  NONE,
  platformUse,
  stablingOf,
  type Step,
  stepOf,
  trackUse,
} from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import { Occupation } from './occupation.ts';
import { SingleLines } from './single-lines.ts';

/** What the search decides. The dispatcher turns it into an order on every resource. */
export interface Orders {
  /** By step, what follows it. */
  readonly next: Int32Array;
  /** By run, a time before which it is not let go, so that others get ahead of it. */
  readonly release: Int32Array;
}

interface Train {
  readonly vehicle: number;
  state: 'running' | 'standing' | 'stabled' | 'done';
  step: Step;
  run: Step | undefined;
  link: Link;
  /** When it is next looked at. */
  wakes: Seconds;
  readonly waiting: Train[];
}

/** Breaks ties within a second in favour of the train that was due first. */
const TIES = 2 ** 20;
/** No plan needs a week; trains still waiting for each other by then always will be. */
const GIVE_UP = 7 * 86_400;

/**
 * Works through time like a signaller: first come, first served, and no train is sent towards a platform that will not
 * be free for it. It looks only a little way ahead, so its times are rough; the resource graph makes them exact.
 */
export class Dispatcher {
  /** What lateness has cost so far in the last dispatch, by its rough times. */
  lateness = 0;
  private readonly traffic: Traffic;
  private readonly costing: Costing;
  private readonly panel: Occupation;
  private readonly singleLines: SingleLines;
  private readonly queue = new FlatQueue<number>();
  private readonly stabled: Uint8Array;
  private readonly times: Int32Array;
  private readonly sequence: Int32Array;
  private readonly free: Int32Array;
  private readonly waitingForRoom = new Map<number, Train[]>();
  private trains: Train[] = [];
  private orders: Orders;
  private cautious = false;
  private events = 0;

  constructor(traffic: Traffic, costing: Costing) {
    const steps = traffic.steps.length;
    this.traffic = traffic;
    this.costing = costing;
    this.panel = new Occupation(traffic);
    this.singleLines = new SingleLines(traffic);
    this.stabled = new Uint8Array(steps);
    this.times = new Int32Array(3 * steps);
    this.sequence = new Int32Array(3 * steps);
    this.free = traffic.room.slice();
    this.orders = { next: traffic.booked(), release: new Int32Array(steps) };
  }

  get hasSingleLines(): boolean {
    return this.singleLines.exist;
  }

  /**
   * Null on a deadlock, or once lateness has cost more than `allowance`. A `cautious` dispatcher lets a train go only
   * when its way to the next passing place is clear, which is slower but safe on single lines. The result is
   * overwritten by the next call.
   */
  dispatch(orders: Orders, cautious: boolean, allowance: number): Decisions | null {
    this.orders = orders;
    this.cautious = cautious;
    this.begin();
    const { queue, trains } = this;
    while (queue.length > 0) {
      const now = (queue.peekValue()! / TIES) | 0;
      const train = trains[queue.pop()!]!;
      if (now > GIVE_UP || this.lateness > allowance) return null;
      if (train.wakes !== now) continue;
      train.wakes = FAR;
      if (train.state === 'running') this.tryArrival(train, now);
      else if (train.state === 'standing') this.tryLeavingPlatform(train, now);
      else if (train.state === 'stabled') this.tryDeparture(train, now);
    }
    if (trains.some((train) => train.state !== 'done')) return null;
    const { stabled, times, sequence } = this;
    return { next: orders.next, stabled, times, sequence: sequence.subarray(0, this.events) };
  }

  private begin(): void {
    const { traffic, panel } = this;
    this.queue.clear();
    this.waitingForRoom.clear();
    this.stabled.fill(0);
    this.free.set(traffic.room);
    this.events = 0;
    this.lateness = 0;
    panel.clear();
    this.trains = traffic.steps.slice(0, traffic.vehicles).map((step) => ({
      vehicle: step.id,
      state: step.kind === 'running' || step.kind === 'standing' ? step.kind : 'stabled',
      step,
      run: traffic.runAfter(this.orders.next, step.id),
      link: this.linkAfter(step),
      wakes: FAR,
      waiting: [],
    }));
    for (const event of traffic.history) {
      const train = this.trains[stepOf(event)]!;
      const { id, earliestArrival } = train.step;
      const time = timeOfPast(traffic, event);
      this.record(event, time);
      if (event === stablingOf(id)) this.putAway(train);
      else panel.enter(event === departureOf(id) ? trackUse(id) : platformUse(id), id, time);
      panel.expect(trackUse(id), traffic.whenMobile(id, earliestArrival));
      panel.expect(platformUse(id), 0);
    }
    for (const train of this.trains) {
      if (train.state === 'running')
        this.expectStay(train, traffic.whenMobile(train.vehicle, train.step.earliestArrival));
      if (train.state === 'standing') this.expectStay(train, train.step.earliestArrival);
      this.wake(train, 0);
    }
  }

  private tryArrival(train: Train, now: Seconds): void {
    const { panel, traffic } = this;
    const { step, vehicle, run, link } = train;
    const earliest = Math.max(
      step.earliestArrival,
      traffic.restrictions.soonestArrival(step, this.times[departureOf(step.id)]!),
    );
    if (earliest > now) return this.wake(train, earliest);
    const firstOut = panel.whenFirstOut(trackUse(step.id), now);
    if (firstOut === null) return this.waitFor(panel.blocker, train);
    const overAtOnce = link.viaStabling === null ? link.onPlatform === 0 && run !== undefined : step.endsTrip;
    const free = panel.whenFree(platformUse(step.id), vehicle, now, overAtOnce);
    if (free === null) return this.waitFor(panel.blocker, train);
    const time = traffic.whenMobile(vehicle, Math.max(firstOut, free));
    if (time > now) return this.wake(train, time);

    this.record(arrivalOf(step.id), now);
    this.lateness += this.costing.ofLateness(step, this.orders.next[step.id]!, now);
    panel.leave(trackUse(step.id), now);
    panel.enter(platformUse(step.id), vehicle, now);
    train.state = 'standing';
    this.releaseWaiting(train.waiting, now);
    this.wake(train, this.expectStay(train, now));
  }

  /** Goes into the stabling where there is room, and otherwise leaves from the platform if it can. */
  private tryLeavingPlatform(train: Train, now: Seconds): void {
    const { traffic } = this;
    const { step, run, link } = train;
    if (this.prefersStabling(train, this.times[arrivalOf(step.id)]!)) {
      const emptied = this.times[arrivalOf(step.id)]! + traffic.emptyingTime(step);
      const time = traffic.whenMobile(train.vehicle, Math.max(now, emptied, traffic.earliestStabling(step)));
      if (time > now) return this.wake(train, time);
      if (!run || this.free[step.to]! > 0) {
        this.record(stablingOf(step.id), now);
        this.panel.leave(platformUse(step.id), now);
        this.putAway(train);
        this.releaseWaiting(train.waiting, now);
        return this.wake(train, now);
      }
      const waiting = this.waitingForRoom.get(step.to) ?? [];
      this.waitingForRoom.set(step.to, [...waiting, train]);
    }
    if (!run) train.state = 'done';
    else if (link.onPlatform !== null) this.tryDeparture(train, now);
  }

  private prefersStabling({ link, run }: Train, arrival: Seconds): boolean {
    if (link.viaStabling === null || link.onPlatform === null) return link.viaStabling !== null;
    return link.reverses || link.timetabled || run!.earliestDeparture >= arrival + link.viaStabling;
  }

  private putAway(train: Train): void {
    this.stabled[train.step.id] = 1;
    train.state = train.run ? 'stabled' : 'done';
    if (train.run && train.step.call) this.free[train.step.to]!--;
  }

  private tryDeparture(train: Train, now: Seconds): void {
    const { panel } = this;
    const { step, vehicle } = train;
    const run = train.run!;
    const stabled = train.state === 'stabled';
    let time = this.soonestDeparture(train, this.times[arrivalOf(step.id)]!, now);
    if (time === now) {
      const onTrack = panel.whenFree(trackUse(run.id), vehicle, now, false);
      const onPlatform =
        stabled && onTrack !== null ? panel.whenFree(fromPlatformUse(run.id), vehicle, now, true) : now;
      if (onTrack === null || onPlatform === null) return this.waitFor(panel.blocker, train);
      time = Math.max(onTrack, onPlatform);
    }
    if (time > now) {
      if (!stabled) panel.expect(platformUse(step.id), time);
      return this.wake(train, time);
    }
    const inTheWay = this.cautious ? this.singleLines.trainInTheWay(run, train, this.trains, this.orders.next) : NONE;
    if (inTheWay === NONE) this.depart(train, run, now);
    else this.waitFor(inTheWay, train);
  }

  private depart(train: Train, run: Step, now: Seconds): void {
    const { panel } = this;
    const { step, vehicle } = train;
    const arrival = panel.soonestArrival(run, vehicle, now);
    this.record(departureOf(run.id), now);
    if (train.state === 'stabled') {
      panel.enter(fromPlatformUse(run.id), vehicle, now);
      panel.leave(fromPlatformUse(run.id), now);
      if (step.call) this.free[step.to]!++;
      this.releaseWaiting(this.waitingForRoom.get(step.to) ?? [], now);
    } else {
      panel.leave(platformUse(step.id), now);
    }
    panel.enter(trackUse(run.id), vehicle, now);
    panel.expect(trackUse(run.id), arrival);

    train.state = 'running';
    train.step = run;
    train.run = this.traffic.runAfter(this.orders.next, run.id);
    train.link = this.linkAfter(run);
    this.expectStay(train, arrival);
    this.releaseWaiting(train.waiting, now);
    this.wake(train, Math.max(run.earliestArrival, this.traffic.restrictions.soonestArrival(run, now)));
  }

  /** Notes, for the trains behind, the soonest that this one can clear its platform. */
  private expectStay(train: Train, arrival: Seconds): Seconds {
    const from = Math.max(0, arrival);
    const leaves =
      !train.run || this.prefersStabling(train, arrival) ? from : this.soonestDeparture(train, arrival, from);
    this.panel.expect(platformUse(train.step.id), leaves);
    return leaves;
  }

  private soonestDeparture({ step, run, link, vehicle, state }: Train, arrival: Seconds, now: Seconds): Seconds {
    const { traffic } = this;
    const ready = arrival + (state === 'stabled' ? link.viaStabling! : link.onPlatform!);
    const detained = traffic.restrictions.soonestLeaving(step, arrival);
    const time = Math.max(now, ready, detained, traffic.earliestDeparture(step, run!), this.orders.release[run!.id]!);
    const admitted = traffic.restrictions.soonestSetOff(run!, this.panel.soonestArrival(run!, vehicle, time));
    return traffic.whenOpen(run!, vehicle, Math.max(time, admitted));
  }

  private linkAfter(step: Step): Link {
    const after = this.orders.next[step.id]!;
    const link = this.traffic.links.between(step, after === NONE ? undefined : this.traffic.steps[after]);
    if (link) return link;
    const place = this.traffic.problem.network.places[step.to]!;
    throw new Error(`a vehicle at ${place.name} is booked to make a move that the layout does not allow`);
  }

  private record(event: number, time: Seconds): void {
    this.times[event] = time;
    this.sequence[this.events++] = event;
  }

  private wake(train: Train, time: Seconds): void {
    if (train.state === 'done' || train.wakes === time) return;
    const due = train.state === 'running' ? train.step.dueArrival : (train.run?.dueDeparture ?? -FAR);
    train.wakes = time;
    this.queue.push(train.vehicle, time * TIES + Math.min(TIES - 1, Math.max(0, due + TIES / 2)));
  }

  private waitFor(vehicle: number, train: Train): void {
    this.trains[vehicle]!.waiting.push(train);
  }

  private releaseWaiting(waiting: Train[], now: Seconds): void {
    while (waiting.length > 0) this.wake(waiting.pop()!, now);
  }
}
