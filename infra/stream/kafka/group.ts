import type { Kafka } from 'kafkajs';
import type { Membership } from '../hub.ts';
import { onceCoordinated } from './coordinator.ts';

type OnShare = (railways: readonly number[]) => void;

interface Group {
  readonly id: string;
  /** It has a partition for each railway. */
  readonly topic: string;
  readonly sessionSeconds: number;
}

/**
 * The group only deals out the railways; their messages are fetched apart from it. So its consumer has no work that
 * could hold up a heartbeat, which kafkajs sends only between messages.
 */
export function joinGroup(kafka: Kafka, group: Group, onShare: OnShare): Promise<Membership> {
  return onceCoordinated(() => join(kafka, group, onShare));
}

async function join(kafka: Kafka, { id, topic, sessionSeconds }: Group, onShare: OnShare): Promise<Membership> {
  const sessionTimeout = 1000 * sessionSeconds;
  const consumer = kafka.consumer({
    groupId: id,
    sessionTimeout,
    rebalanceTimeout: sessionTimeout,
    heartbeatInterval: Math.min(500, sessionTimeout / 6),
    maxWaitTimeInMs: 250,
    allowAutoTopicCreation: false,
    retry: { retries: 3, initialRetryTime: 100, restartOnFailure: () => Promise.resolve(false) },
  });
  let heardAt = Date.now();
  let crash: Error | undefined;
  let isRunning = false;
  const { GROUP_JOIN, HEARTBEAT, REBALANCING, CRASH } = consumer.events;
  for (const event of [HEARTBEAT, REBALANCING]) consumer.on(event, () => (heardAt = Date.now()));
  consumer.on(CRASH, ({ payload: { error } }) => {
    crash = new Error(`its consumer has stopped: ${error.message}`, { cause: error });
  });
  consumer.on(GROUP_JOIN, ({ payload }) => {
    [heardAt, isRunning] = [Date.now(), true];
    onShare(payload.memberAssignment[topic] ?? []);
  });
  const leave = (): Promise<void> => consumer.disconnect();
  try {
    await consumer.connect();
    await consumer.subscribe({ topics: [topic] });
    await consumer.run({ autoCommit: false, eachBatch: () => Promise.resolve() });
    if (!isRunning) throw crash ?? new Error(`the group ${id} did not let it in`);
  } catch (error) {
    await leave();
    throw error;
  }
  const isSilent = (): boolean => Date.now() - heardAt > 2 * sessionTimeout;
  return {
    fault: () => crash?.message ?? (isSilent() ? 'its consumer has not been heard by the broker' : null),
    leave,
  };
}
