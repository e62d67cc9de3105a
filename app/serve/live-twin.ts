import { pause } from '../../connectors/transports/pause.ts';
import { MAILBOXES, type Mailbox, type Position } from '../../infra/stream/hub.ts';
import { endsOf, type Stream } from '../../infra/stream/stream.ts';
import { ownEvent, type RawInput } from '../../railway/events.ts';
import type { Forecast } from '../../railway/forecast.ts';
import type { Instant } from '../../railway/time.ts';
import { canonical } from '../../twin/snapshot.ts';
import { briefFrom } from '../loop/brief.ts';
import { servedSubject } from '../loop/checkpoint.ts';
import { Journal } from '../loop/journal.ts';
import type { Editions } from './editions.ts';
import { Inbox } from './inbox.ts';
import { isSnapshotDue } from './snapshot-pace.ts';
import { isMarkDue, trimLog, trimRefusals, type Mark } from './trim.ts';
import { TwinTraces } from './twin-traces.ts';
import { TwinWatch } from './twin-watch.ts';
import type { Workplace } from './workplace.ts';

const POLL_MS = 50;
/** A controller's action waits this long at the most. */
const ANSWERS_EVERY_MS = 200;
const FORECAST_EVERY_MS = 10_000;
/** With `--clock events`: how long the last reports wait for others to bear out their times, and the clock for a plan. */
const SETTLE_MS = 1000;
const HOLD_MS = 120_000;

/** Stored with each snapshot. What came after it is read again, and known for a repeat. */
interface Place extends Record<Mailbox, Position> {
  marks: readonly Mark[];
}

export const wallClock = (): Instant => Math.floor(Date.now() / 1000);

/** One railway's twin, from when this process takes it up until it stops or fails. */
export class LiveTwin {
  /** About how many events wait in the mailbox. */
  behind = 0;
  journal!: Journal;
  private readonly workplace: Workplace;
  private readonly number: number;
  private readonly editions: Editions;
  private readonly inbox: Inbox;
  private readonly stop: AbortSignal;
  private readonly watch: TwinWatch;
  private stream!: Stream;
  private place: Place = { events: {}, answers: {}, marks: [] };
  private configuredBy: unknown;
  private heldFor: string | undefined;
  private isCutShort = false;
  private lettersSinceSnapshot = 0;
  private snapshotTook = 0;
  private readonly at = { letter: 0, answers: 0, snapshot: 0, forecast: 0 };
  private forecastOffset = 0;
  private readonly draining: (() => void)[] = [];

  constructor(workplace: Workplace, number: number, inbox: Inbox, stop: AbortSignal) {
    this.workplace = workplace;
    this.number = number;
    this.editions = workplace.railways[number]!;
    this.inbox = inbox;
    this.stop = stop;
    this.watch = new TwinWatch(workplace, this.editions.name);
  }

  async run(working: () => void): Promise<void> {
    this.stream = await this.workplace.hub.open(this.number);
    try {
      const waiting = await this.recover();
      working();
      await this.takeAll(waiting);
      while (!this.stop.aborted) if (!(await this.turn())) await pause(POLL_MS, this.stop);
      // A snapshot in the middle of a delivery would forget which of its letters had been rejected.
      await (this.isCutShort ? this.flush() : this.snapshot());
    } finally {
      await this.stream.close();
    }
  }

  /** Resolves when all that has been posted so far is in the journal. */
  drain(): Promise<void> {
    return new Promise((resolve) => this.draining.push(resolve));
  }

  private get followsEvents(): boolean {
    return this.workplace.config.clock === 'events';
  }

  private async recover(): Promise<readonly RawInput[]> {
    const { editions, stream, workplace } = this;
    const traces = new TwinTraces(editions.name);
    const [journal, checkpoint] = await Journal.open(editions.own.railway, stream, {
      subject: servedSubject(editions.name, workplace.config.clock),
      clock: this.followsEvents ? 'events' : wallClock,
      oneOfSeveral: workplace.railways.length > 1,
      // An event that is more than a day old is refused, and need not be known for a repeat.
      remembered: 0,
      twin: {},
      railwayOf: (setup) => editions.railwayOf(stream, setup),
      trace: (entry, outputs, input) => traces.mark(entry, outputs, input),
      onOutput: (output) => this.watch.hear(output),
    });
    this.journal = journal;
    if (checkpoint?.place) this.place = checkpoint.place as Place;
    else await journal.snapshot(this.place);
    await this.configure();
    await this.flush();
    return checkpoint?.intake.waiting ?? [];
  }

