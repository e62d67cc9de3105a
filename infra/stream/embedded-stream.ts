import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { TOPICS, type CloudEvent, type Topic } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { replaceDurably } from './files.ts';
import { lockFolder } from './lock.ts';
import { checkHeader, decodeRecord, encodeRecord, HEADER, isRecord } from './record.ts';
import { checkPrefix, DEFAULT_PREFIX, type Batches, type StoredEvent, type Stream } from './stream.ts';
import { TopicLog } from './topic-log.ts';
import { Turns } from './turns.ts';

/** The stream that needs no set-up: a folder with a log for each topic. */
export class EmbeddedStream implements Stream {
  private readonly logs = new Map<Topic, TopicLog>();
  private readonly writes = new Turns();
  private readonly snapshotFile: string;
  private unlock: (() => void) | null;

  private constructor(snapshotFile: string, unlock: () => void) {
    this.snapshotFile = snapshotFile;
    this.unlock = unlock;
  }

  static async open(folder: string, prefix = DEFAULT_PREFIX): Promise<EmbeddedStream> {
    const stream = new EmbeddedStream(join(folder, `${checkPrefix(prefix)}.snapshot`), await claim(folder));
    try {
      for (const topic of TOPICS) stream.logs.set(topic, await TopicLog.open(join(folder, `${prefix}.${topic}.log`)));
    } catch (error) {
      await stream.close();
      throw error;
    }
    return stream;
  }

  append(batches: Batches): Promise<void> {
    return this.writes.take(async () => {
      const [journal, ...others] = TOPICS.map((topic) => () => this.logs.get(topic)!.append(batches[topic] ?? []));
      await journal!();
      const writes = others.map((write) => write());
      // None may be left running after a failure, when the writer starts again from what is stored.
      await Promise.allSettled(writes);
      await Promise.all(writes);
    });
  }

  trim(topic: Topic, before: number): Promise<void> {
    return this.logs.get(topic)!.trim(before);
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
    await this.writes.take(() => Promise.all([...this.logs.values()].map((log) => log.close())));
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
