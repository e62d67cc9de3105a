import type { Seconds } from '../../railway/time.ts';
import { soonestArrival } from '../../railway/traffic/restrictions.ts';
import { FULL_COVER, Separation, UNBOUND } from '../../railway/traffic/separation.ts';
import { NONE, platformUse, type Step, stepOf, trackUse } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';

/** The dispatcher's panel: who has been let onto each track and platform, and when they left or are expected to. */
export class Occupation {
  /** The vehicle that made the last `whenFree` or `whenFirstOut` fail. */
  blocker = NONE;
  private readonly traffic: Traffic;
  private readonly separation: Separation;
  /** By resource. */
  private readonly last: Int32Array;
  /** By use. */
  private readonly ahead: Int32Array;
  private readonly user: Int32Array;
  private readonly entered: Int32Array;
  /** Until the use has ended, the soonest that it can. */
  private readonly leaves: Int32Array;
  private readonly ended: Uint8Array;

  constructor(traffic: Traffic) {
    const uses = 3 * traffic.capacity;
    this.traffic = traffic;
    this.separation = new Separation(traffic);
    this.last = new Int32Array(this.separation.resources);
    this.ahead = new Int32Array(uses);
    this.user = new Int32Array(uses);
    this.entered = new Int32Array(uses);
    this.leaves = new Int32Array(uses);
    this.ended = new Uint8Array(uses);
  }

  /** Empties the panel, for a course with these steps. */
  begin(steps: readonly Step[]): void {
    this.separation.load(steps);
    this.last.fill(NONE);
  }

  enter(use: number, vehicle: number, time: Seconds): void {
    const resource = this.separation.resourceOf[use]!;
    if (resource === NONE) return;
    this.ahead[use] = this.last[resource]!;
    this.last[resource] = use;
    this.user[use] = vehicle;
    this.entered[use] = time;
    this.ended[use] = 0;
  }

  expect(use: number, time: Seconds): void {
    this.leaves[use] = time;
  }

  leave(use: number, time: Seconds): void {
    this.leaves[use] = time;
    this.ended[use] = 1;
  }

  /**
   * The first moment from `now` at which a use can begin, or null while another train is in the way. One that is over
   * at once can slip in ahead of a train that came in the same second, where the timetable has them do so.
   */
  whenFree(use: number, vehicle: number, now: Seconds, overAtOnce: boolean): Seconds | null {
    const { separation } = this;
    const resource = separation.resourceOf[use]!;
    let time = now;
    let cover = 0;
    for (let other = resource === NONE ? NONE : this.last[resource]!; other !== NONE; other = this.ahead[other]!) {
      const gap = separation.gap(other, use);
      if (gap === UNBOUND || this.user[other] === vehicle) continue;
      if (separation.follows(other, use)) time = Math.max(time, this.entered[other]! + gap);
      else if (this.ended[other]) time = Math.max(time, this.leaves[other]! + gap);
      else if (!(overAtOnce && gap === 0 && this.entered[other] === now)) return this.blockedBy(other);
      if ((cover += this.cover(other, use)) >= FULL_COVER) break;
    }
    return time;
  }

  /** The first moment from `now` at which a train can leave its track, or null while one ahead of it has not. */
  whenFirstOut(use: number, now: Seconds): Seconds | null {
    const { separation } = this;
    let time = now;
    let cover = 0;
    for (let other = this.ahead[use]!; other !== NONE; other = this.ahead[other]!) {
      const gap = separation.gap(other, use);
      if (gap === UNBOUND || this.user[other] === this.user[use]) continue;
      if (separation.follows(other, use)) {
        if (this.ended[other]) time = Math.max(time, this.leaves[other]! + separation.exitGap(gap));
        else if (gap > 0 || this.entered[other] !== this.entered[use]) return this.blockedBy(other);
      }
      if ((cover += this.cover(other, use)) >= FULL_COVER) break;
    }
    return time;
  }

  /** The soonest that a run could arrive, behind the last train on its track and the one on its platform. */
  soonestArrival(run: Step, vehicle: number, departure: Seconds): Seconds {
    const { separation } = this;
    const [track, platform] = [trackUse(run.id), platformUse(run.id)];
    let time = Math.max(soonestArrival(run, departure), run.earliestArrival);
    const berth = separation.resourceOf[platform]!;
    const leader = this.last[separation.resourceOf[track]!]!;
    if (leader !== NONE && separation.follows(leader, track) && separation.gap(leader, track) > 0) {
      if (this.user[leader] !== vehicle)
        time = Math.max(time, this.leaves[leader]! + separation.exitGap(separation.gap(leader, track)));
      const itsPlatform = platformUse(stepOf(leader));
      if (berth !== NONE && separation.resourceOf[itsPlatform] === berth) {
        if (this.user[leader] !== vehicle) time = Math.max(time, this.clearOf(itsPlatform, platform, NONE));
      }
    }
    const occupant = berth === NONE ? NONE : this.last[berth]!;
    return occupant === NONE ? time : Math.max(time, this.clearOf(occupant, platform, vehicle));
  }

  private clearOf(first: number, second: number, vehicle: number): Seconds {
    const gap = this.separation.gap(first, second);
    return gap > 0 && this.user[first] !== vehicle ? this.leaves[first]! + gap : 0;
  }

  private cover(first: number, second: number): number {
    return stepOf(first) >= this.traffic.vehicles ? this.separation.cover(first, second) : 0;
  }

  private blockedBy(use: number): null {
    this.blocker = this.user[use]!;
    return null;
  }
}
