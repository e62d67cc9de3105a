import type { Incident } from '../../railway/incident.ts';
import type { Network, TrackIndex } from '../../railway/network.ts';
import type { Rules } from '../../railway/rules.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Allowances } from './allowances.ts';
import type { Closures } from './closures.ts';
import type { Driving } from './driving.ts';
import { isInside } from './one-at-a-time.ts';
import type { RunningOrder, Turn } from './running-order.ts';
import { callsOnPlatform, type Clearance, type Signals } from './signals.ts';
import { facing } from './single-line.ts';
import type { Stabling } from './stabling.ts';
import {
  bookedTime,
  callBefore,
  callOf,
  nextMove,
  rescued,
  runsThrough,
  stoppingAfter,
  type Step,
  type Train,
} from './train.ts';

/** How long a train gives way to one that is booked ahead of it but has not come. */
const PATIENCE: Seconds = 120;
/** Nobody knows how long: ask again. */
const INDEFINITELY = Infinity;

export interface Line {
  readonly network: Network;
  readonly rules: Rules;
  readonly trains: ReadonlyMap<string, Train>;
  readonly allowances: Allowances;
  readonly closures: Closures;
  readonly driving: Driving;
  readonly order: RunningOrder;
  readonly signals: Signals;
  readonly stabling: Stabling;
}

/**
 * Says when each train may make its next move. Signals and closures always bind. The plan's holds and its order give
 * way when events have overtaken them, so a stale plan costs time but cannot lock the line.
 */
export class Regulator {
  private readonly line: Line;
  private readonly waitingFor = new Map<Train, Train>();
  /** The trains that each has gone ahead of, against the booked order. */
  private readonly passed = new Map<Train, Set<Train>>();
  private believed: readonly Incident[] = [];
  private holdsStand = true;

  constructor(line: Line) {
    this.line = line;
  }

  newPlan(believed: readonly Incident[]): void {
    this.believed = believed;
    this.holdsStand = true;
    this.passed.clear();
    this.waitingFor.clear();
  }

  /** Lifts the plan's holds once a line that it waits for is really open. Says whether it has just done so. */
  liftStaleHolds(now: Instant): boolean {
    if (!this.holdsStand || !this.believed.some((each) => this.line.closures.disproves(each, now))) return false;
    this.holdsStand = false;
    return true;
  }

  /** The train may move if this is not after `now`. Otherwise it is the soonest time worth asking again. */
  mayMoveAt(train: Train, now: Instant): Instant {
    this.waitingFor.delete(train);
    for (const clearance of this.conditions(train, now)) {
      if (typeof clearance !== 'number') this.waitingFor.set(train, clearance);
      if (typeof clearance !== 'number' || clearance === INDEFINITELY) return now + 1;
      if (clearance > now) return clearance;
    }
    return now;
  }

  private *conditions(train: Train, now: Instant): Generator<Clearance> {
    if (this.isImmobile(train, now)) yield INDEFINITELY;
    const move = nextMove(train);
    if (move === 'arrived') yield* this.toArrive(train, train.last!, now);
    else if (move === 'stabled') yield* [this.line.driving.emptiedAt(train), this.roomFor(train, now)];
    else yield* this.toDepart(train, train.work[0]!, now);
  }

  private *toArrive(train: Train, step: Step, now: Instant): Generator<Clearance> {
    const { signals, order, stabling } = this.line;
    const { platform } = step;
    const [next] = train.work;
    yield train.arriving;
    // Where it may not wait, it takes longer over the run instead.
    if (this.flowsOn(step, next)) yield this.bookedDeparture(next!);
    if (step.rescues) yield this.comesUpAt(train, now);
    yield signals.toLeave(train, step);
    if (platform === null) return;
    yield signals.toOccupy(train, platform, callsOnPlatform(platform, step, train.work[0]));
    yield facing(train, this.line.trains.values()) ?? now;
    // It must not take the very platform by which room will be made for it.
    if (step.stables && stabling.inTheWayOf(train, now)?.work[0]?.fromPlatform === platform) {
      yield this.roomFor(train, now);
    }
    // A plan may keep it outside for others, and it loses patience only once they are overdue.
    const due = step.planned && this.holdsStand ? Math.max(train.arriving, step.arrival) : train.arriving;
    yield this.giveWay(train, order.aheadOnPlatform(step, platform), due, now);
  }

