import {
  clockTicked,
  DATA_SCHEMAS,
  type ClockTicked,
  type EventRejected,
  type JournalEntry,
  type RailwayEvent,
  type RawInput,
} from '../../railway/events.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatDuration, formatInstant, parseInstant, type Instant, type Seconds } from '../../railway/time.ts';
import { judgeTime, WITNESSES, type Verdict } from './outliers.ts';
import { isRefusal, readEvent, type Refusal, type Report } from './read-event.ts';
import { Refusals, rejectionOf } from './refusals.ts';
import { identityOf, MAX_AGE, Repeats } from './repeats.ts';
import { ticksUntil } from './ticks.ts';

/** How far a feed's clock may run ahead of the caller's. */
const MAX_SKEW: Seconds = 5 * 60;

export interface IntakeSettings {
  /**
   * What the ticks follow: the times of the events, as for a recording, or calls to `advance`. Given the wall clock,
   * they follow both, but never pass it, so that a backlog is taken at the times at which it happened.
   */
  readonly clock: 'events' | 'caller' | (() => Instant);
  readonly tick?: Seconds;
  /** Each event must then name its railway. */
  readonly oneOfSeveral?: boolean;
  /** The least number of events remembered in order to know their repeats. */
  readonly remembered?: number;
}

export type Decision =
  | { readonly kind: 'tick'; readonly entry: ClockTicked }
  | { readonly kind: 'accepted'; readonly entry: RailwayEvent; readonly input: RawInput }
  | { readonly kind: 'refused'; readonly event: EventRejected }
  | { readonly kind: 'repeat' };

/** Lazy: each is made only once the one before has been acted on. */
type Decisions = Generator<Decision, void, void>;

/** Where intake stands in its journal. */
export interface IntakeSnapshot {
  readonly clock: Instant | null;
  /** The first block of `repeats` that is still wanted, and the time up to which events have been forgotten. */
  readonly repeatsFrom?: number | null;
  readonly horizon?: Instant;
  /** To be offered again. */
  readonly waiting?: readonly RawInput[];
  /** Where there are no blocks: the offset from which `remember` must be shown the journal again. */
  readonly remembersFrom?: number;
}

interface Waiting extends Report {
  readonly identity: string;
}

/** Decides what enters the journal, and in which order. Its caller shows it each entry journalled, by `remember`. */
export class Intake {
  railway: Railway;
  readonly repeats: Repeats;
  private readonly followsEvents: boolean;
  private readonly wallClock: (() => Instant) | undefined;
  private readonly period: Seconds;
  private readonly oneOfSeveral: boolean;
  private readonly refusals = new Refusals();
  /** Reports wait here for their witnesses. */
  private readonly waiting: Waiting[] = [];
  /** It is about to be remembered, and need not be hashed again. */
  private decided: Waiting | undefined;
  private lastTick: Instant | null;
  private eventSinceTick = false;

  constructor(railway: Railway, settings: IntakeSettings, snapshot?: IntakeSnapshot) {
    this.railway = railway;
    this.followsEvents = settings.clock === 'events';
    this.wallClock = typeof settings.clock === 'function' ? settings.clock : undefined;
    this.period = settings.tick ?? 10;
    this.oneOfSeveral = settings.oneOfSeveral ?? false;
    this.repeats = new Repeats(settings.remembered ?? 250_000, snapshot?.horizon);
    this.lastTick = snapshot?.clock ?? null;
  }

  get clock(): Instant | null {
    return this.lastTick;
  }

  get undecided(): number {
    return this.waiting.length;
  }

  snapshot(): IntakeSnapshot {
    const { from: repeatsFrom, horizon } = this.repeats;
    return { clock: this.clock, repeatsFrom, horizon, waiting: this.waiting.map(({ input }) => input) };
  }

  remember(entry: JournalEntry): void {
    const time = parseInstant(entry.time, this.railway.timeZone);
    if (entry.type === 'clock.ticked') {
      this.lastTick = Math.max(time, this.lastTick ?? time);
      this.eventSinceTick = false;
      this.repeats.forgetOld(this.lastTick);
    } else if (DATA_SCHEMAS.has(entry.type)) {
      this.repeats.add(entry === this.decided?.event ? this.decided.identity : identityOf(entry), time);
      this.eventSinceTick = true;
    }
  }

  rememberRefusal(id: string): void {
    this.refusals.add(id);
  }

  *offer(input: RawInput): Decisions {
    if (this.refusals.has(input)) return yield { kind: 'repeat' };
    const report = readEvent(input, this.railway, this.oneOfSeveral);
    if (isRefusal(report)) return yield this.refuse(input, report);
    const identity = identityOf(report.event);
    const isWaiting = this.waiting.some((other) => other.identity === identity && other.time === report.time);
    if (isWaiting || this.repeats.has(identity)) return yield { kind: 'repeat' };
    this.waiting.push({ event: report.event, time: report.time, input, identity });
    if (!this.followsEvents || this.waiting.length > WITNESSES) yield* this.decideNext();
  }

  *advance(until: Instant): Decisions {
    for (const tick of ticksUntil(until, this.clock, this.period)) {
      yield { kind: 'tick', entry: clockTicked(formatInstant(tick, this.railway.timeZone)) };
    }
  }

  /** Nothing more is coming for now: decides on what is waiting. */
  *settle(): Decisions {
    while (this.waiting.length > 0) yield* this.decideNext();
  }

  /** No more is coming at all: ticks once more, so that the twin acts on the last of it. */
  *end(): Decisions {
    yield* this.settle();
    if (this.followsEvents && this.eventSinceTick) yield* this.advance(this.clock! + this.period);
  }

  private *decideNext(): Decisions {
    const { event, time, input, identity } = (this.decided = this.waiting.shift()!);
    if (this.repeats.has(identity) || this.refusals.has(input)) return yield { kind: 'repeat' };
    if (this.clock !== null && time < this.clock - MAX_AGE) {
      const hint = this.wallClock ? '; a recording needs --clock events' : '';
      const message = `${event.time} is more than ${formatDuration(MAX_AGE)} behind the clock${hint}`;
      return yield this.refuse(input, { reason: 'too-late', message });
    }
    if (time <= this.repeats.horizon) {
      const message = `too many events have come since ${event.time} to tell whether this is a repeat`;
      return yield this.refuse(input, { reason: 'too-late', message });
    }
    const verdict = this.judge(time);
    if ('doubt' in verdict) {
      const message = `${event.time} cannot be right: ${verdict.doubt}`;
      return yield this.refuse(input, { reason: 'implausible-time', message });
    }
    if (this.followsEvents || this.wallClock) yield* this.advance(verdict.reaches);
    yield { kind: 'accepted', entry: event, input };
  }

  private judge(time: Instant): Verdict {
    const { clock, waiting } = this;
    if (this.followsEvents)
      return judgeTime(
        time,
        clock,
        waiting.map((other) => other.time),
      );
    const now = this.wallClock?.() ?? clock ?? time;
    if (time - now > MAX_SKEW) return { doubt: `it is ${formatDuration(time - now)} ahead of the clock` };
    return { reaches: clock === null ? now : Math.min(time, now) };
  }

  private refuse(input: RawInput, refusal: Refusal): Decision {
    const time = formatInstant(this.clock ?? this.waiting[0]?.time ?? 0, this.railway.timeZone);
    const event = rejectionOf(input, refusal, time);
    this.refusals.add(event.id);
    return { kind: 'refused', event };
  }
}
