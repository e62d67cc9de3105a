import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import kafkajs from 'kafkajs';
import snappy from 'snappyjs';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { need } from '../../../app/testing/services.ts';
import { ACCOUNT, Broker, brokerLack } from '../../../bench/rig/broker.ts';
import { isInstalled, until } from '../../../bench/rig/waiting.ts';
import { collectAll, hubContract, RAILWAYS } from '../testing/hub-contract.ts';
import { eventsOn, numbered, streamContract } from '../testing/stream-contract.ts';
import { kafkaOf, type KafkaSettings } from './client.ts';
import { unsnappy } from './codecs.ts';
import { KafkaHub } from './kafka-hub.ts';
import { messageOf } from './numbered-log.ts';

it("reads Snappy as Java's producer frames it", () => {
  const framed = (text: string) => {
    const block = Buffer.from(snappy.compress(Buffer.from(text)));
    return Buffer.concat([Buffer.from([0, 0, 0, block.length]), block]);
  };
  const header = Buffer.from('82534e41505059000000000100000001', 'hex');
  expect(Buffer.from(unsnappy(Buffer.concat([header, framed('one '), framed('two')]))).toString()).toBe('one two');
});

describe('on a real broker', () => {
  let [broker, lack, made] = [undefined as unknown as Broker, null as string | null, 0];
  beforeAll(async () => {
    lack = (await brokerLack()) ?? (isInstalled('openssl') ? null : 'openssl is not installed');
    if (!lack) broker = await Broker.start({ secured: true });
  }, 600_000);
  beforeEach((context) => need(context, lack));
  afterAll(() => broker?.remove());

  const settings = (more: Partial<KafkaSettings> = {}) => ({
    brokers: [broker.addresses.plain],
    sessionSeconds: 6,
    keepSeconds: 3600,
    ...more,
  });
  async function hubFor(prefix: string, railways = ['North'], more?: Partial<KafkaSettings>) {
    const hub = await KafkaHub.open(settings(more), prefix, railways);
    onTestFinished(() => hub.close());
    return hub;
  }

  describe('the stream keeps the contract', () => {
    streamContract(() => {
      const store = `store${++made}`;
      return async (prefix = 'turnback') => (await hubFor(`${store}.${prefix}`)).open(0);
    });
  });

  describe('the hub keeps the contract', () => {
    hubContract(() => {
      const prefix = `hub${++made}`;
      return () => KafkaHub.open(settings(), prefix, RAILWAYS);
    });
  });

  it.for(['gzip', 'snappy', 'lz4', 'zstd'])('reads what kcat has compressed with %s', async (codec, context) => {
    need(context, !isInstalled('kcat') && 'kcat is not installed');
    const hub = await hubFor('codecs');
    const { position } = await collectAll(hub, 'events', 0);
    const lines = Array.from({ length: 3000 }, (_, n) =>
      JSON.stringify({ codec, n, words: 'the same again, '.repeat(5) }),
    );
    const size = () => readFileSync(broker.file('data/codecs.events-0/00000000000000000000.log')).length;
    const before = size();
    execFileSync('kcat', ['-P', '-b', broker.addresses.plain, '-t', 'codecs.events', '-z', codec], {
      input: lines.join('\n'),
    });
    expect((await collectAll(hub, 'events', 0, position)).texts).toEqual(lines);
    expect(size() - before).toBeLessThan(lines.join('').length / 3);
  });

  it('never shows what a writer had begun when it died', async () => {
    const hub = await hubFor('died');
    const producer = kafkaOf(settings()).producer({
      transactionalId: 'died.twin.0',
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    const messages = numbered(70, 3).map((event, offset) => messageOf({ offset, event }, 0, 'North'));
    await (await producer.transaction()).send({ topic: 'died.plans', messages });
    await producer.disconnect();
    const stream = await hub.open(0);
    await stream.append({ plans: numbered(0, 1) });
    expect(await eventsOn(stream, 'plans')).toEqual(numbered(0, 1));
    await stream.close();
  });

  it('spreads the railways over the members of a role, and hands on those of one that leaves', async () => {
    const shares: (readonly number[])[] = [[], []];
    const first = await (await hubFor('spread', RAILWAYS)).join('twin', (share) => (shares[0] = share));
    const second = await (await hubFor('spread', RAILWAYS)).join('twin', (share) => (shares[1] = share));
    await until(() => shares.every((share) => share.length === 1));
    expect(shares.flat().sort()).toEqual([0, 1]);
    await first.leave();
    await until(() => shares[1]!.length === 2);
    await second.leave();
  });

  describe('with TLS', () => {
    const pem = (name: string) => readFileSync(broker.file(`${name}.pem`));
    const signIn = (mechanism: string, password: string) =>
      ({
        brokers: [broker.addresses.sasl],
        tls: { ca: pem('cert') },
        sasl: { mechanism, ...ACCOUNT, password },
      }) as Partial<KafkaSettings>;
    async function writesAndReads(more: Partial<KafkaSettings>) {
      const stream = await (await hubFor('secured', ['North'], more)).open(0);
      const events = numbered(await stream.end('kpis'), 2);
      await stream.append({ kpis: events });
      expect((await eventsOn(stream, 'kpis')).slice(-2)).toEqual(events);
      await stream.close();
    }

    it.each(['plain', 'scram-sha-256', 'scram-sha-512'])('signs in by %s', (mechanism) =>
      writesAndReads(signIn(mechanism, ACCOUNT.password)),
    );

    it('shows a client certificate', () =>
      writesAndReads({
        brokers: [broker.addresses.tls],
        tls: { ca: pem('cert'), cert: pem('cert'), key: pem('key') },
      }));

    it('says when the password is wrong, or the broker is not trusted', async () => {
      await expect(hubFor('secured', ['North'], signIn('plain', 'wrong'))).rejects.toThrow(/authentication failed/i);
      await expect(hubFor('secured', ['North'], { ...signIn('plain', ACCOUNT.password), tls: {} })).rejects.toThrow(
        /self-signed/,
      );
    });
  });
});
