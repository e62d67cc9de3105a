import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { Broker, brokerLack } from '../../bench/rig/broker.ts';
import { isInstalled, until } from '../../bench/rig/waiting.ts';
import { kafkaOf } from '../../infra/stream/kafka/client.ts';
import { loadRailway } from '../load-railway.ts';
import { scratch, turnback } from '../testing/cli.ts';
import { chdbLack, need } from '../testing/services.ts';
import { blockedFeed, collector, serve } from '../testing/serving.ts';

let [broker, lack] = [undefined as unknown as Broker, null as string | null];
beforeAll(async () => {
  lack = (await brokerLack()) ?? (await chdbLack()) ?? (isInstalled('kcat') ? null : 'kcat is not installed');
  if (!lack) broker = await Broker.start();
}, 600_000);
beforeEach((context) => need(context, lack));
afterAll(() => broker?.remove());

const kcat = (args: string[], input?: string) =>
  execFileSync('kcat', ['-b', broker.addresses.plain, ...args], { input, encoding: 'utf8', maxBuffer: 2 ** 28 });
const produce = (lines: readonly string[]) => kcat(['-P', '-t', 'turnback.events', '-z', 'zstd'], lines.join('\n'));
const consume = (topic: string) =>
  kcat(['-C', '-t', `turnback.${topic}`, '-e', '-q', '-X', 'fetch.wait.max.ms=20'])
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

test("an operator's own topic is read by a mapping, from where the last process left off", async () => {
  const admin = kafkaOf({ brokers: [broker.addresses.plain], sessionSeconds: 6, keepSeconds: 1 }).admin();
  await admin.createTopics({ topics: [{ topic: 'gates' }], waitForLeaders: false }).finally(() => admin.disconnect());
  const [folder, fields] = [scratch(), { station: 'at', time: 't', entered: 'n' }];
  const feeds = [
    { name: 'gates', format: 'mapped', topic: 'gates', fields, kafka: { brokers: broker.addresses.plain } },
  ];
  writeFileSync(join(folder, 'turnback.json'), JSON.stringify({ feeds }));
  const args = [
    'vienna-u6',
    '--clock',
    'events',
    '--data',
    folder,
    '--config',
    join(folder, 'turnback.json'),
    '--role',
    'twin,dashboard,feeds',
  ];
  const count = (n: number) => kcat(['-P', '-t', 'gates'], JSON.stringify({ at: 'WES', t: `2026-03-02 08:0${n}`, n }));
  const first = await serve(args).ready();
  await until(async () => !('feed gates' in (await first.status()).faults));
  count(1);
  await first.twin(({ accepted }) => accepted === 1);
  await first.stop();
  count(2);
  expect(await (await serve(args).ready()).twin(({ accepted }) => accepted === 1)).toMatchObject({ repeated: 0 });
});

test(
  'the whole loop runs as a process for each role, fed and read by kcat, and a standby takes over',
  { timeout: 400_000 },
  async () => {
    const [data, otlp] = [scratch(), await collector()];
    const events = blockedFeed(await loadRailway('vienna-u6'), 25);
    const lines = events.map((event) => JSON.stringify(event));
    const start = (role: string) =>
      serve(['vienna-u6', '--clock', 'events', '--data', data, '--role', role], {
        TURNBACK_KAFKA_BROKERS: broker.addresses.plain,
        TURNBACK_KAFKA_SESSION: '6s',
        TURNBACK_PLANNING_POLICY: 'contingency',
        TURNBACK_TELEMETRY_OTLP_URL: otlp.url,
      }).ready();
    const [twin, rescheduler, history, dashboard] = await Promise.all(
      ['twin', 'rescheduler', 'history', 'dashboard'].map(start),
    );
    const standby = await start('twin');
    await twin!.twin();
    expect((await standby.status()).railways[0]!.twin).toBeNull();
    expect((await twin!.post([])).status).toBe(404);

    const half = events.findIndex(({ time }) => time > '2026-03-02T08:06');
    produce(['not JSON', ...lines.slice(0, half)]);
    await until(() => consume('plans').length > 0);
    await until(() => ['plan', 'publish'].every((wanted) => otlp.spans.some(({ name }) => name === wanted)));
    produce(lines.slice(half - 50, -20));
    await twin!.stop('SIGKILL');
    expect((await dashboard!.post(events.slice(-20))).status).toBe(202);
    await standby.twin();
    const journalled = () =>
      consume('journal')
        .filter(({ source }) => source !== 'turnback')
        .map(({ id }) => id);
    await until(() => journalled().includes(events.at(-1)!.id), 500);
    await standby.twin(({ isPlanning }) => !isPlanning);

    expect(journalled()).toEqual(events.map(({ id }) => id));
    expect(consume('rejected')).toMatchObject([{ data: { reason: 'not-json', input: 'not JSON' } }]);
    const [incidents, plans] = [consume('incidents'), consume('plans')];
    expect(incidents.map(({ type }) => type).filter((type) => /confirmed|clearing/.test(type))).toEqual([
      'incident.confirmed',
      'incident.clearing',
    ]);
    for (const outputs of [incidents, plans, consume('kpis')])
      expect(new Set(outputs.map(({ id }) => id)).size).toBe(outputs.length);
    expect(plans[0].data.instructions.length).toBeGreaterThan(0);
    await until(
      () =>
        turnback('query', 'SELECT count() AS n FROM events', '--data', data, '--json').json()[0].n === events.length,
    );

    // The dashboard has no twin of its own, and follows the journal.
    const action = { action: 'amend', incident: incidents[0].data.id, cause: 'points' };
    const posted = { method: 'POST', body: JSON.stringify(action), headers: { 'content-type': 'application/json' } };
    expect((await dashboard!.fetch('/api/actions', posted)).ok).toBe(true);
    await until(async () => (await (await dashboard!.fetch('/api/state')).json()).picture.actions[0].refusal === null);
    expect(consume('incidents').at(-1).data.cause).toBe('points');

    const published = otlp.spans.find(({ name }) => name === 'publish')!;
    expect([...new Set(otlp.ancestry(published))]).toEqual(['report', 'detect', 'request', 'plan', 'publish']);
    expect(kcat(['-C', '-t', 'turnback.plans', '-c', '1', '-f', '%h'])).toContain(
      `traceparent=00-${published.traceId}`,
    );

    await broker.kill();
    const all = [standby, rescheduler!, history!, dashboard!];
    for (const served of all) await until(async () => (await served.fetch('/readyz')).status === 503, 200);
    expect([(await standby.fetch('/healthz')).status, (await dashboard!.post(events.slice(-1))).status]).toEqual([
      200, 503,
    ]);
    expect(await Promise.all(all.map((served) => served.stop()))).toEqual([0, 0, 0, 0]);
  },
);
