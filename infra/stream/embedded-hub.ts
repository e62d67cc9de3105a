import { join } from 'node:path';
import { ownEvent, type RawInput } from '../../railway/events.ts';
import { EmbeddedStream } from './embedded-stream.ts';
import {
  Backlog,
  MAILBOXES,
  type Delivery,
  type Hub,
  type Letter,
  type Mailbox,
  type Membership,
  type Position,
} from './hub.ts';
import type { Stream, StreamView } from './stream.ts';
import { TopicLog } from './topic-log.ts';

const DELIVERY = { letters: 2000, characters: 2 ** 20 };
const MOST_WAITING = 100_000;

interface Box {
  readonly log: TopicLog;
  /** Null until it is first collected from. */
  collected: number | null;
}

/** The hub of a service that is one process: a folder for each railway. */
export class EmbeddedHub implements Hub {
  private readonly prefix: string;
  private readonly streams: EmbeddedStream[] = [];
  private readonly boxes = new Map<string, Box>();
  private readonly writers = new Map<number, symbol>();

  private constructor(prefix: string) {
    this.prefix = prefix;
  }

  static async open(folder: string, prefix: string, railways: number): Promise<EmbeddedHub> {
    const hub = new EmbeddedHub(prefix);
    try {
      for (let railway = 0; railway < railways; railway++) {
        const own = join(folder, String(railway));
        hub.streams.push(await EmbeddedStream.open(own, prefix));
        for (const mailbox of MAILBOXES) {
          const log = await TopicLog.open(join(own, `${prefix}.${mailbox}.log`));
          hub.boxes.set(`${mailbox} ${railway}`, { log, collected: null });
        }
      }
    } catch (error) {
      await hub.close();
      throw error;
    }
    return hub;
  }

  open(railway: number): Promise<Stream> {
    const [stream, writer] = [this.streams[railway]!, Symbol()];
    this.writers.set(railway, writer);
    const asWriter = (write: () => Promise<void>): Promise<void> =>
      this.writers.get(railway) === writer ? write() : Promise.reject(new Error('another writer has taken over'));
    return Promise.resolve({
      end: (topic) => stream.end(topic),
      read: (topic, from) => stream.read(topic, from),
      latestSnapshot: () => stream.latestSnapshot(),
      append: (batches) => asWriter(() => stream.append(batches)),
      saveSnapshot: (snapshot) => asWriter(() => stream.saveSnapshot(snapshot)),
      trim: (topic, before) => asWriter(() => stream.trim(topic, before)),
      close: () => Promise.resolve(),
    });
  }

  view(railway: number): StreamView {
    return this.streams[railway]!;
  }

  async post(mailbox: Mailbox, railway: number, letters: readonly Letter[]): Promise<void> {
    const { log, collected } = this.box(mailbox, railway);
    if (collected !== null && log.end - collected >= MOST_WAITING) {
      throw new Backlog(`${log.end - collected} events are waiting for the twin`);
    }
    const time = new Date().toISOString();
    await log.append(letters.map((letter, n) => ownEvent('letter.posted', `${time}-${n}`, time, letter)));
  }

  async collect(mailbox: Mailbox, railway: number, from: Position): Promise<Delivery> {
    const box = this.box(mailbox, railway);
    const letters: RawInput[] = [];
    let [next, characters] = [Math.min(from[0] ?? 0, box.log.end), 0];
    for await (const { offset, event } of box.log.read(next)) {
      const letter = event.data as Letter;
      letters.push({ ...letter, origin: { file: `${this.prefix}.${mailbox}`, line: offset } });
      next = offset + 1;
      characters += letter.text.length;
      if (letters.length >= DELIVERY.letters || characters >= DELIVERY.characters) break;
    }
    box.collected = next;
    return { letters, position: { 0: next }, behind: box.log.end - next };
  }

  discard(mailbox: Mailbox, railway: number, before: Position): Promise<void> {
    return this.box(mailbox, railway).log.trim(before[0] ?? 0);
  }

  join(_role: string, onShare: (railways: readonly number[]) => void): Promise<Membership> {
    onShare([...this.streams.keys()]);
    return Promise.resolve({ fault: () => null, leave: () => Promise.resolve() });
  }

  ping(): Promise<void> {
    return Promise.resolve();
  }

  async close(): Promise<void> {
    await Promise.all([...this.boxes.values()].map(({ log }) => log.close()));
    await Promise.all(this.streams.map((stream) => stream.close()));
  }

  private box(mailbox: Mailbox, railway: number): Box {
    return this.boxes.get(`${mailbox} ${railway}`)!;
  }
}
