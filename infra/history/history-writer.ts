import { setImmediate } from 'node:timers/promises';
import { groupBy } from '../../railway/collections.ts';
import type { ServiceDate } from '../../railway/time.ts';
import type { StreamView } from '../stream/stream.ts';
import { rowsOf, type Database } from './database.ts';
import { rollUp } from './roll-up.ts';
import { KEPT_TOPICS, rowsFrom, type KeptTopic, type Origin, type Row } from './rows.ts';

/** Of one topic, in one round. Plans and refusals can be of megabytes each. */
const MOST = { rows: 20_000, characters: 2 ** 23 };
/** A twin on the same thread waits for no more events than this to be read. */
const AT_A_STRETCH = 250;

export type Offsets = Record<KeptTopic, number>;

export interface Round {
  /** How many events are still to be copied. */
  readonly behind: number;
  /** Those that had been trimmed from the log before they could be. */
  readonly missed: number;
  readonly hasIncidents: boolean;
}

/** Copies a railway's stream into history. After a crash it copies some of it again, which changes nothing. */
export class HistoryWriter {
  /** Up to here, history is complete. */
  saved: Offsets;
  private readonly copied: Offsets;
  private readonly changedDays = new Set<ServiceDate>();
  private readonly database: Database;
  private readonly view: StreamView;
  private readonly origin: Origin;

  private constructor(database: Database, view: StreamView, origin: Origin, offsets: Offsets) {
    this.database = database;
    this.view = view;
    this.origin = origin;
    this.saved = offsets;
    this.copied = { ...offsets };
  }

  static async open(database: Database, view: StreamView, origin: Origin): Promise<HistoryWriter> {
    const [progress] = await rowsOf<{ offsets: Partial<Offsets> }>(
      database,
      'SELECT offsets FROM progress_rows FINAL WHERE railway = {railway:String} AND log = {log:String}',
      { railway: origin.railway, log: origin.log },
    );
    const offsets = {} as Offsets;
    for (const topic of KEPT_TOPICS) {
      const offset = progress?.offsets[topic] ?? 0;
      // A log that is shorter than it was has been made again.
      offsets[topic] = offset <= (await view.end(topic)) ? offset : 0;
    }
    return new HistoryWriter(database, view, origin, offsets);
  }

  /** Copies the next part of each topic. Await it, and `save`, before calling either again. */
  async copy(): Promise<Round> {
    let [behind, missed, hasIncidents] = [0, 0, false];
    for (const topic of KEPT_TOPICS) {
      const end = await this.view.end(topic);
      if (end === this.copied[topic]) continue;
      const { rows, next, passed } = await this.readOn(topic);
      for (const [table, some] of groupBy(rows, ({ table }) => table)) {
        await this.database.insert(
          table,
          some.map(({ values }) => values),
        );
        hasIncidents ||= table === 'incident_rows';
      }
      for (const day of rows.flatMap(({ days = [] }) => days)) this.changedDays.add(day);
      this.copied[topic] = next;
      behind += Math.max(0, end - next);
      missed += passed;
    }
    return { behind, missed, hasIncidents };
  }

  /** Brings the figures of the days up to what has been copied, and notes how far that is. */
  async save(): Promise<void> {
    const { database, copied, origin } = this;
    if (KEPT_TOPICS.every((topic) => copied[topic] === this.saved[topic])) return;
    for (const day of this.changedDays) {
      await rollUp(database, origin.railway, day);
      this.changedDays.delete(day);
    }
    const { railway, mode, log, timeZone: time_zone } = origin;
    await database.insert('progress_rows', [{ railway, mode, log, time_zone, offsets: copied, version: 0 }]);
    this.saved = { ...copied };
  }

  async catchUp(): Promise<void> {
    while ((await this.copy()).behind > 0);
    await this.save();
  }

  private async readOn(topic: KeptTopic): Promise<{ rows: Row[]; next: number; passed: number }> {
    const rows: Row[] = [];
    let [next, passed, characters] = [this.copied[topic], 0, 0];
    for await (const stored of this.view.read(topic, next)) {
      const more = rowsFrom(topic, stored, this.origin);
      rows.push(...more);
      passed += stored.offset - next;
      next = stored.offset + 1;
      for (const value of more.flatMap(({ values }): unknown[] => Object.values(values))) {
        if (typeof value === 'string') characters += value.length;
      }
      if (rows.length >= MOST.rows || characters >= MOST.characters) break;
      if (next % AT_A_STRETCH === 0) await setImmediate();
    }
    return { rows, next, passed };
  }
}
