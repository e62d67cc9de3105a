import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import stompit from 'stompit';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../app/testing/cli.ts';
import { need } from '../../app/testing/services.ts';
import { freePort, isInstalled, until } from '../../bench/rig/waiting.ts';
import { bytesOf } from '../feeds/decoder.ts';
import { subscribing } from './stomp.ts';

const JARS = '/usr/share/activemq/lib';

test('a subscription loses nothing that it had not stored, though the broker restarts', async (context) => {
  need(context, !(existsSync(JARS) && isInstalled('javac')) && "Debian's activemq or a JDK is not installed");
  const [port, store] = [await freePort(), scratch()];
  async function startBroker() {
    const source = fileURLToPath(new URL('testing/StompBroker.java', import.meta.url));
    const broker = spawn(
      'java',
      ['-XX:TieredStopAtLevel=1', '-cp', `${JARS}/*:${JARS}/optional/*`, source, String(port), store],
      { stdio: ['ignore', 'pipe', 'ignore'] },
    );
    const kill = async () => void (broker.kill('SIGKILL') && (await once(broker, 'exit')));
    context.onTestFinished(kill);
    await Promise.race([
      once(broker.stdout, 'data'),
      once(broker, 'exit').then(() => Promise.reject(new Error('the broker did not start'))),
    ]);
    return kill;
  }
  async function publish(...texts: string[]) {
    const client = (await promisify(stompit.connect)({ host: '127.0.0.1', port } as never)) as stompit.Client;
    // ActiveMQ waits for its disk only if it is asked for a receipt. Without one, a kill can lose the message.
    for (const text of texts)
      await new Promise<void>((onReceipt, onError) =>
        client.send({ destination: '/topic/TD', persistent: 'true' }, { onReceipt, onError }).end(text),
      );
    await new Promise((resolve) => client.disconnect(resolve));
  }
  const transport = subscribing({
    name: 'td',
    stomp: `stomp://127.0.0.1:${port}`,
    destination: '/topic/TD',
    timeout: 60,
    isDurable: true,
  });
  const [stored, stop] = [new Array<string>(), new AbortController()];
  onTestFinished(() => stop.abort());
  let isStuck = true;
  const take = async (payload) => {
    const text = (await bytesOf(payload)).toString();
    if (text === 'two' && isStuck) await new Promise(() => {});
    stored.push(text);
    return null;
  };

  const kill = await startBroker();
  const first = transport({ take, working: () => {} }, stop.signal).catch((error: Error) => error.message);
  await until(async () => (await publish('one'), stored.length > 0), 200);
  await publish('two', 'three');
  await kill();
  await expect(transport({ take, working: () => {} }, stop.signal)).rejects.toThrow(/STOMP broker at 127.0.0.1/);

  isStuck = false;
  await startBroker();
  await publish('four');
  const second = transport({ take, working: () => {} }, stop.signal);
  await until(() => stored.includes('four'));
  stop.abort();
  await second;
  expect([[...new Set(stored)], await first]).toEqual([
    ['one', 'two', 'three', 'four'],
    expect.stringContaining('STOMP broker'),
  ]);
});
