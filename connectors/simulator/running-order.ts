import type { PlatformIndex } from '../../railway/network.ts';
import type { Instant } from '../../railway/time.ts';
import type { Allowances } from './allowances.ts';
import { callsOnPlatform, callsOnTrack } from './signals.ts';
import type { Step, Train, TripCall } from './train.ts';

/** A booked use of a track or a platform. */
export interface Turn {
  readonly train: Train;
  readonly step: Step;
  readonly calls: readonly TripCall[];
  readonly from: Instant;
  readonly until: Instant;
}

type Queues = Map<number, Turn[]>;

function join(queues: Queues, index: number, turn: Turn): void {
  const queue = queues.get(index);
  if (queue) queue.push(turn);
  else queues.set(index, [turn]);
}

/** Who is booked to use each track and platform next, by the plan's times or the timetable's. */
export class RunningOrder {
  private readonly tracks: Queues = new Map();
  private readonly platforms: Queues = new Map();
  private readonly allowances: Allowances;

  constructor(allowances: Allowances) {
    this.allowances = allowances;
  }

  draw(trains: Iterable<Train>): void {
    this.tracks.clear();
    this.platforms.clear();
    for (const train of trains) {
      if (train.state === 'running') this.bookArrival(train, train.last!, train.work[0]);
      train.work.forEach((step, index) => {
        this.bookDeparture(train, step);
        this.bookArrival(train, step, train.work[index + 1]);
      });
    }
    for (const queue of [...this.tracks.values(), ...this.platforms.values()]) {
      queue.sort((a, b) => a.from - b.from || a.until - b.until);
    }
  }

  aheadOnTrack(step: Step): Turn[] {
    return this.ahead('headway', this.tracks.get(step.track), step);
  }

  aheadOnPlatform(step: Step, platform: PlatformIndex | null): Turn[] {
    return platform === null ? [] : this.ahead('platform', this.platforms.get(platform), step);
  }

  departed(step: Step): void {
    strike(this.tracks.get(step.track), step);
    if (step.fromPlatform !== null) strike(this.platforms.get(step.fromPlatform), step);
  }

  arrived(step: Step): void {
    if (step.platform !== null) strike(this.platforms.get(step.platform), step);
  }

  private ahead(rule: 'headway' | 'platform', queue: readonly Turn[] = [], step: Step): Turn[] {
    const position = queue.findIndex((turn) => turn.step === step);
    if (position <= 0) return [];
    const { train, calls } = queue[position]!;
    return queue
      .slice(0, position)
      .filter((other) => other.train !== train && this.allowances.gap(rule, calls, other.calls, 0) !== null);
  }

  private bookDeparture(train: Train, step: Step): void {
    const { departure, arrival, fromPlatform } = step;
    join(this.tracks, step.track, { train, step, calls: callsOnTrack(step), from: departure, until: arrival });
    if (fromPlatform === null) return;
    const calls = callsOnPlatform(fromPlatform, null, step);
    join(this.platforms, fromPlatform, { train, step, calls, from: departure, until: departure });
  }

  private bookArrival(train: Train, step: Step, onward: Step | undefined): void {
    if (step.platform === null) return;
    const until = step.stables ? step.arrival : (onward?.departure ?? step.arrival);
    const calls = callsOnPlatform(step.platform, step, onward);
    join(this.platforms, step.platform, { train, step, calls, from: step.arrival, until });
  }
}

function strike(queue: Turn[] = [], step: Step): void {
  const position = queue.findIndex((turn) => turn.step === step);
  if (position >= 0) queue.splice(position, 1);
}