  private *toDepart(train: Train, step: Step, now: Instant): Generator<Clearance> {
    const { signals, order, closures } = this.line;
    const { fromPlatform } = step;
    const ready = this.readyAt(train, step);
    yield ready;
    yield this.coupledAt(train, now);
    const way = this.wayToNextWait(train);
    if (way.some(({ track }) => closures.closed(track, now))) yield INDEFINITELY;
    if (step.rescues && train.pushes?.work[0]) yield train.pushes;
    yield signals.toEnter(train, step);
    yield facing(train, this.line.trains.values()) ?? now;
    for (const { track } of way) yield this.occupant(train, track, now) ?? now;
    if (fromPlatform !== null) yield signals.toOccupy(train, fromPlatform, callsOnPlatform(fromPlatform, null, step));
    yield this.clearRunAt(train, step, now, new Set([train]));
    const onTrack = order.aheadOnTrack(step);
    // Going out of turn against an opposing train could leave the two face to face, so patience has no end.
    const opposing = onTrack.filter((turn) => turn.step.from !== step.from);
    const further = way
      .slice(1)
      .flatMap((each) => order.aheadOnTrack(each).filter((turn) => turn.step.from !== each.from))
      // On a long way without a stop, some are not even due until this train is well on.
      .filter((turn) => turn.from <= step.departure + PATIENCE);
    yield [...opposing, ...further].find((turn) => !this.waitsFor(turn.train, train))?.train ?? now;
    const merging = [
      ...onTrack.filter((turn) => !opposing.includes(turn)),
      ...order.aheadOnPlatform(step, fromPlatform),
    ];
    yield this.giveWay(train, merging, ready, now);
  }

  /** A train that cannot move by itself goes on only with what a plan gives it. */
  private isImmobile(train: Train, now: Instant): boolean {
    const { closures, trains } = this.line;
    if (closures.stalled(train.id, now)) return true;
    if (!train.withdrawn) return closures.failureOf(train.id, now)?.ending === 'pushed';
    const awaited = train.work.length === 0 && [...trains.values()].some(({ pushes }) => pushes === train);
    return awaited && closures.failureOf(train.id, now) !== undefined;
  }

  /** A pusher reaches the platform with a train that failed short of it only once the two are coupled. */
  private comesUpAt(pusher: Train, now: Instant): Clearance {
    const failed = rescued(pusher);
    if (failed?.state !== 'running') return now;
    const failure = this.line.closures.failureOf(failed.id, now);
    return failure ? Math.max(failure.end, pusher.since) + failure.couplingTime : failed;
  }

  /** A pusher that has come to a failed train's platform leaves it only once the two are coupled. */
  private coupledAt({ pushes, last, since }: Train, now: Instant): Instant {
    const failure = pushes?.state === 'stabled' && this.line.closures.failureOf(pushes.id, now);
    const waitedHere = failure && pushes.place === last?.to && pushes.since < since;
    return waitedHere ? Math.max(failure.end, since) + failure.couplingTime : now;
  }

  /** Whether a train passes the end of `last` where the railway lets none wait. */
  private flowsOn(last: Step, next: Step | undefined): boolean {
    const { network, rules } = this.line;
    const { kind } = network.places[last.to]!;
    const betweenStations = kind === 'junction' || kind === 'crossover';
    return runsThrough(last, next) && !(rules.waitAtPasses && (rules.waitBetweenStations || !betweenStations));
  }

  /** A train's next steps, as far as a place where it may wait. It is given all of them or none. */
  private wayToNextWait({ work }: Train): Step[] {
    return work.slice(0, 1 + work.findIndex((step, index) => !this.flowsOn(step, work[index + 1])));
  }

