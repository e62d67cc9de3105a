import { existsSync } from 'node:fs';
import { appendFile, open, truncate, type FileHandle } from 'node:fs/promises';
import type { CloudEvent } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { linesOf, replaceDurably } from './files.ts';
import { checkHeader, decodeRecord, encodeRecord, HEADER, isRecord } from './record.ts';
import type { StoredEvent } from './stream.ts';

const INDEX_EVERY = 1024;

/** One topic: a file that only grows. */
export class LogFile {
  private readonly file: string;
  private readonly handle: FileHandle;
  private records = 0;
  private bytes = 0;
  /** The byte position of every `INDEX_EVERY`th record. */
  private readonly index: number[] = [];
  /** Once a write has failed so does every later one, since what reached the disk is unknown until reopening. */
  private writes = Promise.resolve();

  private constructor(file: string, handle: FileHandle) {
    this.file = file;
    this.handle = handle;
  }

  static async open(file: string): Promise<LogFile> {
    if (!existsSync(file)) await replaceDurably(file, HEADER);
    const log = new LogFile(file, await open(file, 'a'));
    try {
      await log.verify();
    } catch (error) {
      await log.close();
      throw error;
    }
    return log;
  }

  get end(): number {
    return this.records;
  }

  append(events: readonly CloudEvent[]): Promise<void> {
    this.writes = this.writes.then(() => this.write(events));
    return this.writes;
  }

  async *read(from: number): AsyncGenerator<StoredEvent> {
    const { end } = this;
    if (from >= end) return;
    const mark = Math.floor(from / INDEX_EVERY);
    let offset = mark * INDEX_EVERY;
    for await (const line of linesOf(this.file, this.index[mark])) {
      if (!isRecord(line, offset)) break;
      if (offset >= from) yield { offset, event: decodeRecord(line) };
      if (++offset === end) return;
    }
    throw this.damaged(offset);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.writes]);
    await this.handle.close();
  }

  private async write(events: readonly CloudEvent[]): Promise<void> {
    if (events.length === 0) return;
    const lines = events.map((event, n) => Buffer.from(encodeRecord(this.records + n, event)));
    await this.handle.appendFile(Buffer.concat(lines));
    await this.handle.datasync();
    for (const line of lines) this.count(line);
  }

  private count(record: Buffer): void {
    if (this.records++ % INDEX_EVERY === 0) this.index.push(this.bytes);
    this.bytes += record.length;
  }

  /** Only the last record can be half written, and nobody was told that it was stored. */
  private async verify(): Promise<void> {
    let torn: Buffer | null = null;
    for await (const line of linesOf(this.file)) {
      if (torn) throw this.damaged(this.records);
      if (this.bytes === 0) {
        checkHeader(line, this.file);
        this.bytes = line.length;
      } else if (isRecord(line, this.records)) this.count(line);
      else torn = line;
    }
    if (this.bytes === 0) throw new InputError('this log has been emptied', { file: this.file });
    if (torn) await this.cutOff(torn);
  }

  private async cutOff(torn: Buffer): Promise<void> {
    await appendFile(`${this.file}.torn`, torn);
    await truncate(this.file, this.bytes);
    await this.handle.datasync();
  }

  private damaged(offset: number): InputError {
    const cause = `record ${offset} is damaged or missing; restore the folder from a copy, or start a new one`;
    return new InputError(cause, { file: this.file, line: offset + 2 });
  }
}
