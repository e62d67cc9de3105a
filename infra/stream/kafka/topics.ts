import type { Admin, ITopicConfig } from 'kafkajs';
import pRetry from 'p-retry';
import { MAILBOXES } from '../hub.ts';
import type { KafkaSettings } from './client.ts';
import { TWIN_TOPICS } from './kafka-stream.ts';

/** The broker frees the room of trimmed records only by whole segments. */
const SEGMENT_BYTES = 64 * 2 ** 20;

/** Makes the topics that are missing, and gives each railway a partition. It changes no setting of a topic that exists. */
export async function ensureTopics(
  admin: Admin,
  { replicas = -1, keepSeconds }: KafkaSettings,
  prefix: string,
  railways: number,
): Promise<string[]> {
  const topicOf = (name: string, numPartitions: number, keepMs: number): ITopicConfig => ({
    topic: `${prefix}.${name}`,
    numPartitions,
    replicationFactor: replicas,
    configEntries: Object.entries({
      'cleanup.policy': 'delete',
      'retention.ms': keepMs,
      'segment.bytes': SEGMENT_BYTES,
    }).map(([name, value]) => ({ name, value: String(value) })),
  });
  const wanted = [
    // One partition keeps all outside events in order. A twin trims its own topics, knowing what a restart needs.
    ...MAILBOXES.map((name) => topicOf(name, name === 'events' ? 1 : railways, 1000 * keepSeconds)),
    ...TWIN_TOPICS.map((name) => topicOf(name, railways, -1)),
  ];
  const names = wanted.map(({ topic }) => topic);
  const existing = new Set(await admin.listTopics());
  const missing = wanted.filter(({ topic }) => !existing.has(topic));
  // kafkajs's own wait for leaders fails on a KRaft broker.
  if (missing.length > 0) await admin.createTopics({ topics: missing, waitForLeaders: false });
  await pRetry(
    async () => {
      const { topics } = await admin.fetchTopicMetadata({ topics: names });
      const short = wanted.filter(
        ({ topic, numPartitions }) => topics.find(({ name }) => name === topic)!.partitions.length < numPartitions!,
      );
      if (short.length > 0) {
        await admin.createPartitions({ topicPartitions: short.map(({ topic }) => ({ topic, count: railways })) });
      }
      if (short.length > 0 || topics.some(({ partitions }) => partitions.some(({ leader }) => leader < 0))) {
        throw new Error('some partitions have no leader yet');
      }
    },
    { retries: 6, minTimeout: 100 },
  );
  return names;
}
