import type { SectionIndex, Stopping } from '../../railway/network.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { leastEmptyRun, leastRunWith } from '../../railway/timetable/stopping.ts';
import type { Allowances } from './allowances.ts';
import { randomFor, vary } from './noise.ts';
import { callBefore, callKey, callOf, continues, type Step, type Train, type TripCall } from './train.ts';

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

  /** As timetabled, but for the stops that are skipped or added. */
  usualRun(step: Step, stopping: Stopping): Seconds {
    const least = this.leastRun(step, stopping);
    if (!step.serves) return least;
    const { arrival, leastRun } = callOf(step.serves);
    return least + arrival - callOf(callBefore(step.serves)).departure - leastRun;
  }

  /** A driver aims for the timetable, or for a plan that is earlier, and makes up lateness as far as the run allows. */
  runTime(train: Train, step: Step, now: Instant): Seconds {
    const usual = this.usualRun(step, train.stopping);
    if (!step.serves) return vary(usual, RUN_NOISE, randomFor(this.seed, `run ${train.id} ${step.track}`));
    const arrival = Math.min(step.arrival, callOf(step.serves).arrival);
    const aim = Math.max(this.leastRun(step, train.stopping), Math.min(usual, arrival - now));
    return vary(aim, RUN_NOISE, randomFor(this.seed, `run ${callKey(step.serves)}`));
  }

  /** When a train that has arrived can go into the stabling. */
  emptiedAt({ last, since }: Train): Instant {
    const serves = last?.serves;
    return since + this.emptying(serves ?? null);
  }

  /** The least time from the arrival of `last` to the departure of `next`. */
  stayTime(last: Step, next: Step): Seconds {
    const { network, rules } = this.railway;
    const { turning, changeTime = 0 } = network.places[last.to]!;
    if (!last.stables && continues(last, next)) return last.stops ? this.dwell(last.serves!) : 0;
    const excused = last.serves && next.serves && this.allowances.turnTime(last.serves.trip, next.serves.trip);
    if (last.stables || this.reverses(last, next)) return excused ?? turning?.time ?? rules.turnTime;
    if (next.serves) return excused ?? Math.max(changeTime, this.dwell(callBefore(next.serves)));
    return last.serves ? Math.max(changeTime, this.emptying(last.serves)) : 0;
  }

  private dwell(call: TripCall): Seconds {
    const { stops, leastDwell } = callOf(call);
    const least = stops ? leastDwell : this.railway.rules.leastDwell;
    return vary(least, DWELL_NOISE, randomFor(this.seed, `dwell ${callKey(call)}`));
  }

  private emptying(served: TripCall | null): Seconds {
    const endsShort = served && !served.trip.empty && served.call < served.trip.calls.length - 1;
    return endsShort ? this.railway.rules.emptyingTime : 0;
  }

  private leastRun(step: Step, stopping: Stopping): Seconds {
    const { tracks, sections } = this.railway.network;
    const track = tracks[step.track]!;
    if (step.serves) return leastRunWith(step.serves.trip, step.serves.call, track, stopping);
    return leastEmptyRun(track, step.from, stopping, sections[track.section]!.runTime);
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