  /** The train that is in a line which takes one at a time. One that is in it already may go on. */
  private occupant(train: Train, track: TrackIndex, now: Instant): Train | undefined {
    const { closures, trains } = this.line;
    for (const line of closures.rationed(track, now).filter((each) => !isInside(train, each))) {
      for (const other of trains.values()) {
        if (isInside(other, line) && other !== train.pushes && !this.waitsFor(other, train)) return other;
      }
    }
    return undefined;
  }

  private readyAt(train: Train, step: Step): Instant {
    const arrival = train.state === 'running' ? train.arriving : train.since;
    const stayed = Math.max(
      train.last ? arrival + this.line.driving.stayTime(train.last, step) : -Infinity,
      this.line.closures.keptUntil(train.last, arrival, step),
    );
    return Math.max(stayed, this.bookedDeparture(step));
  }

  /** The plan's time or, if its holds are lifted, the timetable's. */
  private bookedDeparture(step: Step): Instant {
    if (!step.planned || this.holdsStand) return step.departure;
    if (step.serves) return Math.min(step.departure, callOf(callBefore(step.serves)).departure);
    // An empty train that came out of a stabling early would only stand in the way.
    return step.fromPlatform === null ? -Infinity : step.departure;
  }

  /** Where trains may not wait between stations, one leaves only when it can expect its next platform to be free. */
  private clearRunAt(train: Train, step: Step, now: Instant, behind: Set<Train>): Instant {
    const { rules, signals, allowances } = this.line;
    const ahead = rules.waitBetweenStations ? undefined : signals.trainAhead(step);
    if (!ahead || behind.has(ahead) || step.rescues) return -Infinity;
    const mine = callsOnPlatform(step.platform!, step, train.work[1]);
    const theirs = callsOnPlatform(step.platform!, ahead.last, ahead.work[0]);
    const margin = allowances.gap('platform', mine, theirs, rules.platformMargin);
    if (margin === null) return -Infinity;
    const run = this.line.driving.usualRun(step, stoppingAfter(train.last, step));
    return this.heldUntil(ahead, now, behind) + margin - run - rules.runExtension;
  }

  /** The soonest that a train will leave the platform that it is at or running to. */
  private heldUntil(train: Train, now: Instant, behind: Set<Train>): Instant {
    const { closures, stabling } = this.line;
    behind.add(train);
    if (this.isImmobile(train, now)) return INDEFINITELY;
    if (train.state !== 'stabled' && train.last!.stables) {
      const inTheWay = stabling.inTheWayOf(train, now);
      return inTheWay && !behind.has(inTheWay) ? this.heldUntil(inTheWay, now, behind) : -Infinity;
    }
    const [step] = train.work;
    if (!step) return -Infinity;
    if (closures.closed(step.track, now)) return INDEFINITELY;
    return Math.max(this.readyAt(train, step), this.clearRunAt(train, step, now, behind));
  }

  /** If the train that would make room cannot move until this one has, one more is squeezed in. */
  private roomFor(train: Train, now: Instant): Clearance {
    const inTheWay = this.line.stabling.inTheWayOf(train, now);
    return inTheWay && !this.waitsFor(inTheWay, train) ? inTheWay : now;
  }

  private giveWay(train: Train, ahead: readonly Turn[], ready: Instant, now: Instant): Clearance {
    if (ahead.length === 0) return now;
    const passed = this.passed.get(train) ?? new Set();
    const first = ahead.find(
      (turn) =>
        !passed.has(turn.train) && turn.train !== rescued(train) && isNear(turn) && !this.waitsFor(turn.train, train),
    );
    if (first && now < ready + PATIENCE) return first.train;
    for (const turn of ahead) passed.add(turn.train);
    this.passed.set(train, passed);
    return now;
  }

  private waitsFor(train: Train, other: Train): boolean {
    const chain = new Set([train]);
    for (const link of chain) {
      const next = this.waitingFor.get(link);
      if (next === other) return true;
      if (next) chain.add(next);
    }
    return false;
  }
}

/** Whether a train could take its turn before another's patience runs out. */
function isNear({ train, from }: Turn): boolean {
  return from - bookedTime(train) < PATIENCE;
}
