import { readdir, rm } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { CloudEvent } from '../../railway/events.ts';
import { LogFile, readLogFile } from './log-file.ts';
import type { StoredEvent } from './stream.ts';
import { Turns } from './turns.ts';

/** Only the last file is read on opening, and only whole files are trimmed. */
const FILE_BYTES = 8 * 2 ** 20;

/** One topic on disk: `name`, and then `name.000000123456` and so on, each named after its first offset. */
export class TopicLog {
  private readonly name: string;
  private readonly firsts: number[];
  private last: LogFile;
  private readonly writes = new Turns();

  private constructor(name: string, firsts: number[], last: LogFile) {
    this.name = name;
    this.firsts = firsts;
    this.last = last;
  }

  static async open(name: string): Promise<TopicLog> {
    const own = (await readdir(dirname(name))).filter((file) => file.startsWith(basename(name)));
    const endings = own.map((file) => file.slice(basename(name).length)).filter((end) => /^(\.\d{12})?$/.test(end));
    const firsts = endings.map((end) => Number(end.slice(1))).sort((a, b) => a - b);
    if (firsts.length === 0) firsts.push(0);
    return new TopicLog(name, firsts, await LogFile.open(fileOf(name, firsts.at(-1)!), firsts.at(-1)!));
  }

  get end(): number {
    return this.last.end;
  }

  append(events: readonly CloudEvent[]): Promise<void> {
    return this.writes.take(async () => {
      if (events.length === 0) return;
      if (this.last.bytes >= FILE_BYTES) await this.startFile();
      await this.last.append(events);
    });
  }

  async *read(from: number): AsyncGenerator<StoredEvent> {
    const { end } = this;
    for (let next = from; (next = Math.max(next, this.firsts[0]!)) < end;) {
      const at = this.firsts.findLastIndex((first) => first <= next);
      const [first, following] = [this.firsts[at]!, this.firsts[at + 1]];
      const until = Math.min(end, following ?? end);
      yield* following === undefined
        ? this.last.read(next, until)
        : readLogFile(fileOf(this.name, first), { first, from: next, until });
      next = until;
    }
  }

  async trim(before: number): Promise<void> {
    while (this.firsts.length > 1 && this.firsts[1]! <= Math.min(before, this.end - 1)) {
      await rm(fileOf(this.name, this.firsts.shift()!), { force: true });
    }
  }

  close(): Promise<void> {
    return this.writes.take(() => this.last.close());
  }

  private async startFile(): Promise<void> {
    const { last: full, end } = this;
    this.last = await LogFile.open(fileOf(this.name, end), end);
    this.firsts.push(end);
    await full.close();
  }
}

function fileOf(name: string, first: number): string {
  return first === 0 ? name : `${name}.${String(first).padStart(12, '0')}`;
}
