import type { Seconds } from '../time.ts';
import { headwayBetween } from '../timetable/stopping.ts';
import { type Excuse, fromPlatformUse, NONE, platformUse, type Step, stepOf, trackUse } from './step.ts';
import type { Traffic } from './traffic.ts';

/** The gap between two uses that the timetable lets overlap. */
export const UNBOUND = -1;

/** A use is clear of a whole queue once the uses that it has been kept clear of give this much cover. */
export const FULL_COVER = 3;

/** How far apart two uses of one resource must be, on one course. Resources are numbered tracks first, then platforms. */
export class Separation {
  readonly resources: number;
  /** By use; `NONE` where the step makes no such use. */
  readonly resourceOf: Int32Array;
  private readonly traffic: Traffic;
  private readonly steps: (Step | undefined)[];
  /** By use. Uses with the same heading follow each other along a track; a heading of `NONE` needs it to itself. */
  private readonly heading: Int32Array;
  /** `NONE` where it depends on how both trains stop. */
  private readonly followingGap: Int32Array;
  private readonly clearingGap: Int32Array;
  private readonly excuses: (Excuse | null)[];
  private readonly coupledTo: Int32Array;

  constructor(traffic: Traffic) {
    const { network, rules } = traffic.problem;
    const uses = 3 * traffic.capacity;
    this.traffic = traffic;
    this.steps = new Array<Step | undefined>(traffic.capacity).fill(undefined);
    this.resources = network.tracks.length + network.platforms.length;
    this.resourceOf = new Int32Array(uses).fill(NONE);
    this.heading = new Int32Array(uses).fill(NONE);
    this.followingGap = new Int32Array(uses);
    this.clearingGap = new Int32Array(uses).fill(rules.platformMargin);
    this.excuses = new Array<Excuse | null>(uses).fill(null);
    this.coupledTo = new Int32Array(uses).fill(NONE);
  }

  /** Takes up another course. Most of its steps are those of the last. */
  load(steps: readonly Step[]): void {
    for (let id = 0; id < steps.length; id++) if (this.steps[id] !== steps[id]) this.describe(steps[id]!);
  }

  /** If so, the gap holds between their entries and between their exits; if not, from one's exit to the other's entry. */
  follows(first: number, second: number): boolean {
    return this.heading[first] === this.heading[second] && this.heading[first] !== NONE;
  }

  gap(first: number, second: number): Seconds {
    if (this.coupledTo[first] === stepOf(second)) return UNBOUND;
    const excuse = this.excuses[second];
    const excused = excuse ? this.excuses[first]?.gaps.get(excuse) : undefined;
    if (excused === null) return UNBOUND;
    let usual = this.follows(first, second) ? this.followingGap[second]! : this.clearingGap[second]!;
    if (usual === NONE) {
      const { track, from, stopping } = this.steps[stepOf(second)]!;
      usual = headwayBetween(track!, from, this.steps[stepOf(first)]!.stopping, stopping);
    }
    return excused === undefined || usual < excused ? usual : excused;
  }

  /** Between the exits of two trains that follow each other at this gap. */
  exitGap(gap: Seconds): Seconds {
    return this.traffic.problem.rules.headwayOnExit ? gap : 0;
  }

  /** How far keeping clear of `first` also keeps `second` clear of every use before it. */
  cover(first: number, second: number): number {
    if (this.heading[first] !== this.heading[second] || this.coupledTo[first] !== NONE) return 0;
    const excuse = this.excuses[first];
    const other = this.excuses[second];
    if (excuse && (excuse.overlaps || (other && excuse.gaps.has(other)))) return 0;
    return this.followingGap[second] === NONE ? 1 : FULL_COVER;
  }

  private describe(step: Step): void {
    const { network, rules } = this.traffic.problem;
    const { id, kind, track, platform, fromPlatform, from } = step;
    const [onTrack, onPlatform, leaving] = [trackUse(id), platformUse(id), fromPlatformUse(id)];
    this.steps[id] = step;
    if (track && (kind === 'run' || kind === 'running')) {
      this.resourceOf[onTrack] = track.index;
      this.heading[onTrack] = track.oneAtATime ? NONE : from;
      this.followingGap[onTrack] = track.byStopping ? NONE : track.headway;
      this.clearingGap[onTrack] = rules.opposingHeadway;
    }
    // A train that is pushed into a platform is there as a part of its pusher.
    const carried = this.traffic.withdrawals.pushes.some((push) => push.failed === id && push.onTrack);
    this.resourceOf[onPlatform] = platform === null || carried ? NONE : network.tracks.length + platform;
    this.resourceOf[leaving] = fromPlatform === null ? NONE : network.tracks.length + fromPlatform;
    this.excuses[onTrack] = step.trackExcuse;
    this.excuses[onPlatform] = step.platformExcuse;
    this.excuses[leaving] = step.fromPlatformExcuse;
    this.coupledTo[onTrack] = this.coupledTo[onPlatform] = step.coupledTo;
  }
}
