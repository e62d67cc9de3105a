import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import bindings from 'gtfs-realtime-bindings';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../../bench/rig/waiting.ts';
import { loadRailway } from '../load-railway.ts';
import { scratch } from '../testing/cli.ts';
import { blockedFeed, serve } from '../testing/serving.ts';

const { FeedMessage } = bindings.transit_realtime;

test('serve rides out a failing server, reads a folder too, and gives out its forecast and its plan', async () => {
  const entity = blockedFeed(await loadRailway('vienna-u6'), 18).flatMap(
    ({ id, type, time, data: { train, trip, lat, lon } }) => {
      const vehicle = {
        vehicle: { id: train },
        trip: { tripId: trip },
        position: { latitude: lat, longitude: lon },
        timestamp: Date.parse(time) / 1000,
      };
      return type === 'train.positioned' ? { id, vehicle } : [];
    },
  );
  const answers = [
    '<html>key hunter2-secret is over its quota',
    FeedMessage.encode({ header: { gtfsRealtimeVersion: '2.0', timestamp: 1772435280 }, entity }).finish(),
  ];
  const server = createServer(({ url }, response) =>
    response.end(url === '/?key=hunter2-secret' ? (answers.length > 1 ? answers.shift() : answers[0]) : ''),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const folder = scratch();
  mkdirSync(join(folder, 'gates'));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/?key=\${KEY}`;
  const feeds = [
    { name: 'trains', format: 'gtfs-realtime', url, every: '1s', maxAge: '1h' },
    {
      name: 'gates',
      format: 'mapped',
      folder: 'gates',
      every: '1s',
      fields: { station: 'at', time: 't', entered: 'n' },
    },
  ];
  writeFileSync(
    join(folder, 'turnback.json'),
    JSON.stringify({ feeds, planning: { plans: 'automatic', policy: 'contingency' } }),
  );
  const args = [
    'vienna-u6',
    '--clock',
    'events',
    '--data',
    folder,
    '--config',
    join(folder, 'turnback.json'),
    '--role',
    'twin,rescheduler,dashboard,feeds',
  ];
  const served = await serve(args, { KEY: 'hunter2-secret' }).ready();
  await served.twin(({ accepted, isPlanning }) => accepted === entity.length && !isPlanning);
  writeFileSync(join(folder, 'gates/1.csv'), 'at,t,n\nWES,2026-03-02 08:05,40\nWES,2026-03-02 08:06,many\n');

  expect(await served.twin(({ accepted }) => accepted > entity.length)).toMatchObject({
    repeated: 0,
    feeds: [
      { source: 'trains', matchRate: 1, refusals: { unreadable: 1 } },
      { source: 'gates', refusals: { 'bad-record': 1 } },
    ],
  });
  expect(served.lines.join('\n')).toMatch(/"feed trains".*not GTFS-Realtime.*\[secret\].*Working again/s);
  const published = FeedMessage.decode(
    new Uint8Array(await (await served.fetch('/api/gtfs-realtime/trip-updates.pb')).arrayBuffer()),
  );
  expect(
    published.entity.some(({ tripUpdate }) =>
      tripUpdate!.stopTimeUpdate!.some(({ scheduleRelationship }) => scheduleRelationship === 1),
    ),
  ).toBe(true);
  await until(async () => (await (await served.fetch('/api/forecast')).json()).trains.length > 10);
  expect(await served.stop()).toBe(0);
});
