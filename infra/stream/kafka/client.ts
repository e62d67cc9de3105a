import type { ConnectionOptions } from 'node:tls';
import kafkajs, { type Cluster, type Kafka, type SASLOptions } from 'kafkajs';
import { registerCodecs } from './codecs.ts';

export interface KafkaSettings {
  readonly brokers: readonly string[];
  readonly tls?: ConnectionOptions;
  readonly sasl?: SASLOptions;
  /** Of the topics that Turnback makes. The broker's own default, if left out. */
  readonly replicas?: number;
  /** How long a process may be silent before another takes over its railways. */
  readonly sessionSeconds: number;
  /** How long the mailboxes keep a message. */
  readonly keepSeconds: number;
}

export function kafkaOf({ brokers, tls, sasl }: KafkaSettings): Kafka {
  registerCodecs();
  return new kafkajs.Kafka({
    // A group deals to its members in the order of their ids, so a standby that starts later takes nothing away.
    clientId: `turnback-${Date.now().toString(36)}`,
    brokers: [...brokers],
    ssl: tls,
    sasl,
    connectionTimeout: 5000,
    requestTimeout: 15_000,
    // Few and quick: a longer outage is for the caller to notice, and to tell the probes of.
    retry: { initialRetryTime: 20, maxRetryTime: 1000, retries: 7 },
    // Whatever matters is thrown, and the caller logs it.
    logLevel: kafkajs.logLevel.NOTHING,
  });
}

/** kafkajs reads only by way of a group, but shows an assigner its connections, which can fetch from any offset. */
export function clusterOf(kafka: Kafka): Cluster {
  let shown: Cluster | undefined;
  kafka.consumer({
    groupId: 'never-joined',
    allowAutoTopicCreation: false,
    partitionAssigners: [
      (given) => {
        shown = given.cluster;
        return kafkajs.PartitionAssigners.roundRobin(given);
      },
    ],
  });
  return shown!;
}
