import { Intake, type Decision, type IntakeSettings } from '../connectors/intake/intake.ts';
import { REFUSALS_REMEMBERED } from '../connectors/intake/refusals.ts';
import type { Stream } from '../infra/stream/stream.ts';
import type { EventRejected, JournalEntry, PlanRequested, RawInput, TwinOutput } from '../railway/events.ts';
import type { Railway } from '../railway/railway.ts';
import { formatInstant, type Instant } from '../railway/time.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { USUAL_BRIEF } from '../twin/settings.ts';
import { Twin } from '../twin/twin.ts';
import { answer, type ReplanSettings, type Solver } from './loop/answer.ts';
import {
  loadCheckpoint,
  publishedSince,
  saveCheckpoint,
  subjectOf,
  type Checkpoint,
  type Subject,
  type Unanswered,
} from './loop/checkpoint.ts';
import { Outbox } from './loop/outbox.ts';

const BATCH = 2000;

export interface LoopSettings extends IntakeSettings {
  /** Null to watch only. */
  readonly replan: ReplanSettings | null;
  readonly twin?: Omit<ConstructorParameters<typeof Twin>[1], 'replan' | 'obeyed' | 'brief'>;
  /** Takes the place of the `Rescheduler`. */
  readonly solver?: Solver;
  /** Journal entries from one snapshot to the next. */
  readonly snapshotEvery?: number;
  /** Hears each output as it is made, which is before it is durable. */
  readonly onOutput?: (output: TwinOutput) => void;
}

/** The counts are of this run's input. The rest is of the whole journal. */
export interface RunReport extends Pick<ReturnType<Twin['report']>, 'incidents' | 'plans' | 'kpis' | 'stateHash'> {
  readonly accepted: number;
  readonly rejected: number;
  readonly repeated: number;
  /** `rejected`, by reason. */
  readonly refusals: Readonly<Record<string, number>>;
}

/** Intake → journal → twin → outputs, and requests → rescheduler → journal. Await each call before making the next. */
export class Loop {
  private readonly railway: Railway;
  private readonly stream: Stream;
  private readonly settings: LoopSettings;
  private readonly subject: Subject;
  private readonly intake: Intake;
  private readonly twin: Twin;
  private readonly outbox: Outbox;
  private solver: Solver | undefined;
  private unanswered: readonly Unanswered[];
  /** The journal offset of the next entry. */
  private offset: number;
  private snapshotOffset: number;
  private readonly counts = { accepted: 0, rejected: 0, repeated: 0 };
  private readonly refusals = new Map<string, number>();

  private constructor(railway: Railway, stream: Stream, settings: LoopSettings, subject: Subject, from?: Checkpoint) {
    this.railway = railway;
    this.stream = stream;
    this.settings = settings;
    this.subject = subject;
    this.intake = new Intake(railway, settings, from?.intake);
    const { replan, obeyed } = subject;
    const brief = settings.replan?.brief ?? USUAL_BRIEF;
    this.twin = new Twin(railway, { ...settings.twin, replan, obeyed, brief }, from?.twin);
    this.outbox = new Outbox(stream);
    this.solver = settings.solver;
    this.unanswered = from?.unanswered ?? [];
    this.offset = this.snapshotOffset = from?.ends.journal ?? 0;
  }

  /** Carries on from whatever the stream holds. The stream is the loop's to close from here on. */
  static async open(railway: Railway, stream: Stream, settings: LoopSettings): Promise<Loop> {
    let loop: Loop | undefined;
    try {
      const subject = subjectOf(railway, settings.replan);
      const checkpoint = await loadCheckpoint(stream, subject);
      loop = new Loop(railway, stream, settings, subject, checkpoint);
      await loop.recover(checkpoint);
      return loop;
    } catch (error) {
      await (loop ?? stream).close();
      throw error;
    }
  }

  offer(input: RawInput): Promise<void> {
    return this.carryOut(this.intake.offer(input));
  }

  receive(event: object): Promise<void> {
    return this.offer({ text: JSON.stringify(event), event });
  }

  /** Moves the clock, where the caller supplies it. */
  advance(until: Instant): Promise<void> {
    return this.carryOut(this.intake.advance(until));
  }

  /** Ends the input and makes everything durable. */
  async finish(): Promise<RunReport> {
    await this.carryOut(this.intake.end());
    await this.snapshot();
    const { incidents, plans, kpis, stateHash } = this.twin.report();
    return { ...this.counts, refusals: Object.fromEntries(this.refusals), incidents, plans, kpis, stateHash };
  }

