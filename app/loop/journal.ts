import { Intake, type Decision, type IntakeSettings } from '../../connectors/intake/intake.ts';
import { REFUSALS_REMEMBERED } from '../../connectors/intake/refusals.ts';
import type { RepeatsBlock } from '../../connectors/intake/repeats.ts';
import type { Stream } from '../../infra/stream/stream.ts';
import {
  ownEvent,
  type EventRejected,
  type JournalEntry,
  type PlanRequested,
  type RawInput,
  type TwinOutput,
} from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, type Instant } from '../../railway/time.ts';
import type { TwinSettings } from '../../twin/settings.ts';
import type { FeedHealth } from '../../twin/trains/feeds.ts';
import { Twin } from '../../twin/twin.ts';
import {
  loadCheckpoint,
  publishedSince,
  saveCheckpoint,
  twinSettingsOf,
  type Checkpoint,
  type Setup,
  type Subject,
  type Unanswered,
} from './checkpoint.ts';
import { Outbox } from './outbox.ts';

const MOST_SOURCES = 200;

/** A feed that has reported no train has only its refusals, which are those since the journal was opened. */
export interface FeedReport extends Partial<FeedHealth> {
  readonly source: string;
  readonly refusals: Readonly<Record<string, number>>;
}

export interface JournalSettings extends IntakeSettings {
  readonly subject: Subject;
  readonly twin: Partial<TwinSettings>;
  /** For a journal whose railway may change. */
  readonly railwayOf?: (setup: Setup) => Promise<Railway>;
  /** Sees what each new entry brings out, and may add attributes to it. */
  readonly trace?: (entry: JournalEntry, outputs: TwinOutput[], input?: RawInput) => TwinOutput[];
  /** Hears each output as it is made, which is before it is durable. */
  readonly onOutput?: (output: TwinOutput) => void;
}

/** A railway's journal, with the twin that it drives. Entries and outputs are durable only after `flush`. */
export class Journal {
  readonly twin: Twin;
  readonly intake: Intake;
  /** Of the input since it was opened. */
  readonly counts = { accepted: 0, rejected: 0, repeated: 0 };
  readonly refusals = new Map<string, number>();
  private readonly refusalsBySource = new Map<string, Map<string, number>>();
  unanswered: readonly Unanswered[];
  setup: Setup | undefined;
  /** That of the next entry. */
  offset: number;
  /** The entries before this offset are on the stream, with all that they brought out. */
  stored: number;
  private snapshotOffset: number;
  private readonly stream: Stream;
  private readonly settings: JournalSettings;
  private readonly outbox: Outbox;

  private constructor(railway: Railway, stream: Stream, settings: JournalSettings, from?: Checkpoint) {
    this.stream = stream;
    this.settings = settings;
    this.setup = from?.setup;
    this.intake = new Intake(railway, settings, from?.intake);
    this.twin = new Twin(railway, this.twinSettings(), from?.twin);
    this.outbox = new Outbox(stream);
    this.unanswered = from?.unanswered ?? [];
    this.offset = this.stored = this.snapshotOffset = from?.ends.journal ?? 0;
  }

  /** Carries on from whatever the stream holds, and gives the checkpoint that it began from. */
  static async open(
    railway: Railway,
    stream: Stream,
    settings: JournalSettings,
  ): Promise<[Journal, Checkpoint | undefined]> {
    const checkpoint = await loadCheckpoint(stream, settings.subject);
    const stored = checkpoint?.setup && (await settings.railwayOf?.(checkpoint.setup));
    const journal = new Journal(stored ?? railway, stream, settings, checkpoint);
    if (checkpoint) await journal.recallRepeats(checkpoint);
    await journal.recover(checkpoint);
    return [journal, checkpoint];
  }

  get railway(): Railway {
    return this.intake.railway;
  }

  get now(): Instant {
    return this.intake.clock ?? 0;
  }

  get time(): string {
    // A clock that has not started must still give a time that can be read, in any zone.
    return formatInstant(Math.max(this.now, 24 * 3600), this.railway.timeZone);
  }

  get unflushed(): number {
    return this.outbox.size;
  }

  get sinceSnapshot(): number {
    return this.offset - this.snapshotOffset;
  }

  feeds(): FeedReport[] {
    const health = new Map(this.twin.feeds().map((feed) => [feed.source, feed]));
    return [...new Set([...health.keys(), ...this.refusalsBySource.keys()])].filter(Boolean).map((source) => ({
      source,
      ...health.get(source),
      refusals: Object.fromEntries(this.refusalsBySource.get(source) ?? []),
    }));
  }

  act(decision: Decision): void {
    switch (decision.kind) {
      case 'repeat':
        this.counts.repeated++;
        return;
      case 'refused':
        return this.reject(decision.event);
      case 'tick':
        return this.enter(decision.entry);
      case 'accepted':
        return this.admit(decision.entry, decision.input);
    }
  }

  /** For an entry of Turnback's own, which does not pass through intake. */
  enter(entry: JournalEntry): void {
    for (const output of this.write(entry)) this.publish(output);
  }

