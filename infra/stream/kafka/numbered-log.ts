import { setTimeout as sleep } from 'node:timers/promises';
import type { CloudEvent } from '../../../railway/events.ts';
import type { StoredEvent } from '../stream.ts';
import type { Fetched, Partition } from './partition.ts';
import { isFirstPart, Joiner, type Whole } from './parts.ts';

/** Kafka's own offsets also count parts, markers and what was aborted. */
const OFFSET = 'turnback-offset';
/** A commit returns before readers can see it. */
const COMMIT_SHOWS = { withinMs: 15_000, pollMs: 5 };

export function messageOf({ offset, event }: StoredEvent, partition: number, key: string): Whole {
  const { traceparent } = event;
  const headers = { 'content-type': 'application/cloudevents+json', [OFFSET]: String(offset) };
  return {
    partition,
    key,
    value: Buffer.from(JSON.stringify(event)),
    headers: traceparent === undefined ? headers : { ...headers, traceparent },
  };
}

/** Reads a partition that one twin writes, by the offsets that it gave its events. Anybody else's messages are passed over. */
export class NumberedLog {
  readonly partition: Partition;
  /** Where the last read ended, since the next is likely to begin there. */
  private bookmark = { offset: -1, at: 0 };
  private known = { end: 0, at: 0 };

  constructor(partition: Partition) {
    this.partition = partition;
  }

  async end(): Promise<number> {
    const at = await this.partition.end();
    if (at === this.known.at) return this.known.end;
    const start = await this.partition.start();
    let last: Fetched | undefined;
    for (let back = 2, until = at; !last && until > start; back *= 4) {
      const from = Math.max(start, until - back);
      for await (const message of this.messages(from, until)) last = message;
      until = from;
    }
    const end = last ? offsetOf(last) + 1 : 0;
    this.known = { end, at };
    return end;
  }

  async *read(from: number, end: number): AsyncGenerator<StoredEvent> {
    if (from >= end) return;
    const joiner = new Joiner();
    for await (const part of this.messages(await this.seek(from, end), Infinity)) {
      const offset = offsetOf(part);
      const message = offset >= from && joiner.take(part);
      if (!message) continue;
      this.bookmark = { offset: offset + 1, at: message.offset + 1 };
      yield { offset, event: JSON.parse(message.value.toString()) as CloudEvent };
      if (offset + 1 >= end) return;
    }
  }

  /** Kafka's offset of an event's first part, or of the oldest that is left. */
  async find(offset: number, end: number): Promise<number> {
    for await (const message of this.messages(await this.seek(offset, end), Infinity)) {
      if (offsetOf(message) >= offset) return message.offset;
    }
    return 0;
  }

  /** Somewhere not after an event. Most reads are of the latest, so it steps back from the end. */
  private async seek(offset: number, end: number): Promise<number> {
    if (this.bookmark.offset === offset) return this.bookmark.at;
    const [start, last] = [await this.partition.start(), await this.partition.end()];
    for (let back = 2 * (end - offset); last - back > start; back *= 2) {
      for await (const message of this.messages(last - back, last)) {
        if (offsetOf(message) < offset || (offsetOf(message) === offset && isFirstPart(message))) return message.offset;
        break;
      }
    }
    return start;
  }

  /** With no `until`, the caller is sure of more, and stops when it has it. */
  private async *messages(from: number, until: number): AsyncGenerator<Fetched> {
    for (let next = from, waited = 0; next < until;) {
      const page = await this.partition.fetch(next);
      yield* page.messages.filter(({ offset, headers }) => offset < until && headers[OFFSET] !== undefined);
      waited = page.next === next ? waited + (await sleep(COMMIT_SHOWS.pollMs, COMMIT_SHOWS.pollMs)) : 0;
      if (waited > COMMIT_SHOWS.withinMs) throw new Error(`${this.partition.topic} lacks events that were written`);
      next = page.next;
    }
  }
}

function offsetOf({ headers }: Fetched): number {
  return Number(headers[OFFSET]);
}
