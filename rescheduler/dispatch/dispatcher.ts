import FlatQueue from 'flatqueue';
import type { Seconds } from '../../railway/time.ts';
import type { Costing } from '../../railway/traffic/cost.ts';
import { type Course, type Decisions, runAfter, stepAfter } from '../../railway/traffic/decisions.ts';
import type { Link } from '../../railway/traffic/links.ts';
import { soonestArrival, soonestLeaving, soonestSetOff } from '../../railway/traffic/restrictions.ts';
import { timeOfPast } from '../../railway/traffic/sequence.ts';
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
import type { Push } from '../../railway/traffic/withdrawals.ts';
import type { Orders } from '../orders.ts';
import { hindranceTo } from './hindrances.ts';
import { Occupation } from './occupation.ts';
import { SingleLines } from './single-lines.ts';
import type { Train } from './train.ts';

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
  private readonly mayBeHindered: boolean;
  private course!: Course;
  private orders!: Orders;
  private cautious = false;
  private events = 0;

  constructor(traffic: Traffic, costing: Costing) {
    const steps = traffic.capacity;
    this.traffic = traffic;
    this.costing = costing;
    this.panel = new Occupation(traffic);
    this.singleLines = new SingleLines(traffic);
    this.stabled = new Uint8Array(steps);
    this.times = new Int32Array(3 * steps);
    this.sequence = new Int32Array(3 * steps);
    this.free = traffic.room.slice();
    this.mayBeHindered = traffic.gates.length + traffic.withdrawals.pushes.length > 0;
  }

  get hasSingleLines(): boolean {
    return this.singleLines.exist;
  }

  /**
   * Null on a deadlock, or once lateness has cost more than `allowance`. A `cautious` dispatcher lets a train go only
   * when its way to the next passing place is clear, which is slower but safe on single lines. The result is
   * overwritten by the next call.
   */
  dispatch(course: Course, orders: Orders, cautious: boolean, allowance: number): Decisions | null {
    this.course = course;
    this.orders = orders;
    this.cautious = cautious;
    this.begin();
    const { queue, trains } = this;
    for (let now = 0; queue.length > 0 || this.breaksStandOff(now);) {
      now = Math.floor(queue.peekValue()! / TIES);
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
    return { steps: course.steps, next: course.next, stabled, times, sequence: sequence.subarray(0, this.events) };
  }

  private breaksStandOff(now: Seconds): boolean {
    if (this.singleLines.exist && this.singleLines.forgetTurns())
      for (const train of this.trains) this.wake(train, now + 1);
    return this.queue.length > 0;
  }

  private begin(): void {
    const { traffic, panel } = this;
    this.queue.clear();
    this.waitingForRoom.clear();
    this.stabled.fill(0);
    this.free.set(traffic.room);
    this.events = 0;
    this.lateness = 0;
    panel.begin(this.course.steps);
    this.trains = this.course.steps.slice(0, traffic.vehicles).map((step) => ({
      vehicle: step.id,
      state: step.kind === 'running' || step.kind === 'standing' ? step.kind : 'stabled',
      step,
      run: runAfter(this.course, step.id),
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
    this.singleLines.begin(this.course, this.orders.batch, this.trains);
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
    if (step.afterwards === 'pushed' && this.pushOf(step.coupledTo)!.onTrack) return;
    const earliest = Math.max(step.earliestArrival, soonestArrival(step, this.times[departureOf(step.id)]!));
    if (earliest > now) return this.wake(train, earliest);
    const firstOut = panel.whenFirstOut(trackUse(step.id), now);
    if (firstOut === null) return void this.waitFor(panel.blocker, train);
    const overAtOnce = link.viaStabling === null ? link.onPlatform === 0 && run !== undefined : step.endsTrip;
    const free = panel.whenFree(platformUse(step.id), vehicle, now, overAtOnce);
    if (free === null) return void this.waitFor(panel.blocker, train);
    const time = traffic.whenMobile(vehicle, Math.max(firstOut, free));
    if (time > now) return this.wake(train, time);
    if (link.flowing && !this.isClearToGo(train, now, now)) return;

    const push = this.pushOf(step.id);
    const stranded = push && this.trains.find((other) => other.step.id === push.failed)!;
    if (push?.onTrack) this.takeAway(push.failed, now);
    else if (stranded?.state === 'running') return void this.waitFor(stranded.vehicle, train);
    this.arrive(train, now);
    panel.enter(platformUse(step.id), vehicle, now);
    train.state = 'standing';
    if (link.flowing) this.depart(train, run!, now);
    else this.wake(train, this.expectStay(train, now));
  }

  private arrive({ step, vehicle, waiting }: Train, now: Seconds): void {
    this.record(arrivalOf(step.id), now);
    this.lateness += this.costing.ofArrival(step, this.course.next[step.id]!, now);
    this.panel.leave(trackUse(step.id), now);
    this.singleLines.arrived(vehicle, step);
    this.releaseWaiting(waiting, now);
  }

  private pushOf(approach: number): Push | undefined {
    return this.mayBeHindered ? this.traffic.withdrawals.pushes.find((push) => push.approach === approach) : undefined;
  }

  /** A failed train leaves its track, or its platform, as a part of its pusher. */
  private takeAway(failed: number, now: Seconds): void {
    const train = this.trains.find(({ step }) => step.id === failed)!;
    if (train.state === 'running') this.arrive(train, now);
    else this.panel.leave(platformUse(failed), now);
    train.state = 'done';
    this.releaseWaiting(train.waiting, now);
  }

  /** Goes into the stabling where there is room, and otherwise leaves from the platform if it can. */
  private tryLeavingPlatform(train: Train, now: Seconds): void {
    const { traffic } = this;
    const { step, run, link } = train;
    if (step.afterwards === 'pushed') return;
    if (this.prefersStabling(train, this.times[arrivalOf(step.id)]!)) {
      const emptied = this.times[arrivalOf(step.id)]! + step.emptying;
      const allowed = traffic.earliestStabling(step, stepAfter(this.course, step.id));
      const time = traffic.whenMobile(train.vehicle, Math.max(now, emptied, allowed));
      if (time > now) return this.wake(train, time);
      if (!run || this.free[step.to]! > 0 || step.afterwards === 'stabled') {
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

  private prefersStabling({ step, link, run }: Train, arrival: Seconds): boolean {
    if (link.viaStabling === null || link.onPlatform === null) return link.viaStabling !== null;
    if (this.orders.wishes[step.id]?.turnsOnPlatform) return false;
    return link.reverses || link.timetabled || run!.earliestDeparture >= arrival + link.viaStabling;
  }

  private putAway(train: Train): void {
    this.stabled[train.step.id] = 1;
    train.state = train.run ? 'stabled' : 'done';
    if (train.run && train.step.track) this.free[train.step.to]!--;
  }

  private tryDeparture(train: Train, now: Seconds): void {
    if (this.isClearToGo(train, this.times[arrivalOf(train.step.id)]!, now)) this.depart(train, train.run!, now);
  }

  /** If not, the train is looked at again when it may be. */
  private isClearToGo(train: Train, arrival: Seconds, now: Seconds): boolean {
    const { panel, singleLines } = this;
    const { step, vehicle, state } = train;
    const run = train.run!;
    let time = this.soonestDeparture(train, arrival, now);
    if (time === now) {
      const hindrance = this.mayBeHindered ? hindranceTo(this.traffic, train, run, this.trains, now) : undefined;
      if (hindrance?.until !== undefined) this.wake(train, hindrance.until);
      const opponent = hindrance?.train.vehicle ?? singleLines.opponent(train, run, now);
      if (opponent !== NONE) return this.waitFor(opponent, train);
      const onTrack = panel.whenFree(trackUse(run.id), vehicle, now, false);
      const onPlatform =
        state === 'stabled' && onTrack !== null ? panel.whenFree(fromPlatformUse(run.id), vehicle, now, true) : now;
      if (onTrack === null || onPlatform === null) return this.waitFor(panel.blocker, train);
      time = Math.max(onTrack, onPlatform);
    }
    if (time > now) {
      if (state !== 'stabled') panel.expect(platformUse(step.id), time);
      this.wake(train, time);
      return false;
    }
    const inTheWay = this.cautious ? singleLines.trainInTheWay(train, run, this.trains) : NONE;
    return inTheWay === NONE || this.waitFor(inTheWay, train);
  }

  private depart(train: Train, run: Step, now: Seconds): void {
    const { panel } = this;
    const { step, vehicle } = train;
    const arrival = panel.soonestArrival(run, vehicle, now);
    this.record(departureOf(run.id), now);
    if (train.state === 'stabled') {
      panel.enter(fromPlatformUse(run.id), vehicle, now);
      panel.leave(fromPlatformUse(run.id), now);
      if (step.track) this.free[step.to]!++;
      this.releaseWaiting(this.waitingForRoom.get(step.to) ?? [], now);
    } else {
      panel.leave(platformUse(step.id), now);
    }
    const push = this.pushOf(step.id);
    if (push && !push.onTrack) this.takeAway(push.failed, now);
    this.singleLines.departed(vehicle, run);
    panel.enter(trackUse(run.id), vehicle, now);
    panel.expect(trackUse(run.id), arrival);

    train.state = 'running';
    train.step = run;
    train.run = runAfter(this.course, run.id);
    train.link = this.linkAfter(run);
    this.expectStay(train, arrival);
    this.releaseWaiting(train.waiting, now);
    this.wake(train, Math.max(run.earliestArrival, soonestArrival(run, now)));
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
    const detained = soonestLeaving(step, arrival);
    const time = Math.max(now, ready, detained, traffic.earliestDeparture(step, run!), this.orders.release[run!.id]!);
    const admitted = soonestSetOff(
      run!,
      this.panel.soonestArrival(run!, vehicle, time),
      traffic.problem.rules.runExtension,
    );
    return traffic.whenOpen(run!, vehicle, Math.max(time, admitted));
  }

  private linkAfter(step: Step): Link {
    return this.traffic.links.between(step, stepAfter(this.course, step.id))!;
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

  private waitFor(vehicle: number, train: Train): false {
    this.trains[vehicle]!.waiting.push(train);
    return false;
  }

  private releaseWaiting(waiting: Train[], now: Seconds): void {
    while (waiting.length > 0) this.wake(waiting.pop()!, now);
  }
}
