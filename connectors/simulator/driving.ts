import type { SectionIndex } from '../../railway/network.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Allowances } from './allowances.ts';
import { randomFor, vary } from './noise.ts';
import { callBefore, callKey, callOf, continues, type Step, type Train } from './train.ts';

/** The most that a time varies by, as a share of itself. Both are assumed. */
const RUN_NOISE = 0.04;
const DWELL_NOISE = 0.2;

/** How long a train takes over a run, a stop or a turn when nothing is in its way. */
export class Driving {
  private readonly railway: Railway;
  private readonly allowances: Allowances;
  private readonly seed: number;

  constructor(railway: Railway, allowances: Allowances, seed: number) {
    this.railway = railway;
    this.allowances = allowances;
    this.seed = seed;
  }

  usualRun(step: Step): Seconds {
    if (!step.serves) return this.railway.network.sections[this.sectionOf(step)]!.runTime;
    return callOf(step.serves).arrival - callOf(callBefore(step.serves)).departure;
  }

  /** A driver aims for the timetable, and makes up lateness as far as the run allows. */
  runTime(train: Train, step: Step, now: Instant): Seconds {
    const usual = this.usualRun(step);
    if (!step.serves) return vary(usual, RUN_NOISE, randomFor(this.seed, `run ${train.id} ${step.track}`));
    const { arrival, leastRun } = callOf(step.serves);
    const aim = Math.max(leastRun, Math.min(usual, arrival - now));
    return vary(aim, RUN_NOISE, randomFor(this.seed, `run ${callKey(step.serves)}`));
  }

  /** When a train that has arrived can go into the stabling. */
  emptiedAt({ last, since }: Train): Instant {
    const serves = last?.serves;
    return since + (serves && serves.call < serves.trip.calls.length - 1 ? this.railway.rules.emptyingTime : 0);
  }

  /** The least time from the arrival of `last` to the departure of `next`. */
  stayTime(last: Step, next: Step): Seconds {
    if (last.stables || (!continues(last, next) && this.reverses(last, next))) {
      const excused = last.serves && next.serves && this.allowances.turnTime(last.serves.trip, next.serves.trip);
      return excused ?? this.railway.network.places[last.to]!.turning?.time ?? this.railway.rules.turnTime;
    }
    if (!next.serves) return 0;
    const call = callBefore(next.serves);
    return vary(callOf(call).leastDwell, DWELL_NOISE, randomFor(this.seed, `dwell ${callKey(call)}`));
  }

  private reverses(last: Step, next: Step): boolean {
    const { platforms, tracks } = this.railway.network;
    const sections = [this.sectionOf(last), this.sectionOf(next)];
    if (last.platform === null) return sections[0] === sections[1];
    return platforms[last.platform]!.ends.some((end) =>
      sections.every((section) => end.some((track) => tracks[track]!.section === section)),
    );
  }

  private sectionOf(step: Step): SectionIndex {
    return this.railway.network.tracks[step.track]!.section;
  }
}
