import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratch } from '../../app/testing/cli.ts';
import { until } from '../../bench/rig/waiting.ts';
import { bytesOf } from '../feeds/decoder.ts';
import { watching } from './folder.ts';
import { polling } from './poll.ts';
import type { Transport } from './transport.ts';

function run(transport: Transport) {
  const [taken, stop] = [new Array<string>(), new AbortController()];
  const state = { looks: 0 };
  const take = async (payload) => {
    taken.push((await bytesOf(payload)).toString());
    return taken.at(-1) === 'rubbish' ? 'it is rubbish' : null;
  };
  onTestFinished(() => stop.abort());
  return { taken, state, ended: transport({ take, working: () => state.looks++ }, stop.signal) };
}

describe('a poller', () => {
  async function against(answer: (request: IncomingMessage, response: ServerResponse) => void, timeout = 30) {
    const server = createServer(answer).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/?key=hunter2`;
    return polling({ name: 'feed', url, headers: { 'x-key': 'k' }, every: 0.01, timeout });
  }

  it('sends its key, and asks only for what has changed', async () => {
    const { taken, state } = run(
      await against(({ headers }, response) =>
        response.writeHead(headers['if-none-match'] ? 304 : 200, { etag: '"1"' }).end(headers['x-key']),
      ),
    );
    await until(() => state.looks >= 3);
    expect(taken).toEqual(['k']);
  });

  it.each([
    ['never answers', () => {}, /within 0.2 s/, 0.2],
    ['answers without end', (response: ServerResponse) => response.write('a'), /within 0.2 s/, 0.2],
    ['fails', (response: ServerResponse) => response.writeHead(500).end(), /answered 500$/, 30],
    ['wants another key', (response: ServerResponse) => response.writeHead(401).end(), /check the key/, 30],
    [
      'would send the key elsewhere',
      (response: ServerResponse) => response.writeHead(302, { location: '/other' }).end(),
      /redirects/,
      30,
    ],
    ['hangs up', (response: ServerResponse) => response.destroy(), /cannot be reached(?!.*hunter2)/, 30],
    ['sends rubbish', (response: ServerResponse) => response.end('rubbish'), /it is rubbish/, 30],
    [
      'sends too much',
      (response: ServerResponse) => response.end(Buffer.alloc(65 * 2 ** 20)),
      /larger than the limit of 64 MB/,
      60,
    ],
  ])('says so when the server %s', async (_, answer, message, timeout) => {
    await expect(run(await against((__, response) => void answer(response), timeout)).ended).rejects.toThrow(message);
  });

  it('keeps away for as long as it is asked to', async () => {
    const times: number[] = [];
    const transport = await against((_, response) =>
      response.writeHead(times.push(Date.now()) && 429, { 'retry-after': '1' }).end(),
    );
    for (let round = 0; round < 2; round++) await expect(run(transport).ended).rejects.toThrow('429');
    expect(times[1]! - times[0]!).toBeGreaterThanOrEqual(990);
  });
});

it('a folder gives each file once, and again when it changes, but none that is still being copied', async () => {
  const folder = scratch();
  for (const name of ['10.csv', '9.csv', '.hidden', '11.csv.part']) writeFileSync(join(folder, name), name);
  const { taken, state } = run(watching({ folder, every: 0.01 }));
  await until(() => state.looks >= 4);
  writeFileSync(join(folder, '9.csv'), 'changed');
  await until(() => taken.length === 3);
  expect(taken).toEqual(['9.csv', '10.csv', 'changed']);
});
