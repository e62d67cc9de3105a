import type { Decision, IntakeSettings } from '../connectors/intake/intake.ts';
import type { Stream } from '../infra/stream/stream.ts';
import type { RawInput } from '../railway/events.ts';
import type { Forecast } from '../railway/forecast.ts';
import type { Railway } from '../railway/railway.ts';
import type { Instant } from '../railway/time.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { USUAL_BRIEF } from '../twin/settings.ts';
import type { Twin } from '../twin/twin.ts';
import { answer, type ReplanSettings } from './loop/answer.ts';
import { subjectOf } from './loop/checkpoint.ts';
import { draftingWith, type Solver } from './loop/draft.ts';
import { Journal, type FeedReport, type JournalSettings } from './loop/journal.ts';

const BATCH = 2000;

export interface LoopSettings extends IntakeSettings, Pick<JournalSettings, 'onOutput'> {
  /** Null to watch only. */
  readonly replan: ReplanSettings | null;
  readonly twin?: Omit<ConstructorParameters<typeof Twin>[1], 'replan' | 'obeyed' | 'brief'>;
  /** Takes the place of the `Rescheduler`. */
  readonly solver?: Solver;
  /** Journal entries from one snapshot to the next. */
  readonly snapshotEvery?: number;
}

/** The counts are of this run's input. The rest is of the whole journal. */
export interface RunReport extends Pick<ReturnType<Twin['report']>, 'incidents' | 'plans' | 'kpis' | 'stateHash'> {
  readonly accepted: number;
  readonly rejected: number;
  readonly repeated: number;
  /** `rejected`, by reason. */
  readonly refusals: Readonly<Record<string, number>>;
  readonly feeds: readonly FeedReport[];
}

/** A journal whose requests are answered in line, by its own clock. Await each call before making the next. */
export class Loop {
  private readonly journal: Journal;
  private readonly stream: Stream;
  private readonly settings: LoopSettings;
  private solver: Solver | undefined;

  private constructor(journal: Journal, stream: Stream, settings: LoopSettings) {
    this.journal = journal;
    this.stream = stream;
    this.settings = settings;
    this.solver = settings.solver;
  }

  /** Carries on from whatever the stream holds. The stream is the loop's to close from here on. */
  static async open(railway: Railway, stream: Stream, settings: LoopSettings): Promise<Loop> {
    let loop: Loop | undefined;
    try {
      const subject = subjectOf(railway, settings.replan);
      const { replan, obeyed } = subject;
      const twin = { ...settings.twin, replan, obeyed, brief: settings.replan?.brief ?? USUAL_BRIEF };
      const [journal] = await Journal.open(railway, stream, { ...settings, subject, twin });
      loop = new Loop(journal, stream, settings);
      await loop.answerRequests();
      await journal.snapshot();
      return loop;
    } catch (error) {
      await (loop ?? stream).close();
      throw error;
    }
  }

  offer(input: RawInput): Promise<void> {
    return this.carryOut(this.journal.intake.offer(input));
  }

  receive(event: object): Promise<void> {
    return this.offer({ text: JSON.stringify(event), event });
  }

  /** Moves the clock, where the caller supplies it. */
  advance(until: Instant): Promise<void> {
    return this.carryOut(this.journal.intake.advance(until));
  }

  /** Ends the input and makes everything durable. */
  async finish(): Promise<RunReport> {
    const { journal } = this;
    await this.carryOut(journal.intake.end());
    await journal.snapshot();
    const { incidents, plans, kpis, stateHash } = journal.twin.report();
    return {
      ...journal.counts,
      refusals: Object.fromEntries(journal.refusals),
      feeds: journal.feeds(),
      incidents,
      plans,
      kpis,
      stateHash,
    };
  }

  forecast(): Forecast {
    return this.journal.twin.forecast();
  }

  async close(): Promise<void> {
    try {
      await this.journal.flush();
    } finally {
      await Promise.all([this.solver?.close(), this.stream.close()]);
    }
  }

  private async carryOut(decisions: Iterable<Decision>): Promise<void> {
    const { journal } = this;
    for (const decision of decisions) {
      journal.act(decision);
      if (journal.unanswered.length > 0) await this.answerRequests();
    }
    if (journal.sinceSnapshot >= (this.settings.snapshotEvery ?? 50_000)) await journal.snapshot();
    else if (journal.unflushed >= BATCH) await journal.flush();
  }

  private async answerRequests(): Promise<void> {
    const { journal } = this;
    if (!this.settings.replan) return;
    const { policy, work, seed, latency } = this.settings.replan;
    // A request that an answer gives rise to waits for the next entry, so that the clock always moves on.
    for (const { data } of journal.unanswered.filter(({ askedAt }) => askedAt + latency <= journal.now)) {
      const draft = draftingWith((this.solver ??= new Rescheduler()));
      const search = { policy, limit: { work }, seed, threads: 1 };
      journal.enter(await answer(data, journal.time, { railway: journal.railway, draft, search, latency }));
    }
  }
}
