import { existsSync } from 'node:fs';
import { appendFile, open, truncate, type FileHandle } from 'node:fs/promises';
import type { CloudEvent } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { linesOf, replaceDurably } from './files.ts';
import { checkHeader, decodeRecord, encodeRecord, HEADER, isRecord } from './record.ts';
import type { StoredEvent } from './stream.ts';

const MARK_EVERY_BYTES = 32 * 1024;

interface Mark {
  readonly offset: number;
  readonly byte: number;
}

/** The part of a topic that is being written: a file that only grows. Await each append before making the next. */
export class LogFile {
  end: number;
  bytes = 0;
  private readonly file: string;
  private readonly first: number;
  private readonly handle: FileHandle;
  private readonly marks: Mark[] = [];
  /** A write has failed, and may have left part of itself. */
  private isRagged = false;

  private constructor(file: string, first: number, handle: FileHandle) {
    this.file = file;
    this.end = this.first = first;
    this.handle = handle;
  }

  static async open(file: string, first: number): Promise<LogFile> {
    if (!existsSync(file)) await replaceDurably(file, HEADER);
    const log = new LogFile(file, first, await open(file, 'a'));
    try {
      await log.verify();
    } catch (error) {
      await log.close();
      throw error;
    }
    return log;
  }

  async append(events: readonly CloudEvent[]): Promise<void> {
    const lines = events.map((event, n) => Buffer.from(encodeRecord(this.end + n, event)));
    if (this.isRagged) await this.cutBack();
    try {
      await this.handle.appendFile(Buffer.concat(lines));
      await this.handle.datasync();
    } catch (error) {
      this.isRagged = true;
      await this.cutBack().catch(() => undefined);
      throw error;
    }
    for (const line of lines) this.count(line);
  }

  read(from: number, until: number): AsyncGenerator<StoredEvent> {
    const mark = this.marks.findLast(({ offset }) => offset <= from);
    return readLogFile(this.file, { first: this.first, from, until }, mark);
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private count(record: Buffer): void {
    const sinceMark = this.bytes - (this.marks.at(-1)?.byte ?? 0);
    if (sinceMark >= MARK_EVERY_BYTES) this.marks.push({ offset: this.end, byte: this.bytes });
    this.end++;
    this.bytes += record.length;
  }

  /** Only the last record can be half written, and nobody was told that it was stored. */
  private async verify(): Promise<void> {
    let torn: Buffer | null = null;
    for await (const line of linesOf(this.file)) {
      if (torn) throw damaged(this.file, this.first, this.end);
      if (this.bytes === 0) {
        checkHeader(line, this.file);
        this.bytes = line.length;
      } else if (isRecord(line, this.end)) this.count(line);
      else torn = line;
    }
    if (this.bytes === 0) throw new InputError('this log has been emptied', { file: this.file });
    if (!torn) return;
    // A full disk, which may be what tore it, must not keep the log shut.
    await appendFile(`${this.file}.torn`, torn).catch(() => undefined);
    await this.cutBack();
  }

  private async cutBack(): Promise<void> {
    await truncate(this.file, this.bytes);
    await this.handle.datasync();
    this.isRagged = false;
  }
}

/** Some of the records of a file whose own begin at `first`. */
export async function* readLogFile(
  file: string,
  { first, from, until }: { first: number; from: number; until: number },
  mark: Mark = { offset: first - 1, byte: 0 },
): AsyncGenerator<StoredEvent> {
  let { offset } = mark;
  for await (const line of linesOf(file, mark.byte)) {
    if (offset < first) checkHeader(line, file);
    else if (offset >= from) {
      if (!isRecord(line, offset)) break;
      yield { offset, event: decodeRecord(line) };
    }
    if (++offset === until) return;
  }
  throw damaged(file, first, offset);
}

function damaged(file: string, first: number, offset: number): InputError {
  const cause = `record ${offset} is damaged or missing; restore the folder from a copy, or start a new one`;
  return new InputError(cause, { file, line: offset - first + 2 });
}
