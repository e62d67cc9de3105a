import stompit, { type Client } from 'stompit';
import type { Seconds } from '../../railway/time.ts';
import { bytesOf, payloadOf } from '../feeds/decoder.ts';
import type { Transport } from './transport.ts';

const HEARTBEAT_MS = 15_000;

export interface StompSettings {
  readonly name: string;
  /** `stomp://host:port`, or `stomp+ssl://host:port`. */
  readonly stomp: string;
  readonly destination: string;
  readonly username?: string;
  readonly password?: string;
  readonly timeout: Seconds;
  readonly isDurable: boolean;
}

/** Messages are acknowledged only once they are stored. */
export function subscribing({
  name,
  stomp,
  destination,
  username,
  password,
  timeout,
  isDurable,
}: StompSettings): Transport {
  const { hostname: host, port, protocol } = new URL(stomp);
  const durable = `${username ?? 'turnback'}-${name}`;
  const account = username === undefined ? {} : { login: username, passcode: password };
  const connectHeaders = {
    host: '/',
    'heart-beat': `${HEARTBEAT_MS},${HEARTBEAT_MS}`,
    ...(isDurable && { 'client-id': durable }),
    ...account,
  };
  const options = {
    host,
    port: Number(port || 61613),
    ssl: protocol === 'stomp+ssl:',
    timeout: 1000 * timeout,
    heartbeatDelayMargin: HEARTBEAT_MS,
    connectHeaders,
  };

  return (receiver, stop) =>
    new Promise<void>((resolve, reject) => {
      let isOver = false;
      const end = (error?: Error | null): void => {
        isOver = true;
        stop.removeEventListener('abort', onStop);
        client.destroy(error ?? new Error('stopped'));
        if (error && !stop.aborted) reject(new Error(`the STOMP broker at ${host}: ${error.message}`));
        else resolve();
      };
      const onStop = (): void => end();
      const take = async (message: Client.Message, reading: Promise<Buffer>): Promise<void> => {
        const bytes = await reading;
        if (isOver) return;
        await receiver.take(payloadOf(name, bytes, Math.floor(Date.now() / 1000)));
        if (!isOver) client.ack(message);
      };
      let taken = Promise.resolve();
      const client = stompit.connect(options as Parameters<typeof stompit.connect>[0] & object, (error) => {
        if (error) return end(error);
        const headers = {
          destination,
          ack: 'client-individual',
          ...(isDurable && { 'activemq.subscriptionName': durable }),
          'activemq.prefetchSize': 100,
        };
        client.subscribe(headers, (fault, message) => {
          if (fault) return end(fault);
          // An unread message would hide the heartbeats behind it, and the loss of the broker, while storing is slow.
          const reading = bytesOf({ file: name, open: () => message });
          reading.catch(end);
          taken = taken.then(() => take(message, reading)).catch(end);
        });
        receiver.working();
      });
      client.on('error', end);
      stop.addEventListener('abort', onStop);
    });
}
