import { setTimeout as sleep } from 'node:timers/promises';
import { kafkaOf, type KafkaSettings } from './client.ts';

const SESSION_MS = 30_000;

export interface Tapped {
  readonly value: Buffer;
  /** In milliseconds. */
  readonly sentAt: number;
}

/** Reads somebody else's topic as a consumer group of its own. An offset is committed only once `take` has resolved. */
export async function tap(
  settings: KafkaSettings,
  { topic, group }: { topic: string; group: string },
  { take, working }: { take: (message: Tapped) => Promise<unknown>; working: () => void },
  stop: AbortSignal,
): Promise<void> {
  const consumer = kafkaOf(settings).consumer({
    groupId: group,
    sessionTimeout: SESSION_MS,
    maxWaitTimeInMs: 500,
    allowAutoTopicCreation: false,
    retry: { retries: 2, restartOnFailure: () => Promise.resolve(false) },
  });
  let crash: Error | undefined;
  consumer.on(consumer.events.CRASH, ({ payload }) => (crash = payload.error));
  consumer.on(consumer.events.FETCH, working);
  try {
    await consumer.connect();
    await consumer.subscribe({ topics: [topic] });
    await consumer.run({
      eachMessage: async ({ message }) =>
        void (message.value && (await take({ value: message.value, sentAt: Number(message.timestamp) }))),
    });
    while (!crash && !stop.aborted) await sleep(200);
    if (crash) throw crash;
  } finally {
    await consumer.disconnect();
  }
}
