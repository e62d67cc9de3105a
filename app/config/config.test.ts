import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../testing/cli.ts';
import { readConfig } from './config.ts';

const railway = { path: 'vienna-u6' };

function fileOf(text: string): string {
  const file = join(scratch(), 'turnback.yaml');
  writeFileSync(file, text);
  return file;
}

test('with nothing set, it stays on this machine', async () => {
  expect(await readConfig({ railway, config: fileOf('# nothing\n') }, {})).toMatchObject({
    http: { host: '127.0.0.1', port: 8080 },
    kafka: null,
    history: { folder: join('turnback-data', 'history'), keepDays: null },
    telemetry: expect.not.objectContaining({ otlpUrl: expect.anything() }),
    planning: { replan: true, approval: true, search: { limit: { seconds: 10 } } },
  });
});

test('a flag overrides the environment, and that the file', async () => {
  const config = fileOf(
    '\uFEFFclock: Events\r\ndataDir: here\r\nhttp:\r\n  port: 1\r\nstream: {keepDays: 2, prefix: 007}\r\nlog:\r\n',
  );
  const environment = {
    TURNBACK_HTTP_PORT: '2',
    TURNBACK_STREAM_KEEP_DAYS: '3',
    TURNBACK_KAFKA_BROKERS: 'a:1, b:2',
    TURNBACK_LOG_LEVEL: '',
  };
  expect(await readConfig({ railway, config, port: 3 }, environment)).toMatchObject({
    clock: 'events',
    dataDir: join(dirname(config), 'here'),
    http: { port: 3 },
    stream: { keep: 3 * 86_400, prefix: '007' },
    kafka: { brokers: ['a:1', 'b:2'] },
    planning: { obeyed: false, search: { limit: { work: 300 } } },
  });
});

test('it knows its secrets, wherever they were written', async () => {
  const environment = {
    TURNBACK_HISTORY_URL: 'https://me:p%40ss@example.org:8443/trains',
    TURNBACK_TELEMETRY_OTLP_HEADERS: 'authorization=Basic a2V5==',
    OTEL_EXPORTER_OTLP_ENDPOINT: 'http://collector:4318',
  };
  const config = await readConfig({ railway }, environment);
  expect(config.history.server).toMatchObject({
    url: 'https://example.org:8443',
    username: 'me',
    password: 'p@ss',
    database: 'trains',
  });
  expect([config.secrets, config.telemetry.otlpUrl]).toEqual([['p@ss', 'Basic a2V5=='], 'http://collector:4318']);
});

test.each([
  ['htpp:\n  port: 1', /line 1: unknown key "htpp".*"http"/],
  ['http:\n  port: 70000', /line 2: port: give a whole number from 0 to 65535$/],
  ['http:\n  token: hunter2', /line 2: token: give at least 16 (?!.*hunter2)/],
  ['http:\n  host: 0.0.0.0', /list users.* set http.token/],
  ['users:\n  - {name: desk 1, roles: viewer, token: "${UNSET}"}', /line 2: token: the variable UNSET is not set/],
  ['users:\n  - {name: desk 1, roles: viewer, token: hunter2}', /line 2: token: give at least 16 (?!.*hunter2)/],
  ['users:\n  - {name: desk 1, roles: boss, token: a-token-of-some-length}', /line 2: .*viewer/],
  ['history:\n  password: *hunter2', /line 2: .* put it in quotes$/],
  ['kafka:\n  brokers: a:99999', /line 2: brokers: give each as host:port/],
  ['format: 2', /line 1: format: .*reads format 1/],
  ['kafka:\n  tls: yes', /line 2: kafka.tls: this needs kafka.brokers/],
  ['kafka:\n  brokers: a:1\n  username: me', /line 3: kafka.username: this needs kafka.password/],
  ['kafka:\n  brokers: a:1\n  caFile: missing.pem', /line 3: kafka.caFile: cannot read/],
  ['history:\n  url: me:hunter2@host', /line 2: url: give a URL (?!.*hunter2)/],
  ['planning:\n  timeLimit: 5s\n  work: 9', /line 3: planning.work: give this or timeLimit/],
  ['roles: [history]', /without kafka.brokers/],
  ['railways: [beijing-line-2]', /line 1: railways: a railway is named on the command line too/],
])('%j is refused, with its place', async (text, message) => {
  await expect(readConfig({ railway, config: fileOf(text) }, {})).rejects.toThrow(message);
});

test('a bad variable is refused by its name', async () => {
  await expect(readConfig({ railway }, { TURNBACK_PLANNING_TIME_LIMIT: '10' })).rejects.toThrow(
    /^TURNBACK_PLANNING_TIME_LIMIT: give a duration/,
  );
});
