import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { TOPICS, type CloudEvent, type Topic } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { replaceDurably } from './files.ts';
import { lockFolder } from './lock.ts';
import { LogFile } from './log-file.ts';
import { checkHeader, decodeRecord, encodeRecord, HEADER, isRecord } from './record.ts';
import { DEFAULT_PREFIX, type StoredEvent, type Stream } from './stream.ts';

/** The stream that needs no set-up: a folder with one log file for each topic. */
export class EmbeddedStream implements Stream {
  private readonly logs = new Map<Topic, LogFile>();
  private readonly snapshotFile: string;
  private unlock: (() => void) | null;

  private constructor(snapshotFile: string, unlock: () => void) {
    this.snapshotFile = snapshotFile;
    this.unlock = unlock;
  }

  static async open(folder: string, prefix = DEFAULT_PREFIX): Promise<EmbeddedStream> {
    if (!/^\w[\w.-]{0,199}$/.test(prefix)) {
      throw new InputError(`"${prefix}" cannot be a topic prefix; use letters, digits, dots, dashes and underscores`);
    }
    const stream = new EmbeddedStream(join(folder, `${prefix}.snapshot`), await claim(folder));
    try {
      for (const topic of TOPICS) stream.logs.set(topic, await LogFile.open(join(folder, `${prefix}.${topic}.log`)));
    } catch (error) {
      await stream.close();
      throw error;
    }
    return stream;
  }

  append(topic: Topic, events: readonly CloudEvent[]): Promise<void> {
    return this.logs.get(topic)!.append(events);
  }

  end(topic: Topic): Promise<number> {
    return Promise.resolve(this.logs.get(topic)!.end);
  }

  read(topic: Topic, from = 0): AsyncIterable<StoredEvent> {
    return this.logs.get(topic)!.read(from);
  }

  saveSnapshot(snapshot: CloudEvent): Promise<void> {
    return replaceDurably(this.snapshotFile, HEADER + encodeRecord(0, snapshot));
  }

  async latestSnapshot(): Promise<CloudEvent | null> {
    const file = this.snapshotFile;
    if (!existsSync(file)) return null;
    const bytes = await readFile(file);
    checkHeader(bytes, file);
    const record = bytes.subarray(bytes.indexOf('\n') + 1);
    if (isRecord(record, 0)) return decodeRecord(record);
    throw new InputError('the snapshot is damaged; delete it, and the twin is rebuilt from its journal', { file });
  }

  async close(): Promise<void> {
    await Promise.all([...this.logs.values()].map((log) => log.close()));
    this.unlock?.();
    this.unlock = null;
  }
}

async function claim(folder: string): Promise<() => void> {
  try {
    await mkdir(folder, { recursive: true });
    return lockFolder(folder);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EEXIST' ? 'it is a file, not a folder' : message;
    throw new InputError(`cannot keep the log here: ${cause}`, { file: folder });
  }
}