  /** Says whether there is more to do at once. */
  private async turn(): Promise<boolean> {
    const { journal, workplace, place, at } = this;
    const draining = this.draining.length;
    if (this.configuredBy !== workplace.config) await this.configure();
    let isAnswered =
      (journal.unanswered.length > 0 || Date.now() - at.answers > ANSWERS_EVERY_MS) && (await this.takeAnswers());

    const askedAt = wallClock();
    const { letters, position, behind } = await workplace.hub.collect('events', this.number, place.events);
    this.behind = behind + letters.length;
    await this.takeAll(letters);
    if (this.isCutShort) return false;
    [place.events, this.behind] = [position, behind];
    if (letters.length > 0) at.letter = Date.now();
    if (behind === 0 && !this.followsEvents)
      await this.follow(this.inbox.carryOut(journal, journal.intake.advance(askedAt)));
    else if (behind === 0 && (draining > 0 || Date.now() - at.letter >= SETTLE_MS)) {
      await this.follow(this.inbox.carryOut(journal, journal.intake.settle()));
    }

    // Judging a plan is the slow part of a replay.
    isAnswered ||= this.heldFor !== undefined && journal.unanswered.length === 0;
    if (journal.unanswered.length === 0) this.heldFor = undefined;
    const since = Math.max(journal.sinceSnapshot, this.lettersSinceSnapshot);
    const isDue = isSnapshotDue(since, { ago: Date.now() - at.snapshot, took: this.snapshotTook });
    await (isAnswered || isDue ? this.snapshot() : this.flush());
    if (behind === 0) await this.publishForecast();
    if (behind === 0) for (const resolve of this.draining.splice(0, draining)) resolve();
    return behind > 0 || letters.length > 0;
  }

  private async configure(): Promise<void> {
    const { journal, editions, workplace } = this;
    const { config } = workplace;
    const { replan, obeyed, approval, approvalTime } = config.planning;
    const edition = await editions.publish(this.stream, config);
    if (edition.hash !== editions.own.hash) {
      workplace.log.warn(
        { railway: editions.name },
        "These files are older than the stream's railway; SIGHUP goes back to them",
      );
    }
    const setup = {
      ...edition,
      replan,
      obeyed,
      approval,
      approvalTime,
      brief: await briefFrom(config.planning.brief, editions.own.railway, 0),
    };
    if (canonical(setup) !== canonical(journal.setup ?? null)) {
      await journal.configure(setup);
      workplace.log.info({ railway: editions.name, ...edition }, 'The twin has taken up its railway and settings');
    }
    this.configuredBy = config;
  }

  private async takeAll(letters: readonly RawInput[]): Promise<void> {
    for (const letter of letters) {
      this.isCutShort = this.stop.aborted;
      if (this.isCutShort) return;
      await this.follow(this.inbox.offer(this.journal, letter));
      this.lettersSinceSnapshot++;
    }
  }

  /** A recording's clock would race past the moment that a plan is for, so it waits for the answer. */
  private async follow(steps: Iterator<void>): Promise<void> {
    while (!steps.next().done) {
      const request = this.journal.twin.pendingRequest;
      if (!this.followsEvents || request === undefined || request === this.heldFor) continue;
      this.heldFor = request;
      await this.flush();
      for (
        const until = Date.now() + HOLD_MS;
        Date.now() < until && !this.stop.aborted;
        await pause(POLL_MS, this.stop)
      ) {
        if (await this.takeAnswers()) await this.flush();
        if (this.journal.twin.pendingRequest !== request) break;
      }
    }
  }

  private async takeAnswers(): Promise<boolean> {
    const { letters, position } = await this.workplace.hub.collect('answers', this.number, this.place.answers);
    const taken = letters.filter((letter) => this.inbox.takeAnswer(this.journal, letter));
    [this.place.answers, this.at.answers] = [position, Date.now()];
    return taken.length > 0;
  }

  /** Only the latest is kept. It is no output of the journal, and a replay does not make it again. */
  private async publishForecast(): Promise<void> {
    const { journal, stream, at, workplace } = this;
    if (journal.now === 0 || journal.offset === this.forecastOffset || Date.now() - at.forecast < FORECAST_EVERY_MS)
      return;
    [this.forecastOffset, at.forecast] = [journal.offset, Date.now()];
    let forecast: Forecast;
    try {
      forecast = journal.twin.forecast();
    } catch (error) {
      return workplace.log.error({ railway: this.editions.name }, `No forecast: ${(error as Error).message}`);
    }
    await stream.append({
      forecasts: [ownEvent('forecast.made', `forecast-${journal.offset}`, journal.time, forecast)],
    });
  }

  private async flush(): Promise<void> {
    if (this.journal.unflushed > 0) await this.journal.flush();
    this.watch.report(this.journal);
  }

  private async snapshot(): Promise<void> {
    const { journal, stream, place, number } = this;
    const { hub, config, history } = this.workplace;
    await this.flush();
    const [began, isMarked] = [Date.now(), isMarkDue(place.marks, journal.now)];
    if (isMarked) place.marks = [...place.marks, { at: journal.now, ends: await endsOf(stream) }];
    await journal.snapshot(place);
    [this.at.snapshot, this.lettersSinceSnapshot] = [Date.now(), 0];
    await stream.trim('forecasts', (await stream.end('forecasts')) - 2);
    await trimRefusals(stream, history.get(number)?.saved);
    for (const mailbox of MAILBOXES) await hub.discard(mailbox, number, place[mailbox]);
    if (isMarked)
      place.marks = await trimLog(stream, place.marks, journal.now - config.stream.keep, history.get(number)?.saved);
    this.snapshotTook = Date.now() - began;
  }
}
