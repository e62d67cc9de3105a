import type { Random } from '../../railway/random.ts';
import type { Seconds } from '../../railway/time.ts';
import { arrivalOf, departureOf, NONE, type Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Solution } from '../workbench.ts';
import type { Wait } from './waits.ts';

/** A wait this long is worth taking somewhere else. */
const LONG_WAIT = 120;

/** A new release time for one run. */
export interface Reorder {
  readonly run: number;
  readonly release: Seconds;
}

/** Draws changes to the order of trains, each made by keeping one train back. */
export class Reorderer {
  private readonly traffic: Traffic;
  private readonly random: Random;
  private readonly solution: Solution;
  private readonly waits: readonly Wait[];
  private readonly keptBack: number[] = [];

  constructor(traffic: Traffic, random: Random, solution: Solution, waits: readonly Wait[]) {
    this.traffic = traffic;
    this.random = random;
    this.solution = solution;
    this.waits = waits;
    solution.orders.release.forEach((release, run) => release > 0 && this.keptBack.push(run));
  }

  /** Null when the wait drawn has no remedy. */
  draw(): Reorder | null {
    const { random } = this;
    const kind = random.next();
    if (kind < 0.15 && this.keptBack.length > 0) return { run: random.pick(this.keptBack)!, release: 0 };
    const wait = random.pick(this.waits);
    if (!wait) return null;
    const move = kind < 0.4 && wait.lost >= LONG_WAIT ? this.waitEarlier(wait) : this.overtake(wait);
    // An empty run has no id of its own to be known by in the next solution.
    return move && move.run < this.traffic.steps.length ? move : null;
  }

  /** The train that waits goes ahead of its leader, from where their ways joined. */
  private overtake({ run, ready, leaders }: Wait): Reorder | null {
    const { steps, previous, times, stabled } = this.solution;
    let leader = this.random.pick(leaders);
    let follower = run;
    for (;;) {
      if (leader?.kind !== 'run' || follower.kind !== 'run') return null;
      const [itsLast, ownLast]: [Step, Step] = [steps[previous[leader.id]!]!, steps[previous[follower.id]!]!];
      const together = itsLast.platform !== null && itsLast.platform === ownLast.platform;
      if (!together || stabled[itsLast.id] || stabled[ownLast.id]) break;
      [leader, follower] = [itsLast, ownLast];
    }
    const leaves = follower === run ? ready : times[departureOf(follower.id)]!;
    const sameWay = leader.track === follower.track;
    let release = leaves + 1;
    if (!sameWay && leader.platform === follower.platform) release += follower.leastRun - leader.leastRun;
    else if (!sameWay && leader.platform === follower.fromPlatform) release -= leader.leastRun;
    else if (!sameWay) release += follower.leastRun;
    // The follower may be slowed by something other than this leader, so the margin varies.
    if (this.random.next() < 0.3) release += this.random.below(times[arrivalOf(run.id)]! - ready);
    return release > times[departureOf(leader.id)]! ? { run: leader.id, release } : null;
  }

  /** A train takes its wait some stations sooner, where it may be in nobody's way. */
  private waitEarlier({ run, lost }: Wait): Reorder | null {
    const { steps, previous, times } = this.solution;
    let earlier = run.id;
    for (let back = 1 + this.random.below(10); back > 0; back--) {
      const before = previous[earlier]!;
      if (before === NONE || steps[before]!.kind !== 'run') break;
      earlier = before;
    }
    return earlier === run.id ? null : { run: earlier, release: times[departureOf(earlier)]! + lost };
  }
}
