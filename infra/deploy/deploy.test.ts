import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { readConfig } from '../../app/config/config.ts';
import { loadRailway } from '../../app/load-railway.ts';
import { packagePath } from '../../app/package-path.ts';
import { scratch } from '../../app/testing/cli.ts';
import { chdbLack, need } from '../../app/testing/services.ts';
import { blockedFeed, serve } from '../../app/testing/serving.ts';
import { freePort, isInstalled, until } from '../../bench/rig/waiting.ts';
import { rowsOf } from '../history/database.ts';
import { openHistory } from '../history/open-history.ts';

const here = (name: string) => packagePath('infra/deploy', name);
const targetsOf = (dashboard: string): { expr: string; rawSql: string }[] =>
  JSON.parse(readFileSync(packagePath(`dashboards/grafana/${dashboard}.json`), 'utf8')).panels.flatMap(
    ({ targets }) => targets,
  );

test.for([
  ['check', 'config', 'prometheus.yml'],
  ['test', 'rules', 'alerts.test.yml'],
])('promtool %s %s passes', ([verb, what, file], context) => {
  need(context, !isInstalled('promtool') && 'promtool is not installed');
  const { status, stdout, stderr } = spawnSync('promtool', [verb!, what!, here(file!)], { encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
});

test("serve accepts the compose file's settings", async () => {
  const { services } = parse(
    readFileSync(here('compose.yaml'), 'utf8').replace(/\$\{\w+:\?[^}]*\}/g, 'a-secret-of-some-length'),
    { merge: true },
  );
  for (const role of ['twin', 'rescheduler', 'history', 'dashboard'] as const) {
    const { command, environment } = services[role];
    const config = await readConfig(
      { railway: { path: command[1] }, role: [command[3]], host: '0.0.0.0' },
      environment,
    );
    expect(config).toMatchObject({
      roles: [role],
      kafka: {},
      history: { server: {} },
      telemetry: { otlpUrl: expect.any(String) },
    });
  }
});

test('a real Prometheus scrapes the service, and every panel of the dashboards has something to show', async (context) => {
  need(context, (await chdbLack()) ?? (!isInstalled('prometheus') && 'Prometheus is not installed'));
  const [folder, address] = [scratch(), `127.0.0.1:${await freePort()}`];
  const served = await serve(['vienna-u6', '--clock', 'events', '--data', folder], {
    TURNBACK_PLANNING_POLICY: 'hold',
  }).ready();
  const job = {
    job_name: 'turnback',
    scrape_interval: '500ms',
    static_configs: [{ targets: [new URL(await served.address()).host] }],
  };
  writeFileSync(join(folder, 'prometheus.yml'), JSON.stringify({ scrape_configs: [job] }));
  const flags = [
    `--config.file=${join(folder, 'prometheus.yml')}`,
    `--storage.tsdb.path=${join(folder, 'tsdb')}`,
    `--web.listen-address=${address}`,
  ];
  const prometheus = spawn('prometheus', flags, { stdio: 'ignore' });
  onTestFinished(async () => void (prometheus.kill('SIGKILL') && (await once(prometheus, 'exit'))));
  const ask = async (query: string) =>
    (await (await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`)).json()).data.result;

  const events = blockedFeed(await loadRailway('vienna-u6'), 20);
  await served.post([...events, 'rubbish']);
  await served.twin(({ accepted }) => accepted === events.length);
  // The clock's lag is measured only against the wall clock.
  const alerted = new Set(readFileSync(here('alerts.yml'), 'utf8').match(/turnback_(?!clock)\w+/g));
  for (const query of [...targetsOf('service').map(({ expr }) => expr), ...alerted])
    await until(async () => (await ask(query)).length > 0, 200);
  const accepted = async () => Number((await ask('turnback_events_total{outcome="accepted"}'))[0]?.value[1]);
  // The latest scrape may be from before the last event.
  await until(async () => (await accepted()) >= events.length, 200);
  expect(await accepted()).toBe(events.length);

  await served.stop();
  const history = await openHistory({ folder: join(folder, 'history') });
  for (const { rawSql } of targetsOf('history')) {
    const sql = rawSql
      .replace('${railway:sqlstring}', "'Vienna U6'")
      .replace('$__dateFilter(day)', 'day <= today() + 9999');
    expect((await rowsOf(history, sql)).length, sql).toBeGreaterThan(0);
  }
  await history.close();
});
