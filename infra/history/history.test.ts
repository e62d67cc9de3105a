import { randomUUID } from 'node:crypto';
import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { chdbLack, need } from '../../app/testing/services.ts';
import { Gate } from '../../bench/rig/gate.ts';
import { ownEvent } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { rowsOf, type Database } from './database.ts';
import { doorKey } from './door.ts';
import { HistoryWriter } from './history-writer.ts';
import { migrate } from './migrations.ts';
import { openHistory } from './open-history.ts';
import { ownQuery } from './own-query.ts';
import { learnedSpreads } from './past-incidents.ts';
import { setRetention } from './retention.ts';
import type { Origin } from './rows.ts';
import { ServerDatabase } from './server-database.ts';
import { at, call, incident, Story } from './testing/stories.ts';

const lack = await chdbLack();
const folder = mkdtempSync(join(tmpdir(), 'turnback-'));
const owner = lack ? undefined! : await openHistory({ folder });
afterAll(async () => {
  await owner?.close();
  rmSync(folder, { recursive: true });
});

const BACK_ENDS: Record<string, () => Promise<Database>> = {
  'the embedded engine': () => Promise.resolve({ ...owner, close: () => Promise.resolve() }),
  'the same over HTTP': () => openHistory({ folder }),
};
if (process.env.CLICKHOUSE_URL) {
  BACK_ENDS['a server'] = async () => {
    const { origin: url, username, password } = new URL(process.env.CLICKHOUSE_URL!);
    const database = `turnback_test_${process.pid}`;
    const server = await openHistory({
      folder,
      server: { url, username: username || undefined, password, database, timeoutSeconds: 70 },
    });
    return {
      ...server,
      send: (...args) => server.send(...args),
      ask: (...args) => server.ask(...args),
      insert: (...args) => server.insert(...args),
      close: () => server.send(`DROP DATABASE ${database}`).then(() => server.close()),
    };
  };
}

