import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from './server.ts';

async function started(token?: string) {
  const posted: string[] = [];
  const post = async (events: readonly string[]) => {
    posted.push(...events);
    return events.flatMap((text, index) =>
      text.includes('bad') ? { index, reason: 'bad', message: 'it is bad' } : [],
    );
  };
  const backend = {
    readiness: () => ({ ready: true, faults: {} }),
    service: { status: () => ({}), metricsText: async () => '' },
    onFault: () => {},
    stream: { post },
  };
  const server = await listen(backend, {
    host: '127.0.0.1',
    port: 0,
    accounts: token ? [{ name: 'feed', roles: ['feeder'], token }] : [],
  });
  onTestFinished(() => server.close());
  const send = (body: string | Buffer, headers = {}) =>
    fetch(`${server.url}/api/events`, { method: 'POST', body, headers });
  return { url: server.url, posted, send };
}

test.each([
  ['an array', '[{"n":1},\n{"n":2}]', { 'content-type': 'application/cloudevents-batch+json' }],
  ['lines, with a byte-order mark', '\uFEFF{"n":1}\r\n\r\n{"n":2}\r\n', { 'content-type': 'application/x-ndjson' }],
  [
    'gzip, labelled as a form',
    gzipSync('{"n":1}\n{"n":2}'),
    { 'content-encoding': 'gzip', 'content-type': 'application/x-www-form-urlencoded' },
  ],
])('takes events as %s', async (_, body, headers) => {
  const { posted, send } = await started();
  const response = await send(body, headers);
  expect([response.status, await response.json(), posted]).toEqual([
    202,
    { stored: 2, refused: 0, refusals: [] },
    ['{"n":1}', '{"n":2}'],
  ]);
});

test('lists the events that will be rejected, and is no success if all will be', async () => {
  const { send } = await started();
  const [some, all] = [await send('{"n":1}\nbad'), await send('{\n "n": "bad"\n}')];
  expect([some.status, await some.json()]).toMatchObject([202, { stored: 2, refusals: [{ index: 1 }] }]);
  expect([all.status, await all.json()]).toMatchObject([400, { error: 'it is bad', stored: 1 }]);
});

test.each([
  ['nothing', '', 400, {}],
  ['a document that is cut short', '[\n{"n":1}\n', 400, {}],
  ['Latin-1', Buffer.from('{"n":"\xe9"}', 'latin1'), 400, {}],
  ['deep nesting', '['.repeat(1e5) + ']'.repeat(1e5), 400, {}],
  ['too many events', JSON.stringify(Array(10_001).fill({})), 413, {}],
  ['too much when unpacked', gzipSync(Buffer.alloc(2 ** 24)), 413, { 'content-encoding': 'gzip' }],
  ["another site's page", '{}', 403, { origin: 'https://example.org' }],
])('refuses %s, and stores nothing', async (_, body, status, headers) => {
  const { posted, send } = await started();
  const response = await send(body, headers);
  expect([response.status, await response.json(), posted]).toEqual([status, { error: expect.any(String) }, []]);
});

test.each([
  ['a name that has been pointed at this machine', { host: 'example.org' }, 403],
  ['too large a body, before it is sent', { 'content-length': 2 ** 30, 'content-type': 'application/json' }, 413],
])('refuses %s', async (_, headers, status) => {
  const { url } = await started();
  const answer = await new Promise((resolve) =>
    request(`${url}/api/events`, { method: 'POST', headers, agent: false }, (response) =>
      resolve(response.resume().statusCode),
    )
      .on('error', () => {})
      .end('{}'),
  );
  expect(answer).toBe(status);
});

test('with a token, only the probes and the metrics are open', async () => {
  const { url, send } = await started('a-token-of-some-length');
  const open = await Promise.all(['healthz', 'readyz', 'metrics', 'api/status'].map((path) => fetch(`${url}/${path}`)));
  const posts = await Promise.all(
    ['', 'Bearer wrong', 'Bearer a-token-of-some-length'].map((authorization) => send('{}', { authorization })),
  );
  expect([...open, ...posts].map(({ status }) => status)).toEqual([200, 200, 200, 401, 401, 401, 202]);
});
