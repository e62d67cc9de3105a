import type { Cluster } from 'kafkajs';
import pRetry from 'p-retry';

const READ_COMMITTED = 1;
const FETCH_BYTES = 2 ** 20;

export interface Fetched {
  readonly offset: number;
  readonly sentAt: number;
  readonly value: Buffer;
  readonly headers: Readonly<Record<string, string | undefined>>;
}

export interface Page {
  readonly messages: readonly Fetched[];
  readonly next: number;
  /** Nothing from here on is committed yet. */
  readonly end: number;
}

export interface FetchResponse {
  readonly lastStableOffset: string;
  readonly abortedTransactions: readonly { readonly producerId: string; readonly firstOffset: string }[];
  readonly messages: readonly {
    readonly offset: string;
    readonly timestamp?: string;
    readonly value: Buffer | null;
    readonly headers?: Readonly<Record<string, Buffer | Buffer[] | null>>;
    readonly isControlRecord?: boolean;
    readonly batchContext?: { readonly producerId: string; readonly inTransaction: boolean };
  }[];
}

/** Reads one partition's committed messages, by Kafka's own offsets. */
export class Partition {
  readonly topic: string;
  readonly number: number;
  private readonly cluster: Cluster;

  constructor(cluster: Cluster, topic: string, number: number) {
    this.cluster = cluster;
    this.topic = topic;
    this.number = number;
  }

  start(): Promise<number> {
    return this.limit(true);
  }

  end(): Promise<number> {
    return this.limit(false);
  }

  /** From the first message that is left, if the offset is no longer in the partition. */
  async fetch(from: number): Promise<Page> {
    try {
      return await this.fetchAt(from);
    } catch (error) {
      if ((error as Error).name !== 'KafkaJSOffsetOutOfRange') throw error;
      return this.fetchAt(await this.start());
    }
  }

  private fetchAt(from: number): Promise<Page> {
    const { cluster, topic, number: partition } = this;
    return this.findingLeader(async () => {
      const [nodeId] = Object.keys(cluster.findLeaderForPartitions(topic, [partition]));
      if (nodeId === undefined) throw new Error(`partition ${partition} of ${topic} has no leader`);
      const broker = await cluster.findBroker({ nodeId });
      // It never waits, since that would hold up every other fetch on the connection.
      const { responses } = (await broker.fetch({
        isolationLevel: READ_COMMITTED,
        maxWaitTime: 0,
        topics: [{ topic, partitions: [{ partition, fetchOffset: String(from), maxBytes: FETCH_BYTES }] }],
      })) as { responses: { partitions: FetchResponse[] }[] };
      return pageOf(responses[0]!.partitions[0]!, from);
    });
  }

  private limit(fromBeginning: boolean): Promise<number> {
    const { cluster, topic, number: partition } = this;
    return this.findingLeader(async () => {
      const [found] = await cluster.fetchTopicsOffset([{ topic, partitions: [{ partition }], fromBeginning }]);
      return Number(found!.partitions[0]!.offset);
    });
  }

  /** A leader may have moved, or be named before it has opened a new partition. */
  private findingLeader<Result>(ask: () => Promise<Result>): Promise<Result> {
    const attempt = async (number: number): Promise<Result> => {
      if (number > 1) await this.cluster.refreshMetadata();
      return ask();
    };
    return pRetry(attempt, {
      retries: 7,
      minTimeout: 20,
      shouldRetry: ({ error: { name }, attemptNumber }) =>
        name !== 'KafkaJSOffsetOutOfRange' && (attemptNumber === 1 || name === 'KafkaJSProtocolError'),
    });
  }
}

/** A transaction is aborted from its first offset, which may be before the page, until its producer's next marker. */
function pageOf({ lastStableOffset, abortedTransactions, messages }: FetchResponse, from: number): Page {
  const ahead = abortedTransactions.toSorted((a, b) => Number(a.firstOffset) - Number(b.firstOffset));
  const aborting = new Set<string | undefined>();
  const kept: Fetched[] = [];
  for (const { value, headers = {}, isControlRecord, batchContext, ...message } of messages) {
    const offset = Number(message.offset);
    while (ahead[0] && Number(ahead[0].firstOffset) <= offset) aborting.add(ahead.shift()!.producerId);
    if (isControlRecord) aborting.delete(batchContext?.producerId);
    else if (offset >= from && !(batchContext?.inTransaction && aborting.has(batchContext.producerId))) {
      const texts = Object.entries(headers).map(([name, text]) => [name, text?.toString()] as const);
      kept.push({
        offset,
        sentAt: Number(message.timestamp ?? 0),
        value: value ?? Buffer.alloc(0),
        headers: Object.fromEntries(texts),
      });
    }
  }
  const [end, last] = [Number(lastStableOffset), Number(messages.at(-1)?.offset ?? -1)];
  // Compaction can leave a batch with nothing in it, which must still be passed.
  return { messages: kept, next: Math.max(last + 1, Math.min(from + 1, end), from), end };
}
