import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Papa from 'papaparse';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { until } from '../../bench/rig/waiting.ts';
import type { Room } from '../../dashboards/api/backend.ts';
import { USER_ROLES } from '../../dashboards/api/rights.ts';
import { listen, type HttpServer } from '../../dashboards/api/server.ts';
import * as answers from '../../dashboards/desk/answers.ts';
import type { History } from '../../dashboards/desk/history.ts';
import { rowsOf, type Database } from '../../infra/history/database.ts';
import { HistoryWriter } from '../../infra/history/history-writer.ts';
import { openHistory } from '../../infra/history/open-history.ts';
import { briefQuery } from '../../infra/history/own-query.ts';
import { at, call, DAY, incident, Story } from '../../infra/history/testing/stories.ts';
import { ownEvent } from '../../railway/events.ts';
import type { Railway } from '../../railway/railway.ts';
import type { SignedAction } from '../../railway/room/actions.ts';
import type { Workplace } from '../serve/workplace.ts';
import { chdbLack, need } from '../testing/services.ts';
import { recordsIn } from './records.ts';
import { ServedHistory } from './served-history.ts';

const lack = await chdbLack();
const folder = mkdtempSync(join(tmpdir(), 'turnback-'));
const [RAILWAY, PLACE] = [`O'Hare \\ {x:String} <b>`, `=HYPERLINK("x") – ' OR 1=1 --`];
const [OLD, NEW] = [`i@${at(10)}`, `i@${at(90)}`];
const seconds = (minutes: number) => Date.parse(at(minutes)) / 1000;

/** Trains are due at B every 10 minutes, and at C 2 minutes later. The one of 08:20 is 6 minutes late. */
const story = new Story()
  .calls(
    ...[0, 10, 20, 30, 40].flatMap((due) => [
      call(due, due === 20 ? 6 : 0),
      call(due + 2, due === 20 ? 6 : 0, { trip: `t${due}`, call: 2, station: 'C', stationName: 'C', from: 'B' }),
    ]),
  )
  .incidents(
    incident('i', [10, 25, 29], { place: PLACE, cause: '@fire', evidence: ['A train has stood'] }),
    incident('i', [90, 95, 99], { kind: 'crowding', lines: ['blue'] }),
  )
  .add(
    'journal',
    ownEvent('action.taken', 'a', at(11), { action: 'revise', incident: 'i', minutes: 5, author: 'Ann' }),
    ownEvent('action.taken', 'b', at(91), { action: 'clear', incident: 'i', author: 'Bob' }),
  )
  .add('incidents', ownEvent('plan.failed', 'p', at(12), { request: 'request-1', reason: 'no time' }));

let [database, server] = [undefined as unknown as Database, undefined as unknown as HttpServer];
let reached = 0;
const acted: SignedAction[] = [];
const write = async (log: string) => {
  const origin = { railway: RAILWAY, mode: 'replayed', log, timeZone: 'Europe/Vienna' } as const;
  await (await HistoryWriter.open(database, story, origin)).catchUp();
};

function started(history: History) {
  const act = async (action: SignedAction) => {
    acted.push(action);
    return 'cause' in action && action.cause === 'refuse' ? { refusal: 'the twin will not' } : null;
  };
  return listen(
    {
      readiness: () => ({ ready: true, faults: {} }),
      onFault: console.error,
      history,
      rooms: [{ name: RAILWAY, act } as Room],
    },
    { host: '127.0.0.1', port: 0, accounts: USER_ROLES.map((role) => ({ name: role, roles: [role], token: role })) },
  );
}

