import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import kafkajs, { type Message, type Sender, type TopicMessages } from 'kafkajs';
import type { Fetched } from './partition.ts';

/** A broker's usual limit is 1 MB, on a batch as it is compressed. */
const MOST_BYTES = 900_000;
const OVERHEAD_BYTES = 400;
/** `2/3/name`: the second of three, of the message with that name. */
const PART = 'turnback-part';

export interface Whole extends Message {
  readonly value: Buffer;
}

/** Sends in order, in requests that a broker accepts. A message is cut up only if it is too large even when compressed. */
export async function sendAll(
  sender: Sender,
  topics: readonly { readonly topic: string; readonly messages: readonly Whole[] }[],
): Promise<void> {
  const tooLarge = new Set<Whole>();
  for (const message of topics.flatMap(({ messages }) => messages.filter(({ value }) => value.length > MOST_BYTES))) {
    if ((await promisify(gzip)(message.value)).length > MOST_BYTES) tooLarge.add(message);
  }
  const queues = topics.map(({ topic, messages }) => ({
    topic,
    batches: batchesOf(messages.flatMap((message) => (tooLarge.has(message) ? partsOf(message) : message))),
  }));
  for (let round = 0; ; round++) {
    const topicMessages = queues.flatMap(({ topic, batches: { [round]: messages } }): TopicMessages[] =>
      messages ? [{ topic, messages }] : [],
    );
    if (topicMessages.length === 0) return;
    await sender.sendBatch({ topicMessages, acks: -1, compression: kafkajs.CompressionTypes.GZIP });
  }
}

function partsOf(message: Whole): Whole[] {
  const { value, headers } = message;
  const [count, name] = [Math.ceil(value.length / MOST_BYTES), randomUUID()];
  return Array.from({ length: count }, (_, n) => ({
    ...message,
    value: value.subarray(n * MOST_BYTES, (n + 1) * MOST_BYTES),
    headers: { ...headers, [PART]: `${n + 1}/${count}/${name}` },
  }));
}

function batchesOf(messages: readonly Whole[]): Whole[][] {
  const batches: Whole[][] = [];
  let bytes = Infinity;
  for (const message of messages) {
    const size = message.value.length + OVERHEAD_BYTES;
    if ((bytes += size) > MOST_BYTES) {
      batches.push([]);
      bytes = size;
    }
    batches.at(-1)!.push(message);
  }
  return batches;
}

export function isFirstPart({ headers }: Fetched): boolean {
  return headers[PART]?.startsWith('1/') ?? true;
}

/** Puts messages together again, though the parts of several may be mixed. One that lacks a part never comes out. */
export class Joiner {
  private readonly begun = new Map<string, Buffer[]>();

  get isMidway(): boolean {
    return this.begun.size > 0;
  }

  take(message: Fetched): Fetched | null {
    const [number, count, name] = message.headers[PART]?.split('/') ?? [];
    if (name === undefined) return message;
    if (number === '1') this.begun.set(name, []);
    const parts = this.begun.get(name);
    if (parts?.length !== Number(number) - 1 || parts.push(message.value) < Number(count)) return null;
    this.begun.delete(name);
    return { ...message, value: Buffer.concat(parts) };
  }
}