  async configure(setup: Setup): Promise<void> {
    await this.takeUp(setup);
    this.enter(ownEvent('twin.configured', `setup-${this.offset}`, this.time, setup));
  }

  async flush(): Promise<void> {
    const { offset } = this;
    await this.outbox.flush();
    this.stored = offset;
  }

  /** Only between inputs: in the middle of one, it is neither in the journal nor waiting. */
  async snapshot(place?: object): Promise<void> {
    const { stream, intake, unanswered, setup, time } = this;
    const offset = await stream.end('repeats');
    const block = intake.repeats.seal(offset);
    if (block) this.outbox.add('repeats', ownEvent('repeats.sealed', `repeats-${offset}`, time, block));
    await this.flush();
    const state = { twin: this.twin.snapshot(), intake: intake.snapshot(), unanswered, setup, place };
    await saveCheckpoint(stream, { subject: this.settings.subject, ...state }, time);
    this.snapshotOffset = this.offset;
    if (intake.repeats.from !== null) await stream.trim('repeats', intake.repeats.from);
  }

  private async recallRepeats({ intake: { repeatsFrom, remembersFrom }, ends }: Checkpoint): Promise<void> {
    const { stream, intake } = this;
    for await (const { offset, event } of stream.read('repeats', repeatsFrom ?? ends.repeats)) {
      if (offset < ends.repeats) intake.repeats.load(event.data as RepeatsBlock, offset);
    }
    if (remembersFrom === undefined) return;
    for await (const { offset, event } of stream.read('journal', remembersFrom)) {
      if (offset < ends.journal) intake.remember(event as JournalEntry);
    }
  }

  /** Results are in the journal, so nothing is solved again. */
  private async recover(checkpoint: Checkpoint | undefined): Promise<void> {
    const { stream, intake } = this;
    const published = await publishedSince(stream, checkpoint);
    for await (const { offset, event } of stream.read('journal', this.offset)) {
      if (offset !== this.offset) {
        throw new InputError(`the journal now begins at entry ${offset}, and no snapshot stands for those before it`);
      }
      if (event.type === 'twin.configured') await this.takeUp(event.data as Setup);
      for (const output of this.apply(event as JournalEntry)) {
        if (!published.has(`${output.topic} ${output.event.id}`)) this.publish(output);
      }
    }
    if (this.unflushed === 0) this.stored = this.offset;
    // A writer that keeps its place reads again only what came after the checkpoint. A recording is read from its start.
    const recent = checkpoint?.place ? checkpoint.ends.rejected : (await stream.end('rejected')) - REFUSALS_REMEMBERED;
    for await (const { event } of stream.read('rejected', Math.max(0, recent))) intake.rememberRefusal(event.id);
  }

  private async takeUp(setup: Setup): Promise<void> {
    if (!this.settings.railwayOf)
      throw new InputError('the stored journal was written by serve; use another data folder');
    this.intake.railway = await this.settings.railwayOf(setup);
    this.setup = setup;
    this.twin.reconfigure(this.railway, this.twinSettings());
  }

  private twinSettings(): Partial<TwinSettings> {
    return { ...this.settings.twin, ...twinSettingsOf(this.setup) };
  }

  /** The twin may still refuse an event, knowing what intake does not. It never sees the text or where that came from. */
  private admit(entry: JournalEntry, input: RawInput): void {
    const outputs = this.write(entry, input);
    if (outputs.every(({ topic }) => topic !== 'rejected')) this.counts.accepted++;
    for (const output of outputs) {
      const event = output.event as EventRejected;
      if (output.topic !== 'rejected') this.publish(output);
      else this.reject({ ...event, data: { ...event.data, ...input.origin, input: input.text } });
    }
  }

  private reject(event: EventRejected): void {
    this.counts.rejected++;
    this.refusals.set(event.data.reason, (this.refusals.get(event.data.reason) ?? 0) + 1);
    const { source = '', reason } = event.data;
    const own = this.refusalsBySource.get(source) ?? new Map<string, number>();
    if (this.refusalsBySource.size < MOST_SOURCES) this.refusalsBySource.set(source, own);
    own.set(reason, (own.get(reason) ?? 0) + 1);
    this.publish({ topic: 'rejected', event });
  }

  private write(entry: JournalEntry, input?: RawInput): TwinOutput[] {
    // Applied first: an entry that the twin cannot take would otherwise stop every later start too.
    const outputs = this.apply(entry);
    this.outbox.add('journal', entry);
    return this.settings.trace?.(entry, outputs, input) ?? outputs;
  }

  private apply(entry: JournalEntry): TwinOutput[] {
    const outputs = this.twin.apply(entry, this.offset++);
    this.intake.remember(entry);
    for (const { topic, event } of outputs) {
      if (topic === 'requests') this.unanswered = [{ data: (event as PlanRequested).data, askedAt: this.now }];
    }
    if (this.unanswered.length > 0) {
      this.unanswered = this.unanswered.filter(({ data }) => data.request === this.twin.pendingRequest);
    }
    return outputs;
  }

  private publish(output: TwinOutput): void {
    this.outbox.add(output.topic, output.event);
    this.settings.onOutput?.(output);
  }
}