describe.each(Object.keys(BACK_ENDS))('history on %s', (backEnd) => {
  let [database, railway] = [undefined as unknown as Database, ''];
  const missing = backEnd === 'a server' ? null : lack;
  beforeAll(async () => void (missing ?? (database = await BACK_ENDS[backEnd]!())));
  beforeEach((context) => {
    need(context, missing);
    railway = `O'Hare \\ {x:String}\t${randomUUID()}`;
  });
  afterAll(() => database?.close());

  async function write(story: Story, origin: Partial<Origin> = {}) {
    const writer = await HistoryWriter.open(database, story, {
      railway,
      mode: 'live',
      log: 'one',
      timeZone: 'Europe/Vienna',
      ...origin,
    });
    await writer.catchUp();
  }
  const select = (columns: string, view: string, rest = '') =>
    rowsOf<Record<string, unknown>>(
      database,
      `SELECT ${columns} FROM ${view} WHERE railway = {railway:String} ${rest}`,
      { railway },
    );
  const report = (id: string, train = 'a') => ({
    ...ownEvent('train.arrived', id, '2026-03-02 08:00', { train, station: 'B' }),
    source: 'feed',
  });

  it('has a row for each accepted event, with its text as it came', async () => {
    const odd = `'); DROP TABLE event_rows; --\n\\ud800 \u0000 é 🚇`;
    const refusal = ownEvent('event.rejected', '2-0', at(0), { reason: 'unknown-train', message: '', input: '\ud800' });
    const story = new Story().add('journal', report('1', odd), ownEvent('clock.ticked', 't', at(0), null), report('2'));
    await write(story.add('rejected', { ...refusal, subject: '["feed","2"]' }));
    expect(await select('id, source, type, time, train, mode', 'events')).toEqual([
      { id: '1', source: 'feed', type: 'train.arrived', time: '2026-03-02T07:00:00Z', train: odd, mode: 'live' },
    ]);
    expect(await select('reason, input', 'rejections')).toEqual([{ reason: 'unknown-train', input: '\ufffd' }]);
  });

  it('counts a retried or corrected report once, and never lets "unobserved" replace one', async () => {
    const story = new Story().add('journal', report('1')).calls(call(0, 9), call(10, 0));
    await write(story);
    await write(story.calls(call(0, 2), call(10, 'unobserved')));
    await write(story, { log: 'the same again' });
    expect(await select('count() AS n', 'events')).toEqual([{ n: 1 }]);
    expect(await select('delay_minutes, on_time, coverage', 'daily_kpis')).toEqual([
      { delay_minutes: 2, on_time: 0.5, coverage: 1 },
    ]);
  });

  it('keeps a replayed day apart from a live one of the same month', async () => {
    await write(new Story().calls(call(5, 0)));
    await write(new Story().calls({ ...call(5, 9), serviceDate: '2026-03-03' }), { mode: 'replayed', log: 'two' });
    expect(await select('mode, punctuality', 'line_kpis', 'ORDER BY toString(mode)')).toEqual([
      { mode: 'live', punctuality: 1 },
      { mode: 'replayed', punctuality: 0 },
    ]);
  });

  it('gives an excess wait of 0.417 minutes for headways of 10, 15, 5, 10, 10 and 10 against an even 10', async () => {
    const late = [0, 0, 5, 0, 0, 0, 0];
    await write(new Story().calls(...late.map((minutes, n) => call(10 * n - 5, minutes))));
    expect(await select('*', 'line_kpis', 'AND hour = 8')).toMatchObject([
      {
        excess_wait_minutes: 0.417,
        wait_assessment: 0.8333,
        bunched: 0.1667,
        big_gaps: 0.1667,
        headway_adherence: 0.289,
      },
    ]);
  });

  it('takes an unobserved trip as neither punctual nor cancelled, and leaves no gap for it', async () => {
    await write(new Story().calls(call(0, 0), call(10, 0), call(20, 'unobserved'), call(30, 3), call(40, 3)));
    expect(await select('*', 'daily_kpis')).toMatchObject([
      { punctuality: 0.5, cancellations: 0, operated_km: 1, coverage: 0.8, excess_wait_minutes: 0, big_gaps: 0 },
    ]);
  });

  it('fails a trip that misses a stop, however punctual its end', async () => {
    const end = { call: 2, station: 'C', destination: true };
    await write(
      new Story().calls(
        call(0, 'skipped'),
        call(0, 0, end),
        call(10, 0),
        call(10, 4, end),
        call(20, 'cancelled', end),
        call(30, 'unobserved', end),
      ),
    );
    expect(await select('ppm, cancellations, operated_km', 'daily_kpis')).toEqual([
      { ppm: 0.3333, cancellations: 0.4, operated_km: 0.8 },
    ]);
  });

  it('charges an incident its delay less that of a normal day, and follows amendments', async () => {
    const [first, second] = [incident('one', [8, 20, 25]), incident('two', [28, 38, 45])];
    const story = new Story()
      .incidents(first, second)
      .calls(call(0, 1), call(10, 11), call(20, 'cancelled'), call(30, 4), call(50, 1));
    const costs = async () => {
      await write(story);
      return select(
        'incident, cause, sum(delay_minutes) AS minutes',
        'delays',
        "AND line = 'red' GROUP BY ALL ORDER BY incident",
      ).then((rows) => rows.map(Object.values));
    };
    story.calls(call(12, 30, { line: 'blue' }));
    expect(await costs()).toEqual([
      ['one', 'unattributed', 10],
      ['two', 'unattributed', 3],
      ['unattributed', 'unattributed', 4],
    ]);
    expect(await select('*', 'incident_costs', "AND id = 'one'")).toMatchObject([
      { delay_minutes: 10, cancelled_calls: 1, trains_delayed: 2, minutes: 12, recovery_minutes: 5, major: false },
    ]);
    story.incidents({ ...first, cause: 'signalling' }, { ...second, mergedInto: { id: 'one', confirmedAt: at(8) } });
    expect(await costs()).toEqual([
      ['one', 'signalling', 13],
      ['unattributed', 'unattributed', 4],
    ]);
    story.incidents({ ...first, excluded: true });
    expect(await costs()).toEqual([['unattributed', 'unattributed', 17]]);
  });

  it('gives each lost minute to one incident or to none, however they overlap', async () => {
    const spans = fc.array(fc.tuple(fc.nat(150), fc.nat(40), fc.nat(40), fc.boolean()), { maxLength: 5 });
    const property = fc.asyncProperty(
      fc.array(fc.nat(20), { minLength: 30, maxLength: 30 }),
      spans,
      async (delays, spans) => {
        railway = randomUUID();
        const incidents = spans.map(([start, a, b, excluded], n) =>
          incident(`i${n}`, [start, start + a, start + a + b], { excluded }),
        );
        await write(new Story().incidents(...incidents).calls(...delays.map((late, n) => call(5 * n, late))));
        const [{ total, least }] = (await select(
          'round(sum(delay_minutes), 6) AS total, min(delay_minutes) AS least',
          'delays',
        )) as never[];
        expect([total, least >= 0]).toEqual([delays.reduce((sum, late) => sum + late), true]);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 4 });
  });

  it('lets no replay undo what was served, and no incident that a replay left open take later costs', async () => {
    const served = new Story().incidents(incident('one', [60, 70, 75], { cause: 'doors' })).calls(call(65, 5));
    await write(served, { isServed: true });
    const open = incident('cut', [0, 0, 0], { state: 'confirmed', clearedAt: null, closedAt: null });
    await write(new Story().incidents(open, incident('one', [60, 70, 75])).calls(call(-10, 0), call(65, 9)), {
      log: 'two',
    });
    await write(served.calls(call(200, 0)), { isServed: true });
    expect(await select('id, cause, delay_minutes', 'incident_costs', 'ORDER BY id')).toEqual([
      { id: 'cut', cause: 'unattributed', delay_minutes: 0 },
      { id: 'one', cause: 'doors', delay_minutes: 5 },
    ]);
  });

  it('gives no length to works that were called off before they began', async () => {
    await write(new Story().incidents(incident('works', [2880, 0, 0], { confirmedAt: at(0) })));
    expect([await select('minutes', 'incidents'), await select('*', 'incident_durations')]).toEqual([
      [{ minutes: null }],
      [],
    ]);
  });

  it('copies large refusals a few at a time', async () => {
    const refusal = (id: string) =>
      ownEvent('event.rejected', id, at(0), { reason: 'too-large', message: '', input: 'x'.repeat(5e6) });
    const story = new Story().add('rejected', ...['a', 'b', 'c'].map(refusal));
    const writer = await HistoryWriter.open(database, story, { railway, mode: 'live', log: 'one', timeZone: 'UTC' });
    expect([(await writer.copy()).behind, (await writer.copy()).behind]).toEqual([1, 0]);
  });

  it('learns durations from real incidents alone', async () => {
    const long = Array.from({ length: 15 }, (_, n) => incident(`i${n}`, [n, n + 90, n + 100]));
    await write(new Story().incidents(...long), { mode: 'simulated' });
    expect(await learnedSpreads(database, railway)).toEqual({});
    railway = randomUUID();
    await write(new Story().incidents(...long, incident('odd', [0, 900, 910], { excluded: true })));
    const { median } = (await learnedSpreads(database, railway)).blockage!;
    expect(median).toBe(Math.round(60 * 90 ** 0.75 * 22 ** 0.25));
  });

  it('deletes what was written longer ago than it is to be kept', async () => {
    const row = (id: string, days: number) => ({
      railway,
      mode: 'live',
      id,
      time: 0,
      written: Math.round(Date.now() / 1000) - days * 86_400,
    });
    await database.insert('event_rows', [row('old', 40), row('new', 20)]);
    await setRetention(database, 30);
    await database.send('OPTIMIZE TABLE event_rows FINAL');
    await setRetention(database, null);
    await database.insert('event_rows', [row('kept', 40)]);
    await database.send('OPTIMIZE TABLE event_rows FINAL');
    expect(await select('id', 'events', 'ORDER BY id')).toEqual([{ id: 'kept' }, { id: 'new' }]);
  });

  it('finishes a migration that was cut short, and refuses a newer schema', async () => {
    await write(new Story().add('journal', report('1')));
    await database.insert('migrations', [{ version: 99 }]);
    await expect(migrate(database)).rejects.toThrow(/newer Turnback .* schema 99/);
    for (const statement of ['DROP TABLE migrations', 'DROP VIEW events']) await database.send(statement);
    await migrate(database);
    expect(await select('id', 'events')).toEqual([{ id: '1' }]);
  });

  it('lets a query only read', async () => {
    const file = join(folder, 'written.csv');
    for (const sql of [
      'DROP TABLE event_rows',
      "INSERT INTO event_rows (id) VALUES ('x')",
      'SELECT 1; DROP VIEW events',
      'USE system',
      'SET readonly = 0',
      'SELECT 1 SETTINGS readonly = 0',
      `SELECT 1 INTO OUTFILE '${file}'`,
      `SELECT 1 AS "'" INTO/**/OUTFILE '${file}'`,
      `SELECT FiLe('${join(folder, 'door.json')}')`,
      `SELECT "file"('${join(folder, 'door.json')}')`,
      `SELECT * FROM file('${join(folder, 'door.json')}')`,
      `SELECT * FROM url('${lack ? 'http://127.0.0.1:1' : (await doorKey(folder)).url}', CSV)`,
      'SELECT 1 FORMAT CSV',
      'SELECT length(groupArray(number)) FROM numbers(400000000)',
      'SELECT throwIf(number = 70000) FROM numbers(80000)',
    ]) {
      await expect(ownQuery(database, sql, 'CSV'), sql).rejects.toThrow(InputError);
    }
    expect(existsSync(file)).toBe(false);
    expect((await ownQuery(database, "select ' INTO OUTFILE file(' -- only words\n;", 'CSV')).toString()).toBe(
      '" INTO OUTFILE file("\n',
    );
  });
});

