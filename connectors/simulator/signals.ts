import type { PlaceIndex, PlatformIndex, Stopping, TrackIndex } from '../../railway/network.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { headwayBetween } from '../../railway/timetable/stopping.ts';
import type { Allowances } from './allowances.ts';
import { callBefore, callOf, rescued, stoppingAfter, type Step, type Train, type TripCall } from './train.ts';

/** A signal clears at a known time, or once another train has moved. */
export type Clearance = Instant | Train;

/** One train's use of a track or a platform, and the calls that the timetable's exceptions know it by. */
interface Use {
  readonly train: Train;
  readonly calls: readonly TripCall[];
  left: Instant | null;
}

interface Passage extends Use {
  readonly from: PlaceIndex;
  readonly entered: Instant;
  readonly stopping: Stopping;
}

export function callsOnTrack({ serves, track }: Step): TripCall[] {
  return serves && callOf(serves).track === track ? [serves] : [];
}

/** A stay is known by the call that it arrived as, and the one that it departs as. */
export function callsOnPlatform(platform: PlatformIndex, arrival: Step | null, onward?: Step): TripCall[] {
  const calls = [arrival?.serves, onward?.serves && !arrival?.stables ? callBefore(onward.serves) : null];
  return calls.filter((call) => !!call).filter((call) => callOf(call).platform === platform);
}

function latest<Item>(items: readonly Item[], clearance: (item: Item) => Clearance): Clearance {
  let time = -Infinity;
  for (const item of items) {
    const clears = clearance(item);
    if (typeof clears !== 'number') return clears;
    time = Math.max(time, clears);
  }
  return time;
}

function afterLeaving(use: Use, gap: Seconds | null): Clearance {
  if (gap === null) return -Infinity;
  return use.left === null ? use.train : use.left + gap;
}

/** Keeps trains apart: it knows who is on each track and platform, and who has just left. */
export class Signals {
  private readonly passages: Passage[][];
  private readonly stays: Use[][];
  private readonly railway: Railway;
  private readonly allowances: Allowances;

  constructor(railway: Railway, allowances: Allowances) {
    this.railway = railway;
    this.allowances = allowances;
    this.passages = railway.network.tracks.map(() => []);
    this.stays = railway.network.platforms.map(() => []);
  }

  toEnter(train: Train, step: Step): Clearance {
    const track = this.railway.network.tracks[step.track]!;
    const [calls, stopping] = [callsOnTrack(step), stoppingAfter(train.last, step)];
    return latest(this.passages[step.track]!, (other) => {
      if (other.train === train || other.train === rescued(train)) return -Infinity;
      const follows = other.from === step.from && !track.oneAtATime;
      const usual = follows
        ? headwayBetween(track, step.from, other.stopping, stopping)
        : this.railway.rules.opposingHeadway;
      const gap = this.allowances.gap('headway', calls, other.calls, usual);
      return follows && gap !== null ? other.entered + gap : afterLeaving(other, gap);
    });
  }

  toLeave(train: Train, step: Step): Clearance {
    const track = this.railway.network.tracks[step.track]!;
    if (track.oneAtATime) return -Infinity;
    const passages = this.passages[step.track]!;
    const position = passages.findLastIndex((passage) => passage.train === train);
    const ahead = passages.slice(0, position).filter((other) => other.train !== train && other.from === step.from);
    const calls = callsOnTrack(step);
    return latest(ahead, (other) => {
      if (other.train === rescued(train)) return -Infinity;
      const headway = headwayBetween(track, step.from, other.stopping, train.stopping);
      const usual = this.railway.rules.headwayOnExit ? headway : 0;
      return afterLeaving(other, this.allowances.gap('headway', calls, other.calls, usual));
    });
  }

  toOccupy(train: Train, platform: PlatformIndex, calls: readonly TripCall[]): Clearance {
    const { platformMargin } = this.railway.rules;
    return latest(this.stays[platform]!, (other) =>
      other.train === train || other.train === rescued(train)
        ? -Infinity
        : afterLeaving(other, this.allowances.gap('platform', calls, other.calls, platformMargin)),
    );
  }

  /** The nearest train that will use a step's platform first: on the step's track, or else on that platform. */
  trainAhead(step: Step): Train | undefined {
    const { platform } = step;
    if (platform === null) return undefined;
    const running = this.passages[step.track]!.findLast(
      ({ left, train }) => left === null && train.last!.platform === platform,
    );
    return (running ?? this.stays[platform]!.findLast(({ left }) => left === null))?.train;
  }

  enter(train: Train, step: Step, now: Instant): void {
    const { headway, byStopping = [] } = this.railway.network.tracks[step.track]!;
    const headways = byStopping.flatMap((times) => times.headways ?? []);
    const forgotten = now - Math.max(headway, ...headways, this.railway.rules.opposingHeadway);
    this.passages[step.track] = [
      ...this.passages[step.track]!.filter(({ left }) => left === null || left > forgotten),
      { train, calls: callsOnTrack(step), from: step.from, entered: now, stopping: train.stopping, left: null },
    ];
  }

  leave(train: Train, track: TrackIndex, now: Instant): void {
    this.passages[track]!.findLast((passage) => passage.train === train)!.left = now;
  }

  occupy(train: Train, platform: PlatformIndex, calls: readonly TripCall[], now: Instant): void {
    const forgotten = now - this.railway.rules.platformMargin;
    this.stays[platform] = [
      ...this.stays[platform]!.filter(({ left }) => left === null || left > forgotten),
      { train, calls, left: null },
    ];
  }

  /** A failed train hands its platform to its pusher, with no margin between them. */
  forget(train: Train, platform: PlatformIndex): void {
    this.stays[platform] = this.stays[platform]!.filter((stay) => stay.train !== train);
  }

  vacate(train: Train, platform: PlatformIndex, now: Instant): void {
    this.stays[platform]!.findLast((stay) => stay.train === train)!.left = now;
  }
}
