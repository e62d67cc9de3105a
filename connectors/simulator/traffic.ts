import type { Incident } from '../../railway/incident.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { exceptionsAmong } from '../../railway/timetable/exceptions.ts';
import { Allowances } from './allowances.ts';
import { Closures, type Hold } from './closures.ts';
import { Driving } from './driving.ts';
import { Fleet } from './fleet.ts';
import type { Passengers } from './passengers.ts';
import { pickUp, yieldWork } from './pick-up.ts';
import { Regulator, type Line } from './regulator.ts';
import { rescuesIn, type Rescues } from './rescues.ts';
import { RunningOrder } from './running-order.ts';
import { callsOnPlatform, Signals } from './signals.ts';
import { Stabling } from './stabling.ts';
import {
  bookedTime,
  callKey,
  continues,
  nextMove,
  rescued,
  runsThrough,
  stoppingAfter,
  type Move,
  type Step,
  type Train,
} from './train.ts';

/** Work is booked this far ahead, and topped up when half of it is left. */
const LOOK_AHEAD: Seconds = 2 * 3600;

type Moved = Pick<Move, 'step' | 'platform' | 'atStop'>;

/** Moves the trains, one departure, arrival or stabling at a time, in order of time. */
export class Traffic {
  now: Instant;
  /** Without them, the trains run empty. */
  passengers: Passengers | null = null;
  private horizon: Instant;
  /** When each train that has something to do will next try to move. */
  private readonly agenda = new Map<Train, Instant>();
  private readonly served = new Set<string>();
  private readonly railway: Railway;
  private readonly fleet: Fleet;
  private readonly line: Line;
  private readonly regulator: Regulator;

  constructor(railway: Railway, start: Instant, incidents: readonly Incident[], seed: number) {
    const allowances = new Allowances();
    this.railway = railway;
    this.now = this.horizon = start;
    this.fleet = new Fleet(railway, start);
    this.line = {
      network: railway.network,
      rules: railway.rules,
      trains: this.fleet.trains,
      allowances,
      closures: new Closures(incidents),
      driving: new Driving(railway, allowances, seed),
      order: new RunningOrder(allowances),
      signals: new Signals(railway, allowances),
      stabling: new Stabling(railway.network, allowances),
    };
    this.regulator = new Regulator(this.line);
    this.bookUntil(start + LOOK_AHEAD);
    for (const train of this.trains.sort((a, b) => a.since - b.since || a.arriving - b.arriving)) this.place(train);
    this.redraw();
  }

  get trains(): Train[] {
    return [...this.fleet.trains.values()];
  }

  /** Makes every move that falls before `until`. */
  advance(until: Instant): Move[] {
    const moves: Move[] = [];
    while (this.now < until) {
      if (this.now >= this.horizon - LOOK_AHEAD / 2) {
        this.bookUntil(this.now + LOOK_AHEAD);
        this.redraw();
      }
      this.passengers?.keepUp(this.now);
      if (this.regulator.liftStaleHolds(this.now)) this.wakeAll();
      const due = [...this.agenda.keys()].filter((train) => this.agenda.get(train)! <= this.now);
      for (const train of due.sort((a, b) => bookedTime(a) - bookedTime(b))) this.drive(train, moves);
      this.now++;
    }
    return moves;
  }

