import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { until } from '../../bench/rig/waiting.ts';
import { loadRailway } from '../load-railway.ts';
import { packagePath } from '../package-path.ts';
import { scratch, turnback } from '../testing/cli.ts';
import { chdbLack, need } from '../testing/services.ts';
import { blockedFeed, collector, serve } from '../testing/serving.ts';

const vienna = await loadRailway('vienna-u6');
const HOLD = { TURNBACK_PLANNING_POLICY: 'hold' };
const NO_HISTORY = ['--role', 'twin,rescheduler,dashboard'];
const event = (id: string, type: string, time: string, data: object) => ({
  specversion: '1.0',
  source: 'desk',
  id,
  type,
  time,
  data,
});
const topic = (data: string, name: string, railway = 0) =>
  readFileSync(join(data, `live/${railway}/turnback.${name}.log`), 'utf8')
    .split('\n')
    .slice(1, -1)
    .map((line) => JSON.parse(line).event);

test('a recording goes in by HTTP, and comes out as plans, a trace, metrics and history', async (context) => {
  need(context, await chdbLack());
  const [data, events, otlp] = [scratch(), blockedFeed(vienna, 25), await collector()];
  const variables = { TURNBACK_PLANNING_WORK: '20', TURNBACK_TELEMETRY_OTLP_URL: otlp.url };
  const served = await serve(['vienna-u6', '--clock', 'events', '--data', data], variables).ready();
  const traceId = 'a'.repeat(32);
  expect((await served.post(events, { traceparent: `00-${traceId}-${'b'.repeat(16)}-01` })).status).toBe(202);
  expect(await (await served.post([events[0], { id: 'bad' }])).json()).toMatchObject({
    refusals: [{ index: 1, reason: 'not-an-event' }],
  });
  const twin = await served.twin(
    ({ accepted, isPlanning, behind }) => accepted === events.length && !isPlanning && behind === 0,
  );
  expect(twin).toMatchObject({ rejected: 1, repeated: 1 });

  const metrics = await (await served.fetch('/metrics')).text();
  for (const line of [
    /^turnback_rejections_total\{.*reason="not-an-event".*\} 1$/m,
    /^turnback_lag_events\{.*role="twin".*\} 0$/m,
    /^turnback_feed_age_seconds\{.*\} \d+$/m,
    /^turnback_solve_seconds_count\{.*\} [1-9]/m,
    /^turnback_detection_to_plan_seconds_count\{.*\} 1$/m,
  ])
    expect(metrics).toMatch(line);
  // A query holds up this process, and the collector with it.
  await until(() => otlp.spans.some(({ name }) => name === 'publish'));
  const count = (view: string) =>
    turnback('query', `SELECT count() AS n FROM ${view}`, '--data', data, '--json').json()[0].n;
  await until(() => count('events') === events.length);
  expect(await served.stop()).toBe(0);

  const [plan] = topic(data, 'plans');
  expect([plan.traceparent.slice(3, 35), count("plans WHERE decision = 'adopted'")]).toEqual([
    traceId,
    topic(data, 'plans').length,
  ]);
  const way = (name: string) => [...new Set(otlp.ancestry(otlp.spans.find((span) => span.name === name)))].join(' > ');
  expect(['solve optimise', 'check', 'publish'].map(way)).toEqual(
    ['solve optimise', 'check', 'publish'].map((last) => `report > detect > request > plan > ${last}`),
  );
  expect(otlp.metrics).toContain('turnback.solve.seconds');
  expect(served.lines.map((line) => JSON.parse(line).level)).not.toContain('error');
});

test('by the wall clock, it plans for a declared incident, and has it still after being killed', async () => {
  const [folder, data] = [scratch(), scratch()];
  // Trains run round the clock and on every date, in a zone where it is now about noon.
  cpSync(packagePath('app/loop/testing/format-1/gtfs'), folder, { recursive: true });
  const hours = new Date().getUTCHours() - 12;
  const change = (file: string, from: RegExp, to: string) =>
    writeFileSync(join(folder, file), readFileSync(join(folder, file), 'utf8').replace(from, to));
  change('agency.txt', /Europe\/\w+|\bUTC\b/, `Etc/GMT${hours < 0 ? '' : '+'}${hours}`);
  change('calendar_dates.txt', /2026\d{4}/, new Date().toISOString().slice(0, 10).replaceAll('-', ''));
  change('frequencies.txt', /,(\d\d:\d\d:00),\d\d:\d\d:00/g, ',$1,18:00:00');
  const stations = (await loadRailway(folder)).network.places.map(({ id }) => id);

  const args = [folder, '--data', data, ...NO_HISTORY];
  const automatic = { ...HOLD, TURNBACK_PLANNING_PLANS: 'automatic' };
  const first = await serve(args, automatic).ready();
  const now = new Date().toISOString();
  const declared = event('1', 'incident.declared', now, {
    incident: 'a',
    kind: 'blockage',
    between: stations.slice(0, 2),
    duration: '20m',
  });
  expect((await first.post([declared])).status).toBe(202);
  await first.stop('SIGKILL');
  const second = await serve(args, automatic).ready();
  await until(() => topic(data, 'plans').length > 0);
  await second.post([declared]);
  expect(await second.twin(({ repeated }) => repeated > 0)).toMatchObject({ openIncidents: 1 });
  expect(topic(data, 'incidents').map(({ type }) => type)).toEqual(['incident.confirmed']);
  expect(topic(data, 'plans')[0]).not.toHaveProperty('traceparent');
});