describe('the way to a server', () => {
  beforeEach((context) => need(context, lack));
  async function behindGate(more = {}) {
    const key = await doorKey(folder);
    const gate = await Gate.before(key.url);
    const server = new ServerDatabase({ ...key, url: gate.url, timeoutSeconds: 30, ...more });
    onTestFinished(() => server.close().then(() => gate.close()));
    return { gate, server };
  }

  it("needs the password, which only the folder's owner can read", async () => {
    const { gate, server } = await behindGate({ password: 'wrong' });
    await expect(server.ask('SELECT 1')).rejects.toMatchObject({ type: 'AUTHENTICATION_FAILED' });
    expect([gate.connections, statSync(join(folder, 'door.json')).mode & 0o777]).toEqual([1, 0o600]);
  });

  it('tries again when the connection drops', async () => {
    const { gate, server } = await behindGate();
    Object.defineProperty(gate, 'state', { get: () => (gate.connections <= 2 ? 'shut' : 'open'), set: () => {} });
    await server.insert('event_rows', [{ railway: 'retried', mode: 'live', id: '1' }]);
    expect(await rowsOf(server, "SELECT id FROM events WHERE railway = 'retried'")).toEqual([{ id: '1' }]);
    expect(gate.connections).toBeGreaterThan(2);
  });

  it('gives up on a server that never answers', async () => {
    const { gate, server } = await behindGate({ timeoutSeconds: 0.1 });
    gate.set('silent');
    await expect(server.ask('SELECT 1')).rejects.toThrow(/ClickHouse at 127.0.0.1:\d+ does not answer: Timeout/);
  });
});