  /** Puts a plan in force. Returns how many of its vehicles can no longer follow it. The `unaware` do not try. */
  follow(problem: Problem, plan: Plan, unaware: ReadonlySet<string> = new Set()): number {
    const { vehicles, incidents, until } = problem.situation;
    this.bookUntil(until);
    const rescues = rescuesIn(problem, plan);
    const workings = new Map(rescues.plan.vehicles.map((working) => [working.id, working]));
    const following = new Map<Train, string>();
    // A vehicle that the twin has seen has the better claim to a name.
    for (const vehicle of vehicles.toSorted((a, b) => Number(a.train === null) - Number(b.train === null))) {
      const train = this.fleet.trains.get(vehicle.train ?? vehicle.id);
      const working = workings.get(vehicle.id);
      if (!train || !working || following.has(train) || unaware.has(vehicle.id)) continue;
      if (this.isOut(train) || pickUp(train, problem, vehicle.start, working, rescues))
        following.set(train, vehicle.id);
    }
    this.sendPushers(following, rescues);
    this.bookUntil(until);
    const taken = {
      runs: new Set(
        [...following.keys()].flatMap(({ work }) => work.flatMap(({ serves }) => (serves ? callKey(serves) : []))),
      ),
      later: new Set([...following.keys()].flatMap(({ later }) => later ?? [])),
    };
    for (const train of this.trains) if (!following.has(train)) yieldWork(train, taken);
    this.line.stabling.plannedUntil = until;
    this.regulator.newPlan(incidents);
    this.redraw();
    return vehicles.length - following.size - unaware.size;
  }

  strike(incident: Incident): void {
    this.line.closures.add(incident);
    this.wakeAll();
  }

  hold(holds: readonly Hold[]): void {
    this.line.closures.holds = holds;
    this.wakeAll();
  }

  /** A failed train that is off the line stays there, whatever a plan gives it. */
  private isOut(train: Train): boolean {
    return train.state === 'stabled' && this.line.closures.failureOf(train.id, this.now) !== undefined;
  }

  private sendPushers(following: ReadonlyMap<Train, string>, { plan, withdrawn, approaches }: Rescues): void {
    const byId = new Map([...following].map(([train, id]) => [id, train]));
    for (const [train, id] of following) {
      train.withdrawn = withdrawn.has(id);
      if (train.pushes?.state === 'stabled') continue;
      const failed = plan.vehicles
        .find((working) => working.id === id)!
        .runs.flatMap((run) => approaches.get(run) ?? []);
      // A plan may take the two to be coupled already, while the pusher is still on its way.
      const stillComing = [train.state === 'running' ? train.last : null, ...train.work].some((step) => step?.rescues);
      train.pushes = byId.get(failed[0]!) ?? (stillComing ? train.pushes : null);
    }
  }

  private bookUntil(horizon: Instant): void {
    const { network, rules, timetable } = this.railway;
    this.horizon = Math.max(this.horizon, horizon);
    if (!this.fleet.bookUntil(this.now, this.horizon)) return;
    const trips = timetable.daysDuring(this.now - LOOK_AHEAD, this.horizon).flatMap((day) => day.trips);
    this.line.allowances.replace(exceptionsAmong(network, rules, trips));
  }

  private redraw(): void {
    this.line.order.draw(this.fleet.trains.values());
    this.wakeAll();
  }

  private wakeAll(): void {
    for (const train of this.fleet.trains.values()) this.agenda.set(train, this.now);
  }

  /** Tells the signals where a train is at the start. */
  private place(train: Train): void {
    const { last, state, since } = train;
    if (!last) return;
    if (state === 'running') this.line.signals.enter(train, last, since);
    else if (state === 'standing') this.occupy(train, last);
    else this.line.stabling.add(train);
  }

  private drive(train: Train, moves: Move[]): void {
    for (let kind = nextMove(train); kind; kind = nextMove(train)) {
      if (this.isOut(train)) return this.retire(train);
      const time = this.regulator.mayMoveAt(train, this.now);
      if (time > this.now) return void this.agenda.set(train, time);
      const closes = kind === 'departed' ? (this.passengers?.doorsCloseAt(train, time) ?? time) : time;
      if (closes > time) return void this.agenda.set(train, closes);
      if (kind === 'arrived' && rescued(train)) this.couple(rescued(train)!, train, moves);
      const move =
        kind === 'departed' ? this.depart(train) : kind === 'arrived' ? this.arrive(train) : this.stable(train);
      moves.push({ kind, time, train: train.id, ...move });
    }
    this.agenda.delete(train);
  }