test('it takes a new timetable in the middle of an incident, and keeps the old one if the new is broken', async () => {
  const [folder, data, events] = [scratch(), scratch(), blockedFeed(vienna, 30)];
  cpSync(packagePath('examples/vienna-u6'), folder, { recursive: true });
  const args = [folder, '--clock', 'events', '--data', data, ...NO_HISTORY];
  const served = await serve(args, HOLD).ready();
  const half = events.findIndex(({ time }) => time > '2026-03-02T08:06');
  await served.post(events.slice(0, half));
  const before = await served.twin(({ accepted, isPlanning }) => accepted === half && !isPlanning);

  const [file, text] = [join(folder, 'railway.yaml'), readFileSync(join(folder, 'railway.yaml'), 'utf8')];
  appendFileSync(file, 'nonsense: 1\n');
  served.child.kill('SIGHUP');
  await until(() => served.lines.some((line) => /Nothing was reloaded.*line \d+: unknown key/.test(line)));
  writeFileSync(file, text);
  const frequencies = join(folder, 'gtfs/frequencies.txt');
  writeFileSync(frequencies, readFileSync(frequencies, 'utf8').replace(/,2\d:(\d\d:00,)/g, ',20:$1'));
  served.child.kill('SIGHUP');
  expect(await served.twin(({ edition }) => edition !== before.edition)).toMatchObject({ openIncidents: 1 });

  await served.post(events.slice(half));
  const { stateHash } = await served.twin(({ accepted, isPlanning }) => accepted === events.length && !isPlanning);
  expect(topic(data, 'incidents').filter(({ type }) => /confirmed|clearing/.test(type))).toHaveLength(2);
  expect(await served.stop()).toBe(0);
  // With no snapshot, the whole journal is replayed, under each timetable in turn.
  rmSync(join(data, 'live/0/turnback.snapshot'));
  expect(await (await serve(args, HOLD).ready()).twin(({ behind }) => behind === 0)).toMatchObject({ stateHash });
});

test('a stop in the middle of a delivery rejects nothing twice', async () => {
  const [data, events] = [scratch(), blockedFeed(vienna, 20)];
  const args = ['vienna-u6', '--clock', 'events', '--data', data, ...NO_HISTORY];
  const served = await serve(args, { TURNBACK_PLANNING_WORK: '100000000' }).ready();
  await served.post(['bad', ...events, 'worse']);
  await served.twin(({ isPlanning }) => isPlanning);
  expect(await served.stop()).toBe(0);
  await (await serve(args, HOLD).ready()).twin(() => topic(data, 'journal').some(({ id }) => id === events.at(-1)!.id));
  expect(topic(data, 'rejected').map(({ data }) => data.input)).toEqual(['"bad"', '"worse"']);
});

test('one process serves several railways, and an event goes to the one that it names', async () => {
  const [data, config] = [scratch(), join(scratch(), 'turnback.yaml')];
  writeFileSync(
    config,
    `railways: [vienna-u6, {path: vienna-u6, name: Spare}]\nclock: events\ndataDir: ${data}\nhttp: {token: a-token-of-some-length}`,
  );
  const served = await serve(['--config', config, ...NO_HISTORY]).ready();
  const [first] = blockedFeed(vienna, 2);
  const events = ['spare', undefined, 'Paris'].map((railway) => ({ ...first, data: { ...first!.data, railway } }));
  expect((await served.post(events)).status).toBe(401);
  expect(await (await served.post(events, { authorization: 'Bearer a-token-of-some-length' })).json()).toMatchObject({
    refused: 2,
  });
  writeFileSync(config, readFileSync(config, 'utf8').replace(/vienna-u6, (.*)]/, '$1, vienna-u6]'));
  served.child.kill('SIGHUP');
  await until(() => served.lines.some((line) => line.includes('keep the order')));
  expect(await served.stop()).toBe(0);
  expect(topic(data, 'rejected').map(({ data }) => data.reason)).toEqual(['wrong-railway', 'wrong-railway']);
  expect(topic(data, 'journal', 1).map(({ id }) => id)).toContain(first!.id);
});

test('it will not start on a folder or a port that is in use, or on the journal of another railway', async () => {
  const data = scratch();
  const served = await serve(['vienna-u6', '--data', data, ...NO_HISTORY]).ready();
  const refusal = (...args: string[]) => {
    const { status, stderr } = turnback('serve', '--port', '0', ...args, ...NO_HISTORY);
    return `${status} ${stderr}`;
  };
  expect(refusal('vienna-u6', '--data', data)).toMatch(/^2 .*is using this folder/s);
  expect(refusal('vienna-u6', '--data', scratch(), '--port', new URL(await served.address()).port)).toMatch(
    /^2 .*the port is in use/s,
  );
  await served.stop();
  expect(refusal('beijing-line-2', '--data', data)).toMatch(/^2 .*written for Vienna U6, not Beijing/s);
  expect(refusal('vienna-u6', '--data', data, '--clock', 'events')).toMatch(/^2 .*with --clock wall/s);
});

test('where chdb cannot load, the rest still runs, and says how to get history', async () => {
  const [data, hook] = [scratch(), join(scratch(), 'hook.mjs')];
  const refuse =
    "export const resolve = (name, context, next) => next(name.replace(/^chdb/, 'not-installed'), context);";
  writeFileSync(
    hook,
    `import { register } from 'node:module'; register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(refuse)}`)});`,
  );
  const served = await serve(['vienna-u6', '--clock', 'events', '--data', data], {
    NODE_OPTIONS: `--import ${pathToFileURL(hook)}`,
  }).ready();
  await until(() => served.lines.some((line) => line.includes('TURNBACK_HISTORY_URL')));
  await served.post(blockedFeed(vienna, 2));
  await served.twin(({ accepted }) => accepted > 0);
  expect(await served.stop()).toBe(0);
});
