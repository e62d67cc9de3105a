import kafkajs, { type Admin, type Cluster, type Kafka, type Producer } from 'kafkajs';
import { z } from 'zod';
import type { RawInput } from '../../../railway/events.ts';
import { addressee } from '../../../railway/railway-name.ts';
import type { Delivery, Hub, Letter, Mailbox, Membership, Position } from '../hub.ts';
import type { Stream, StreamView } from '../stream.ts';
import { clusterOf, kafkaOf, type KafkaSettings } from './client.ts';
import { onceCoordinated } from './coordinator.ts';
import { joinGroup } from './group.ts';
import { KafkaStream, KafkaView, type Berth } from './kafka-stream.ts';
import { Partition, type Fetched } from './partition.ts';
import { Joiner, sendAll } from './parts.ts';
import { ensureTopics } from './topics.ts';

/** A header on a record that a connector could make no event of. */
const REFUSED = 'turnback-refused';
const refusalSchema = z.object({
  railway: z.int(),
  source: z.string().optional(),
  reason: z.string(),
  message: z.string(),
});

/** The hub of a service that may be many processes. A railway's place in the list is its partition. */
export class KafkaHub implements Hub {
  private readonly settings: KafkaSettings;
  private readonly prefix: string;
  private readonly railways: readonly string[];
  private readonly kafka: Kafka;
  private readonly cluster: Cluster;
  private readonly admin: Admin;
  private readonly producer: Producer;

  private constructor(settings: KafkaSettings, prefix: string, railways: readonly string[]) {
    this.settings = settings;
    this.prefix = prefix;
    this.railways = railways;
    this.kafka = kafkaOf(settings);
    this.cluster = clusterOf(this.kafka);
    this.admin = this.kafka.admin();
    // A letter that a retry sends twice is a repeat, which the twin drops.
    const createPartitioner = kafkajs.Partitioners.DefaultPartitioner;
    this.producer = this.kafka.producer({ allowAutoTopicCreation: false, createPartitioner });
  }

  static async open(settings: KafkaSettings, prefix: string, railways: readonly string[]): Promise<KafkaHub> {
    const hub = new KafkaHub(settings, prefix, railways);
    try {
      await hub.admin.connect();
      const topics = await ensureTopics(hub.admin, settings, prefix, railways.length);
      await hub.producer.connect();
      await hub.cluster.connect();
      await hub.cluster.addMultipleTargetTopics(topics);
    } catch (error) {
      await hub.close();
      throw error;
    }
    return hub;
  }

  open(railway: number): Promise<Stream> {
    return onceCoordinated(() => KafkaStream.open(this.kafka, this.cluster, this.admin, this.berth(railway)));
  }

  view(railway: number): StreamView {
    return new KafkaView(this.cluster, this.berth(railway));
  }

  post(mailbox: Mailbox, railway: number, letters: readonly Letter[]): Promise<void> {
    const messages = letters.map(({ text, traceparent, fault, source }) => ({
      key: this.railways[railway]!,
      partition: mailbox === 'events' ? undefined : railway,
      value: Buffer.from(text),
      headers: {
        ...(traceparent && { traceparent }),
        ...(fault && { [REFUSED]: JSON.stringify({ railway, source, ...fault }) }),
      },
    }));
    return sendAll(this.producer, [{ topic: `${this.prefix}.${mailbox}`, messages }]);
  }

  /** Outside producers know nothing of partitions, so each railway reads all of `events` and takes its own. */
  async collect(mailbox: Mailbox, railway: number, from: Position): Promise<Delivery> {
    const topic = `${this.prefix}.${mailbox}`;
    await this.cluster.refreshMetadataIfNecessary();
    const all = this.cluster.findTopicPartitionMetadata(topic).map(({ partitionId }) => partitionId);
    const partitions = (mailbox === 'events' ? all : [railway]).map((each) => new Partition(this.cluster, topic, each));
    const pages = await Promise.all(partitions.map((partition) => wholePage(partition, from[partition.number] ?? 0)));
    const letters = pages
      .flatMap(({ messages }, at) => messages.map((message) => ({ message, partition: partitions[at]! })))
      .filter(({ message }) => mailbox !== 'events' || this.railwayOf(message) === railway);
    // Partitions are merged by when their messages were sent, or one's backlog would make all the others' late.
    if (partitions.length > 1) letters.sort((a, b) => a.message.sentAt - b.message.sentAt);
    return {
      letters: letters.map(({ message, partition }) => letterOf(message, partition)),
      position: Object.fromEntries(pages.map(({ next }, at) => [partitions[at]!.number, next])),
      behind: pages.reduce((sum, { next, end }) => sum + Math.max(0, end - next), 0),
    };
  }

  /** The broker ages the mailboxes out, since other railways and other systems read them too. */
  discard(): Promise<void> {
    return Promise.resolve();
  }

  join(role: string, onShare: (railways: readonly number[]) => void): Promise<Membership> {
    const { prefix, settings, railways } = this;
    const group = { id: `${prefix}.${role}`, topic: `${prefix}.editions`, sessionSeconds: settings.sessionSeconds };
    return joinGroup(this.kafka, group, (partitions) => onShare(partitions.filter((each) => each < railways.length)));
  }

  async ping(): Promise<void> {
    await new Partition(this.cluster, `${this.prefix}.events`, 0).end();
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.producer.disconnect(), this.admin.disconnect(), this.cluster.disconnect()]);
  }

  private berth(partition: number): Berth {
    return { prefix: this.prefix, partition, railway: this.railways[partition]! };
  }

  private railwayOf(message: Fetched): number {
    return this.railways.length === 1
      ? 0
      : (refusalOn(message)?.railway ?? addressee(this.railways, message.value.toString()));
  }
}

/** A page that does not end in the middle of a message. Once the partition ends, one whose sender died is passed over. */
async function wholePage(
  partition: Partition,
  from: number,
): Promise<{ messages: Fetched[]; next: number; end: number }> {
  const [joiner, messages] = [new Joiner(), new Array<Fetched>()];
  for (let next = from; ;) {
    const page = await partition.fetch(next);
    for (const part of page.messages) {
      const message = joiner.take(part);
      if (message) messages.push(message);
    }
    ({ next } = page);
    if (!joiner.isMidway) return { messages, next, end: page.end };
    // The rest may yet come. If some later message has come whole, it is not worth waiting for.
    if (next >= page.end)
      return messages.length > 0
        ? { messages, next: messages.at(-1)!.offset + 1, end: next }
        : { messages, next: from, end: from };
  }
}

function letterOf(message: Fetched, { topic, number }: Partition): RawInput {
  const [{ offset, value, headers }, refusal] = [message, refusalOn(message)];
  const refused = refusal && { source: refusal.source, fault: { reason: refusal.reason, message: refusal.message } };
  const origin = { file: number === 0 ? topic : `${topic}/${number}`, line: offset };
  return { text: value.toString(), origin, traceparent: headers.traceparent, ...refused };
}

function refusalOn({ headers: { [REFUSED]: header } }: Fetched): z.output<typeof refusalSchema> | undefined {
  try {
    return header === undefined ? undefined : refusalSchema.parse(JSON.parse(header));
  } catch {
    return undefined;
  }
}
