import { request } from 'node:http';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, onTestFinished, test } from 'vitest';
import { frameSchema, graphSchema, mapSchema } from '../room/frame.ts';
import { smallBackend } from '../room/testing/rooms.ts';
import { USER_ROLES } from './rights.ts';
import { listen } from './server.ts';

const accounts = USER_ROLES.map((role) => ({ name: `the ${role}`, roles: [role], token: `the-token-of-the-${role}` }));
const as = (role: string) => ({ authorization: `Bearer the-token-of-the-${role}` });
const declare = { action: 'declare', report: { kind: 'blockage', between: ['D', 'E'] } };

async function started(settings = {}) {
  const { rig, backend } = smallBackend();
  const server = await listen(backend, { host: '127.0.0.1', port: 0, accounts, ...settings });
  onTestFinished(() => server.close());
  const send = (path: string, headers = {}, body?: unknown) =>
    fetch(server.url + path, {
      headers: { 'content-type': 'application/json', ...headers },
      ...(body !== undefined && { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body) }),
    });
  return { rig, send, url: server.url };
}

test.each([
  ['/api/state', undefined, 'viewer analyst controller'],
  ['/api/live', undefined, 'viewer analyst controller'],
  ['/api/plan', undefined, 'viewer analyst controller'],
  ['/api/gtfs-realtime/alerts.pb', undefined, 'viewer analyst controller'],
  ['/api/what-if', { between: ['D', 'E'] }, 'analyst controller'],
  ['/api/actions', { action: 'amend', incident: 'i', cause: 'c' }, 'analyst controller'],
  ['/api/actions', declare, 'controller'],
  ['/api/events', {}, 'feeder'],
])('%s with %j is for: %s', async (path, body, allowed) => {
  const { send } = await started();
  const statuses = await Promise.all(
    [...USER_ROLES, 'stranger'].map(async (role) => (await send(path, as(role), body)).status),
  );
  expect(statuses.map((status) => (status === 401 || status === 403 ? status : 'let in'))).toEqual([
    ...USER_ROLES.map((role) => (allowed.includes(role) ? 'let in' : 403)),
    401,
  ]);
});

test('the OpenAPI document is valid, every route in it that is not open wants credentials, and answers fit their schemas', async () => {
  const { send, url } = await started();
  const document = await (await send('/api/openapi.json')).json();
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const open = [];
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const method of Object.keys(operations))
      if ((await fetch(url + path, { method })).status !== 401) open.push(path);
  }
  expect([...new Set(open)]).toEqual(['/healthz', '/readyz', '/api/session', '/metrics', '/api/openapi.json']);
  const read = async (path: string) => (await send(path, as('viewer'))).json();
  expect(mapSchema.parse(await read('/api/map')).corridors.map(({ places }) => places.join(''))).toEqual(['ABCDEFGH']);
  expect(frameSchema.parse(await read('/api/state')).picture.trains).toHaveLength(4);
  const { layers } = graphSchema.parse(await read('/api/graph'));
  expect(layers.timetable.find(({ label }) => label === 'A0800')!.points.slice(0, 6)).toEqual([
    5400, 0, 5490, 1, 5520, 1,
  ]);
});

test('an action carries the name of whoever signed in, and no other', async () => {
  const { rig, send } = await started();
  const signIn = await send('/api/session', {}, { token: 'the-token-of-the-controller' });
  expect(signIn.headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Strict/);
  const cookie = signIn.headers.get('set-cookie')!.split(';')[0]!;
  expect((await send('/api/actions', { cookie }, { ...declare, author: 'the analyst' })).status).toBe(400);
  expect((await send('/api/actions', { cookie }, declare)).status).toBe(200);
  expect(rig.journal.at(-1)).toMatchObject({ type: 'action.taken', data: { author: 'the controller' } });
  const longer = cookie.replace(/\.\d+\./, '.9999999999.');
  expect((await send('/api/state', { cookie: longer })).status).toBe(401);
  const [again, changed] = [
    await started(),
    await started({ accounts: accounts.map((each) => ({ ...each, token: `${each.token}!` })) }),
  ];
  expect([
    (await again.send('/api/state', { cookie })).status,
    (await changed.send('/api/state', { cookie })).status,
  ]).toEqual([200, 401]);
});

test.each([
  ['from another origin', { origin: 'http://127.0.0.1:1' }, declare, 403],
  ['from a sandboxed frame', { origin: 'null' }, declare, 403],
  ['from another site, with no origin', { 'sec-fetch-site': 'same-site' }, declare, 403],
  ['as a form', { 'content-type': 'text/plain' }, declare, 415],
  ['that is not JSON', {}, '{', 400],
  ['that is too large', {}, ' '.repeat(200_000), 413],
  ['that the twin refuses', {}, { action: 'clear', incident: 'none' }, 409],
])('an action %s opens no incident', async (_, headers, body, status) => {
  const { rig, send } = await started({ accounts: [] });
  const response = await send('/api/actions', headers, body);
  expect([response.status, await response.json(), rig.twin.openIncidents]).toEqual([
    status,
    { error: expect.any(String) },
    0,
  ]);
});

test('with http.hosts, no other name reaches it', async () => {
  const { url } = await started({ hosts: ['control.example'] });
  const statusAs = (host: string) =>
    new Promise((resolve) =>
      request(`${url}/api/state`, { headers: { host, ...as('viewer') }, agent: false }, (response) =>
        resolve(response.resume().statusCode),
      ).end(),
    );
  expect([await statusAs('control.example:8080'), await statusAs('other.example')]).toEqual([200, 403]);
});

test('guessing tokens is slowed, and does not lock out those who have one', async () => {
  const { send } = await started();
  const statuses = [];
  for (let guess = 0; guess < 61; guess++) statuses.push((await send('/api/state', as(`guess-${guess}`))).status);
  expect([...statuses.slice(-2), (await send('/api/state', as('viewer'))).status]).toEqual([401, 429, 200]);
});