  private retire(train: Train): void {
    Object.assign(train, { work: [], later: null });
    this.agenda.delete(train);
    this.line.order.draw(this.fleet.trains.values());
  }

  /** From here on the signals know only the pusher. */
  private couple(failed: Train, pusher: Train, moves: Move[]): void {
    const event = { time: this.now, train: failed.id };
    if (failed.state === 'running') moves.push({ kind: 'arrived', ...event, ...this.arrive(failed) });
    const step = failed.last!;
    if (step.platform !== null) this.line.signals.forget(failed, step.platform);
    failed.state = 'stabled';
    this.passengers?.stabled(failed, this.now);
    this.retire(failed);
    moves.push({ kind: 'coupled', ...event, step, platform: step.platform, atStop: false, pusher: pusher.id });
  }

  private depart(train: Train): Moved {
    const { signals, stabling, order, driving, closures } = this.line;
    const step = this.claimRun(train);
    this.passengers?.departing(train, this.now);
    const { last } = train;
    const stabled = train.state === 'stabled';
    const platform = stabled ? step.fromPlatform : last!.platform;
    if (stabled) stabling.remove(train);
    if (stabled && platform !== null) signals.occupy(train, platform, callsOnPlatform(platform, null, step), this.now);
    if (platform !== null) signals.vacate(train, platform, this.now);
    train.stopping = stoppingAfter(last, step);
    signals.enter(train, step, this.now);
    order.departed(step);
    train.work.shift();
    train.state = 'running';
    train.place = step.to;
    train.last = step;
    train.since = this.now;
    const slowness =
      closures.failureOf(train.pushes?.state === 'stabled' ? train.pushes.id : train.id, this.now)?.slowness ?? 1;
    train.arriving = closures.arrival(step, this.now, Math.ceil(slowness * driving.runTime(train, step, this.now)));
    const boards = step.serves !== null && !continues(last ?? step, step);
    return { step, platform, atStop: stabled || last!.stops || boards };
  }

  /** The train's next step. It makes it empty if it has failed, or if a stale plan gave it a run that another has made. */
  private claimRun(train: Train): Step {
    const step = train.work[0]!;
    if (!step.serves) return step;
    const key = callKey(step.serves);
    if (!this.served.has(key) && !this.line.closures.failureOf(train.id, this.now)) {
      this.served.add(key);
      return step;
    }
    train.work[0] = { ...step, serves: null };
    this.line.order.draw(this.fleet.trains.values());
    return train.work[0];
  }

  private arrive(train: Train): Moved {
    this.line.order.arrived(train.last!);
    const step = (train.last = this.asMade(train, train.last!));
    this.line.signals.leave(train, step.track, this.now);
    this.occupy(train, step);
    train.state = 'standing';
    train.since = this.now;
    this.passengers?.arrived(train, this.now);
    return { step, platform: step.platform, atStop: !runsThrough(step, train.work[0]) };
  }

  /** A train that goes on with its trip runs through a closed station, whether or not a plan says so. */
  private asMade({ work }: Train, step: Step): Step {
    const goesOn = !step.stables && continues(step, work[0]) && !step.serves!.trip.empty;
    return goesOn && this.line.closures.stationClosed(step.to, this.now) ? { ...step, stops: false } : step;
  }

  private occupy(train: Train, step: Step): void {
    const { platform } = step;
    if (platform === null) return;
    this.line.signals.occupy(train, platform, callsOnPlatform(platform, step, train.work[0]), this.now);
  }

  private stable(train: Train): Moved {
    const step = train.last!;
    if (step.platform !== null) this.line.signals.vacate(train, step.platform, this.now);
    this.line.stabling.add(train);
    train.state = 'stabled';
    this.passengers?.stabled(train, this.now);
    if (train.pushes?.state === 'stabled') {
      Object.assign(train.pushes, { place: train.place, last: step });
      train.pushes = null;
    }
    return { step, platform: step.platform, atStop: false };
  }
}
