import { randomUUID } from 'node:crypto';
import { payloadOf } from '../../connectors/feeds/decoder.ts';
import { watching } from '../../connectors/transports/folder.ts';
import { polling } from '../../connectors/transports/poll.ts';
import { subscribing } from '../../connectors/transports/stomp.ts';
import type { Transport } from '../../connectors/transports/transport.ts';
import type { Feed } from '../config/feeds.ts';

/** With no prefix it is only a trial, which must take no message away from the service. */
export function transportOf(feed: Feed, prefix: string | null): Transport {
  const { name, url, folder, stomp, destination, topic, kafka } = feed;
  if (url !== undefined) return polling({ ...feed, url });
  if (folder !== undefined) return watching({ ...feed, folder });
  if (stomp !== undefined)
    return subscribing({ ...feed, stomp, destination: destination!, isDurable: prefix !== null });
  const group = `${prefix ?? `turnback.check-${randomUUID()}`}.feed.${name}`;
  return async (receiver, stop) => {
    // kafkajs is slow to load, and a service may well start without it.
    const { tap } = await import('../../infra/stream/kafka/tap.ts');
    await tap(
      kafka!,
      { topic: topic!, group },
      {
        take: ({ value, sentAt }) => receiver.take(payloadOf(name, value, Math.floor(sentAt / 1000))),
        working: () => receiver.working(),
      },
      stop,
    );
  };
}
