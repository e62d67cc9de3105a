import { pause } from '../../connectors/transports/pause.ts';
import { NoHistory, type Database } from '../../infra/history/database.ts';
import { HistoryWriter } from '../../infra/history/history-writer.ts';
import { openHistory } from '../../infra/history/open-history.ts';
import { learnedSpreads } from '../../infra/history/past-incidents.ts';
import { setRetention } from '../../infra/history/retention.ts';
import { Turns } from '../../infra/stream/turns.ts';
import { ownEvent } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { editionAt } from './editions.ts';
import type { Task } from './parts.ts';
import { shareOut } from './share-out.ts';
import type { Workplace } from './workplace.ts';

/** ClickHouse wants few inserts, and large. */
const COPY_EVERY_MS = 2000;
const SAVE_EVERY_MS = 15_000;
const LAST_ROUNDS_MS = 5000;

/** The history writer's role, for all of this process's railways. Nothing else waits for it. */
export function keepHistory(workplace: Workplace): Task {
  return async (stop, working) => {
    const { config, hub, log } = workplace;
    const copiers = new Set<Copier>();
    const freshen = (): Promise<void> => Promise.allSettled([...copiers].map((each) => each.round(true))).then();
    let database: Database;
    try {
      database = await openHistory(config.history, freshen);
    } catch (error) {
      if (!(error instanceof NoHistory)) throw error;
      if (config.roles.length === 1) throw new InputError(error.message);
      workplace.database = error;
      return log.warn(error.message);
    }
    const copy = async (number: number, own: AbortSignal): Promise<void> => {
      const copier = new Copier(workplace, database, number);
      copiers.add(copier);
      try {
        while (!own.aborted) if ((await copier.round(false)) === 0) await pause(COPY_EVERY_MS, own);
        for (const until = Date.now() + LAST_ROUNDS_MS; (await copier.round(true)) > 0 && Date.now() < until;);
      } finally {
        copiers.delete(copier);
        workplace.history.delete(number);
      }
    };
    try {
      await setRetention(database, config.history.keepDays);
      workplace.database = database;
      const isSound = (): boolean => [...copiers].every(({ hasRun }) => hasRun);
      await shareOut(hub, 'history', copy, { stop, working: () => isSound() && working() });
    } finally {
      workplace.database = undefined;
      await database.close();
    }
  };
}

class Copier {
  hasRun = false;
  private readonly workplace: Workplace;
  private readonly database: Database;
  private readonly number: number;
  private readonly railway: string;
  private readonly turns = new Turns();
  private writer: HistoryWriter | undefined;
  private savedAt = 0;
  private hasNews = true;
  private taught: string | undefined;

  constructor(workplace: Workplace, database: Database, number: number) {
    this.workplace = workplace;
    this.database = database;
    this.number = number;
    this.railway = workplace.railways[number]!.name;
  }

  /** Gives how many events it is still behind. */
  round(mustSave: boolean): Promise<number> {
    const { workplace, number, railway } = this;
    return this.turns.take(async () => {
      const writer = (this.writer ??= await this.open());
      const { behind = 0, missed = 0, hasIncidents = false } = (await writer?.copy()) ?? {};
      workplace.instruments.missed.add(missed, { railway });
      if (missed > 0) workplace.log.error({ railway, missed }, 'The log was trimmed before history had copied it');
      this.hasNews ||= hasIncidents;
      if (writer && (mustSave || Date.now() - this.savedAt >= SAVE_EVERY_MS)) {
        await writer.save();
        if (this.hasNews) await this.teach();
        this.savedAt = Date.now();
      }
      if (writer) workplace.history.set(number, { saved: writer.saved, behind });
      this.hasRun = true;
      return behind;
    });
  }

  /** Not before the twin has begun. */
  private async open(): Promise<HistoryWriter | undefined> {
    const view = this.workplace.hub.view(this.number);
    if ((await view.end('editions')) === 0) return undefined;
    const { id, data } = await editionAt(view, 0);
    const mode = data.clock === 'wall' ? 'live' : 'replayed';
    return HistoryWriter.open(this.database, view, {
      railway: this.railway,
      mode,
      isServed: true,
      log: id.slice(0, 8),
      timeZone: data.timeZone,
    });
  }

  /** By way of the journal, so that a replay needs no history. */
  private async teach(): Promise<void> {
    const spreads = await learnedSpreads(this.database, this.railway);
    if (JSON.stringify(spreads) !== this.taught) {
      const time = new Date().toISOString();
      const lesson = ownEvent('durations.learned', `durations-${time}`, time, spreads);
      await this.workplace.hub.post('answers', this.number, [{ text: JSON.stringify(lesson) }]);
    }
    [this.taught, this.hasNews] = [JSON.stringify(spreads), false];
  }
}
