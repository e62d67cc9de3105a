import kafkajs, { type Admin, type Cluster, type Kafka, type Producer } from 'kafkajs';
import { TOPICS, type CloudEvent, type Topic } from '../../../railway/events.ts';
import type { Batches, StoredEvent, Stream, StreamView } from '../stream.ts';
import { Turns } from '../turns.ts';
import { messageOf, NumberedLog } from './numbered-log.ts';
import { Partition } from './partition.ts';
import { sendAll } from './parts.ts';

export const TWIN_TOPICS = [...TOPICS, 'snapshots'] as const;
type TwinTopic = (typeof TWIN_TOPICS)[number];

/** One partition of every topic. */
export interface Berth {
  readonly prefix: string;
  readonly partition: number;
  /** The key of its messages. */
  readonly railway: string;
}

export class KafkaView implements StreamView {
  protected readonly logs: Readonly<Record<TwinTopic, NumberedLog>>;

  constructor(cluster: Cluster, { prefix, partition }: Berth) {
    const logs = TWIN_TOPICS.map((topic) => [
      topic,
      new NumberedLog(new Partition(cluster, `${prefix}.${topic}`, partition)),
    ]);
    this.logs = Object.fromEntries(logs) as Record<TwinTopic, NumberedLog>;
  }

  end(topic: TwinTopic): Promise<number> {
    return this.logs[topic].end();
  }

  async *read(topic: TwinTopic, from = 0): AsyncGenerator<StoredEvent> {
    yield* this.logs[topic].read(from, await this.end(topic));
  }

  async latestSnapshot(): Promise<CloudEvent | null> {
    for await (const { event } of this.read('snapshots', Math.max(0, (await this.end('snapshots')) - 1))) return event;
    return null;
  }
}

/**
 * Each write is one transaction, under an id that belongs to the railway. When another process takes that id, the broker
 * aborts what this one had begun and refuses whatever it sends next.
 */
export class KafkaStream extends KafkaView implements Stream {
  private readonly berth: Berth;
  private readonly producer: Producer;
  private readonly admin: Admin;
  private readonly ends = new Map<TwinTopic, number>();
  private readonly trimmed = new Map<TwinTopic, number>();
  private readonly writes = new Turns();
  private readonly tidying = new Turns();
  /** After a failure it is not known what was stored, until the stream is opened again. */
  private failure: Error | undefined;

  private constructor(kafka: Kafka, cluster: Cluster, admin: Admin, berth: Berth) {
    super(cluster, berth);
    this.berth = berth;
    this.admin = admin;
    this.producer = kafka.producer({
      transactionalId: `${berth.prefix}.twin.${berth.partition}`,
      idempotent: true,
      maxInFlightRequests: 1,
      allowAutoTopicCreation: false,
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      retry: { initialRetryTime: 20, maxRetryTime: 1000, retries: 7 },
    });
  }

  static async open(kafka: Kafka, cluster: Cluster, admin: Admin, berth: Berth): Promise<KafkaStream> {
    const stream = new KafkaStream(kafka, cluster, admin, berth);
    try {
      await stream.producer.connect();
      // Beginning a transaction is what takes the id. Only then are the ends final.
      await (await stream.producer.transaction()).abort();
      await Promise.all(TWIN_TOPICS.map(async (topic) => stream.ends.set(topic, await stream.logs[topic].end())));
    } catch (error) {
      await stream.close();
      throw error;
    }
    return stream;
  }

  override end(topic: TwinTopic): Promise<number> {
    return Promise.resolve(this.ends.get(topic)!);
  }

  append(batches: Batches): Promise<void> {
    return this.commit(batches);
  }

  async saveSnapshot(snapshot: CloudEvent): Promise<void> {
    await this.commit({ snapshots: [snapshot] });
    // The one before is left for a reader who is in the middle of it. The twin need not wait, and the next try makes up for a failure.
    this.tidying.take(() => this.trim('snapshots', this.ends.get('snapshots')! - 2)).catch(() => undefined);
  }

  async trim(topic: Topic | 'snapshots', before: number): Promise<void> {
    const [log, end] = [this.logs[topic], this.ends.get(topic)!];
    const first = Math.min(before, end - 1);
    if (first <= (this.trimmed.get(topic) ?? 0)) return;
    const offset = String(await log.find(first, end));
    const { topic: name, number: partition } = log.partition;
    // kafkajs looks for the leader before it has asked about the topic, and would find none the first time.
    if (!this.trimmed.has(topic)) await this.admin.fetchTopicOffsets(name);
    await this.admin.deleteTopicRecords({ topic: name, partitions: [{ partition, offset }] });
    this.trimmed.set(topic, first);
  }

  close(): Promise<void> {
    return this.tidying.take(() => this.writes.take(() => this.producer.disconnect()));
  }

  private commit(batches: Partial<Record<TwinTopic, readonly CloudEvent[]>>): Promise<void> {
    const { prefix, partition, railway } = this.berth;
    return this.writes.take(async () => {
      if (this.failure) throw this.failure;
      const topics = TWIN_TOPICS.filter((topic) => batches[topic]?.length);
      if (topics.length === 0) return;
      const messages = topics.map((topic) => ({
        topic: `${prefix}.${topic}`,
        messages: batches[topic]!.map((event, n) =>
          messageOf({ offset: this.ends.get(topic)! + n, event }, partition, railway),
        ),
      }));
      try {
        const transaction = await this.producer.transaction();
        await sendAll(transaction, messages);
        await transaction.commit();
      } catch (error) {
        throw (this.failure = error as Error);
      }
      for (const topic of topics) this.ends.set(topic, this.ends.get(topic)! + batches[topic]!.length);
    });
  }
}