beforeAll(async () => {
  if (lack) return;
  database = await openHistory({ folder });
  await write('one');
  // It is served, but its timetable has moved on. Its twin knows only the later of the two incidents called "i".
  const railway = { name: RAILWAY, timeZone: 'UTC', routes: [], network: { places: [] }, timetable: { dates: [] } };
  server = await started({
    reach: async () => (reached++, recordsIn(database)),
    loading: () => null,
    served: () => ({ railway: railway as unknown as Railway, knows: async (_, key) => key === NEW }),
  });
});
beforeEach((context) => need(context, lack));
afterAll(async () => {
  await server?.close();
  await database?.close();
  rmSync(folder, { recursive: true });
});

function send(path: string, query: Record<string, string> = {}, body?: object, role = 'analyst', { url } = server) {
  return fetch(`${url}/api/history/${path}?${new URLSearchParams({ railway: RAILWAY, ...query })}`, {
    headers: { authorization: `Bearer ${role}`, 'content-type': 'application/json' },
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  });
}
const json = async (...given: Parameters<typeof send>) => (await send(...given)).json();
const csv = async (...given: Parameters<typeof send>) =>
  Papa.parse<Record<string, string>>((await (await send(...given)).text()).trim(), { header: true }).data;
const sql = (text: string) => json('query', {}, { sql: text });

describe('the SQL box', () => {
  it('reads history, in order, and gives no formula to a spreadsheet', async () => {
    const text = 'SELECT place, -1 AS less, NULL AS none FROM incidents ORDER BY start DESC -- a remark';
    expect(answers.cellsSchema.parse(await sql(text)).rows).toEqual([
      ['A – B', '-1', null],
      [PLACE, '-1', null],
    ]);
    expect((await csv('query.csv', {}, { sql: text }))[1]).toEqual({ place: `'${PLACE}`, less: '-1', none: '' });
    expect((await sql("SHOW TABLES LIKE 'calls'")).rows).toEqual([['calls']]);
  });

  it('cannot write, read a file, reach the network or give a large result', async () => {
    const [own, written] = [join(folder, 'own.csv'), join(folder, 'written.csv')];
    writeFileSync(own, 'secret\n');
    let visits = 0;
    const outside = createServer((socket) => void (visits++, socket.end('HTTP/1.1 404 No\r\n\r\n')));
    await once(outside.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void outside.close());
    const host = `127.0.0.1:${(outside.address() as AddressInfo).port}`;
    for (const [text, cause] of [
      ['DROP TABLE call_rows', /read-only/],
      ['SELECT 1 SETTINGS max_execution_time = 0', /settings/],
      [`SELECT 1 INTO OUTFILE '${written}'`, /write a file/],
      [`SELECT * FROM file('${own}')`, /read files/],
      [`SELECT * APPLY file FROM (SELECT '${own}')`, /read files/],
      [`SELECT arrayMap(file, ['${own}'])`, /read files/],
      [`EXISTS TABLE default.\`${own}\``, /read files/],
      [`DESCRIBE url('file://${own}')`, /cannot use url/],
      [`DESCRIBE (SELECT * FROM "url"('http://${host}/a.csv'))`, /cannot use url/],
      [`SELECT * FROM remote('${host}', system.one)`, /cannot use remote/],
      ['SELECT * FROM numbers(10001)', /max rows/],
      ["SELECT repeat('x', 10000) FROM numbers(1000)", /max bytes/],
      ["SELECT repeat('x', 1000000) FROM numbers(1000)", /memory limit/],
    ] as const) {
      expect(await sql(text), text).toEqual({ error: expect.stringMatching(cause) });
    }
    expect([visits, existsSync(written)]).toEqual([0, false]);
  });

  it('has the same limits by way of another process', async () => {
    const visitor = await openHistory({ folder });
    onTestFinished(() => visitor.close());
    await expect(briefQuery(visitor, 'SELECT * FROM numbers(10001)')).rejects.toThrow(/max rows/);
  });
});

