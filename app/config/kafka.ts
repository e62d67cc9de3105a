import type { KafkaSettings } from '../../infra/stream/kafka/client.ts';
import type { Seconds } from '../../railway/time.ts';
import { contentsOf, refuseStrays, type Settings } from './given.ts';

export function kafkaOf(settings: Settings, keepSeconds: Seconds): KafkaSettings | null {
  const { kafka } = settings.given;
  const { brokers, tls, mechanism = 'plain', username, password, replicas, session = 10 } = kafka;
  if (!brokers) return refuseStrays(settings, 'kafka', Object.keys(kafka), 'kafka.brokers');
  if (username === undefined) refuseStrays(settings, 'kafka', ['password', 'mechanism'], 'kafka.username');
  if (password === undefined) refuseStrays(settings, 'kafka', ['username'], 'kafka.password');
  if (kafka.certFile === undefined) refuseStrays(settings, 'kafka', ['keyFile'], 'kafka.certFile');
  if (kafka.keyFile === undefined) refuseStrays(settings, 'kafka', ['certFile'], 'kafka.keyFile');
  if (tls === false) refuseStrays(settings, 'kafka', ['caFile', 'certFile'], 'kafka.tls');
  const [ca, cert, key] = (['caFile', 'certFile', 'keyFile'] as const).map((name) =>
    contentsOf(settings, 'kafka', name, kafka[name]),
  );
  return {
    ...{ brokers, replicas, keepSeconds },
    sessionSeconds: session,
    tls: (tls ?? ca ?? cert) ? { ca, cert, key } : undefined,
    sasl: username === undefined ? undefined : ({ mechanism, username, password } as KafkaSettings['sasl']),
  };
}