  async close(): Promise<void> {
    try {
      await this.outbox.flush();
    } finally {
      await Promise.all([this.solver?.close(), this.stream.close()]);
    }
  }

  /** Results are in the journal, so nothing is solved again. */
  private async recover(checkpoint: Checkpoint | undefined): Promise<void> {
    const { stream, intake } = this;
    const published = await publishedSince(stream, checkpoint);
    const from = Math.min(this.offset, checkpoint?.intake.remembersFrom ?? 0);
    for await (const { offset, event } of stream.read('journal', from)) {
      const entry = event as JournalEntry;
      if (offset < this.offset) intake.remember(entry, offset);
      else
        for (const output of this.apply(entry))
          if (!published.has(`${output.topic} ${output.event.id}`)) this.publish(output);
    }
    const recent = Math.max(0, (await stream.end('rejected')) - REFUSALS_REMEMBERED);
    for await (const { event } of stream.read('rejected', recent)) intake.rememberRefusal(event.id);
    await this.answerRequests();
    await this.snapshot();
  }

  private async carryOut(decisions: Iterable<Decision>): Promise<void> {
    for (const decision of decisions) {
      this.act(decision);
      if (this.unanswered.length > 0) await this.answerRequests();
    }
    if (this.offset - this.snapshotOffset >= (this.settings.snapshotEvery ?? 50_000)) await this.snapshot();
    else if (this.outbox.size >= BATCH) await this.outbox.flush();
  }

  private act(decision: Decision): void {
    switch (decision.kind) {
      case 'repeat':
        this.counts.repeated++;
        return;
      case 'refused':
        return this.reject(decision.event);
      case 'tick':
        return this.journal(decision.entry).forEach((output) => this.publish(output));
      case 'accepted':
        return this.admit(decision.entry, decision.input);
    }
  }

  /** The twin may still refuse an event, knowing what intake does not. It never sees the text or where that came from. */
  private admit(entry: JournalEntry, { text, origin }: RawInput): void {
    const outputs = this.journal(entry);
    if (outputs.every(({ topic }) => topic !== 'rejected')) this.counts.accepted++;
    for (const output of outputs) {
      const event = output.event as EventRejected;
      if (output.topic === 'rejected') this.reject({ ...event, data: { ...event.data, ...origin, input: text } });
      else this.publish(output);
    }
  }

  private reject(event: EventRejected): void {
    this.counts.rejected++;
    this.refusals.set(event.data.reason, (this.refusals.get(event.data.reason) ?? 0) + 1);
    this.publish({ topic: 'rejected', event });
  }

  private async answerRequests(): Promise<void> {
    const { railway } = this;
    const settings = this.settings.replan;
    if (!settings) return;
    // A request that an answer gives rise to waits for the next entry, so that the clock always moves on.
    for (const { data } of this.unanswered.filter(({ askedAt }) => askedAt + settings.latency <= this.now)) {
      const solver = (this.solver ??= new Rescheduler());
      const entry = await answer(data, formatInstant(this.now, railway.timeZone), { railway, solver, settings });
      for (const output of this.journal(entry)) this.publish(output);
    }
  }

  private journal(entry: JournalEntry): TwinOutput[] {
    // Applied first: an entry that the twin cannot take would otherwise stop every later start too.
    const outputs = this.apply(entry);
    this.outbox.add('journal', entry);
    return outputs;
  }

  private apply(entry: JournalEntry): TwinOutput[] {
    const outputs = this.twin.apply(entry, this.offset);
    this.intake.remember(entry, this.offset++);
    if (entry.type === 'plan.solved' || entry.type === 'plan.failed') {
      this.unanswered = this.unanswered.filter(({ data }) => data.request !== entry.data.request);
    }
    for (const { topic, event } of outputs) {
      if (topic !== 'requests') continue;
      this.unanswered = [...this.unanswered, { data: (event as PlanRequested).data, askedAt: this.now }];
    }
    return outputs;
  }

  private publish(output: TwinOutput): void {
    this.outbox.add(output.topic, output.event);
    this.settings.onOutput?.(output);
  }

  private async snapshot(): Promise<void> {
    await this.outbox.flush();
    const { subject, unanswered } = this;
    const state = { subject, unanswered, twin: this.twin.snapshot(), intake: this.intake.snapshot() };
    await saveCheckpoint(this.stream, state, formatInstant(this.now, this.railway.timeZone));
    this.snapshotOffset = this.offset;
  }

  private get now(): Instant {
    return this.intake.clock ?? 0;
  }
}