// All of these run while an endless query, and one behind it, fill the SQL box.
describe('the desk', () => {
  let endless: Promise<{ error?: string }>[] = [];

  it('takes only two queries at once', async () => {
    reached = 0;
    endless = [sql('SELECT count() FROM system.numbers WHERE sleep(0.2) = 0 AND number >= 0')];
    await until(
      async () => (await rowsOf(database, "SELECT 1 FROM system.processes WHERE query LIKE 'SELECT mat%'")).length > 0,
    );
    endless.push(sql('SELECT 1'));
    await until(() => reached === 2);
    expect((await sql('SELECT 1')).error).toMatch(/2 queries are in hand/);
  });

  it('lists incidents by any filter, whatever their names', async () => {
    expect(answers.holdingsSchema.parse(await json('railways')).railways).toMatchObject([
      { name: RAILWAY, modes: ['replayed'], timeZone: 'Europe/Vienna', first: DAY },
    ]);
    expect(await json('choices')).toMatchObject({
      causes: ['@fire', 'unattributed'],
      lines: [{ id: 'blue' }, { id: 'red' }],
    });
    const keys = async (query: Record<string, string>) =>
      answers.incidentsSchema.parse(await json('incidents', query)).incidents.map(({ key }) => key);
    expect(await keys({})).toEqual([NEW, OLD]);
    expect(await keys({ place: PLACE, cause: '@fire', from: DAY, to: DAY })).toEqual([OLD]);
    expect(await keys({ line: 'blue', kind: 'crowding' })).toEqual([NEW]);
    expect(await keys({ to: '2026-03-01' })).toEqual([]);
    expect((await csv('incidents.csv', { line: 'red' }))[0]).toMatchObject({
      ...{
        railway: RAILWAY,
        mode: 'replayed',
        place: `'${PLACE}`,
        cause: "'@fire",
        start: at(10),
        delay_minutes: '12',
      },
    });
  });

  it('reports one incident, and not its namesake', async () => {
    const report = answers.reportSchema.parse(await json('incident', { key: OLD }));
    expect(report).toMatchObject({
      incident: { delayMinutes: 12, trainsDelayed: 1, minutes: 15 },
      evidence: ['A train has stood'],
      plans: [{ decision: 'failed', reason: 'no time', time: seconds(12) }],
      actions: [{ author: 'Ann', action: 'revise', details: 'minutes: 5' }],
    });
    expect(report.timeline.map(({ time }) => time)).toEqual([10, 10, 25, 29].map(seconds));
  });

  it('replays it from the calls', async () => {
    const { corridor, struck, graph, lateness } = answers.replaySchema.parse(await json('replay', { key: OLD }));
    expect([corridor.places, struck, graph.from]).toEqual([['A', 'B', 'C'], [[0, 1]], seconds(0)]);
    expect([graph.layers.timetable[2]!.points, graph.layers.actual[2]!.points, lateness[2]]).toEqual([
      [1080, 0, 1200, 1, 1320, 2],
      [1440, 0, 1560, 1, 1680, 2],
      [360, 360, 360],
    ]);
  });

  it('gives costs, headways and punctuality', async () => {
    expect((await csv('costs.csv', { by: 'hour' })).map(({ hour, delay_minutes }) => [hour, delay_minutes])).toEqual([
      ['08', '12'],
      ['no incident', '0'],
    ]);
    const { trains, percentiles } = answers.headwaysSchema.parse(await json('headways', { station: 'C' }));
    expect(trains.map(({ seconds, band }) => [seconds / 60, band.split(':')[0]])).toEqual([
      [10, 'as timetabled'],
      [16, 'very long'],
      [4, 'bunched'],
      [10, 'as timetabled'],
    ]);
    expect(percentiles).toEqual({ p10: expect.closeTo(348), median: 600, p90: expect.closeTo(852) });
    expect(answers.punctualitySchema.parse(await json('punctuality', { line: 'red' }))).toMatchObject({
      hour: [{ hour: 8, punctuality: 0.8, observed: 10 }],
      day: [{ day: DAY, punctuality: 0.8 }],
    });
  });

  it("amends an old incident in history, for good, and the twin's own by its journal", async () => {
    expect([await json('cause', {}, { key: OLD, cause: 'smoke' }), acted]).toEqual([{ through: 'history' }, []]);
    expect(await json('cause', {}, { key: NEW, cause: 'refuse' })).toEqual({ error: 'the twin will not' });
    expect(await json('cause', {}, { key: NEW, cause: 'a match' }, 'controller')).toEqual({ through: 'journal' });
    expect(acted.at(-1)).toEqual({ action: 'amend', incident: 'i', cause: 'a match', author: 'controller' });
    expect((await json('choices')).causes).toEqual(['a match', 'smoke']);

    story.incidents(incident('i', [90, 95, 99], { cause: "the twin's later word" }));
    await write('replayed again');
    expect((await json('choices')).causes).toEqual(['smoke', "the twin's later word"]);
    expect(await csv('incident.csv', { key: OLD, table: 'amendments' })).toMatchObject([
      { author: 'analyst', field: 'cause', from: "'@fire", to: 'smoke' },
    ]);
    expect(
      await rowsOf(database, 'SELECT arrayMap(each -> each.to, amendments) AS causes FROM incidents ORDER BY start'),
    ).toEqual([{ causes: ['smoke'] }, { causes: ['a match'] }]);
    expect(await json('costs')).toContainEqual({
      by: 'cause',
      name: 'smoke',
      incidents: 1,
      delayMinutes: 12,
      cancelledCalls: 0,
    });
  });

  it('names what is wrong with a request', async () => {
    for (const [path, query, cause] of [
      ['incidents', { from: '2026-02-30' }, /^from: write it like/],
      ['costs', { from: DAY, to: '2026-01-01' }, /ends before it begins/],
      ['incidents', { railway: 'Other' }, /no such railway; it holds "O'Hare/],
      ['incident', { key: 'i' }, /no incident "i"/],
    ] as const)
      expect((await json(path, query)).error).toMatch(cause);
  });

  it('refuses each role what is not its own, on every route', async () => {
    const { paths } = await (await fetch(`${server.url}/api/openapi.json`)).json();
    const routes = Object.keys(paths).flatMap((path) => path.split('/api/history/')[1] ?? []);
    expect(routes).toHaveLength(16);
    for (const path of routes) {
      const others = path.startsWith('query') ? ['viewer', 'controller'] : path === 'cause' ? ['viewer'] : [];
      const body = paths[`/api/history/${path}`].post && {};
      for (const role of ['feeder', ...others])
        expect((await send(path, {}, body, role)).status, `${role} ${path}`).toBe(403);
      expect((await send(path, {}, body, 'stranger')).status).toBe(401);
    }
    expect((await send('choices', {}, undefined, 'viewer')).status).toBe(200);
  });

  it('says why a process has no history, and reads that of another if there is one', async () => {
    const config = { roles: ['dashboard'], history: { folder: join(folder, 'none') } };
    const workplace = { config, railways: [], history: new Map() } as unknown as Workplace;
    const history = new ServedHistory({ workplace: () => workplace, local: () => undefined, fault: () => undefined });
    const bare = await started(history);
    onTestFinished(() => bare.close().then(() => history.close()));
    expect((await json('railways', {}, undefined, 'viewer', bare)).lack).toMatch(/history role.*history\.url/);
    expect((await send('costs', {}, undefined, 'viewer', bare)).status).toBe(503);
    config.history.folder = folder;
    expect((await json('railways', {}, undefined, 'viewer', bare)).railways).toHaveLength(1);
  });

  it('ends a query that would never end, and limits how many a user may send', async () => {
    expect((await Promise.all(endless))[0]!.error).toMatch(/Timeout exceeded/);
    const statuses: number[] = [];
    for (let count = 0; count <= 30; count++) statuses.push((await send('query.csv', {}, { sql: '' })).status);
    expect(new Set(statuses)).toEqual(new Set([400, 429]));
  });
});
