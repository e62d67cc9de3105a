import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { type Excuse, fromPlatformUse, NONE, platformUse, type Step, trackUse } from './step.ts';

/** The gap between two uses that the timetable lets overlap. */
export const UNBOUND = -1;

/** How far apart two uses of one resource must be. Resources are numbered tracks first, then platforms. */
export class Separation {
  readonly resources: number;
  /** By use; `NONE` where the step makes no such use. */
  readonly resourceOf: Int32Array;
  /** By use. Uses with the same heading follow each other along a track; a heading of `NONE` needs it to itself. */
  private readonly heading: Int32Array;
  private readonly followingGap: Int32Array;
  private readonly clearingGap: Int32Array;
  private readonly excuses: (Excuse | null)[];

  constructor({ network, rules }: Problem, steps: readonly Step[]) {
    const uses = 3 * steps.length;
    this.resources = network.tracks.length + network.platforms.length;
    this.resourceOf = new Int32Array(uses).fill(NONE);
    this.heading = new Int32Array(uses).fill(NONE);
    this.followingGap = new Int32Array(uses);
    this.clearingGap = new Int32Array(uses).fill(rules.platformMargin);
    this.excuses = steps.flatMap((step) => [step.trackExcuse, step.platformExcuse, step.fromPlatformExcuse]);

    for (const { id, kind, track, platform, fromPlatform, from } of steps) {
      if (track && (kind === 'run' || kind === 'running')) {
        this.resourceOf[trackUse(id)] = track.index;
        this.heading[trackUse(id)] = track.oneAtATime ? NONE : from;
        this.followingGap[trackUse(id)] = track.headway;
        this.clearingGap[trackUse(id)] = rules.opposingHeadway;
      }
      if (platform !== null) this.resourceOf[platformUse(id)] = network.tracks.length + platform;
      if (fromPlatform !== null) this.resourceOf[fromPlatformUse(id)] = network.tracks.length + fromPlatform;
    }
  }

  /** If so, the gap holds between their entries and between their exits; if not, from one's exit to the other's entry. */
  follows(first: number, second: number): boolean {
    return this.heading[first] === this.heading[second] && this.heading[first] !== NONE;
  }

  gap(first: number, second: number): Seconds {
    const excuse = this.excuses[second];
    const excused = excuse ? this.excuses[first]?.gaps.get(excuse) : undefined;
    if (excused !== undefined) return excused ?? UNBOUND;
    return this.follows(first, second) ? this.followingGap[second]! : this.clearingGap[second]!;
  }

  /** Whether keeping clear of `first` also keeps `second` clear of every use before it. */
  shields(first: number, second: number): boolean {
    if (this.heading[first] !== this.heading[second]) return false;
    const excuse = this.excuses[first];
    if (!excuse) return true;
    const other = this.excuses[second];
    return !excuse.overlaps && !(other && excuse.gaps.has(other));
  }
}
