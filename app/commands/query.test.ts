import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { documentedQueries } from '../../bench/service/documented-queries.ts';
import { loadRailway } from '../load-railway.ts';
import { scratch, turnback } from '../testing/cli.ts';
import { chdbLack, need } from '../testing/services.ts';
import { blockedFeed } from '../testing/serving.ts';

const lack = await chdbLack();
const data = mkdtempSync(join(tmpdir(), 'turnback-'));
const CAUSE = '=HYPERLINK("x")<script>';
const query = (sql: string, ...more: string[]) => turnback('query', sql, '--data', data, ...more);
let replayed: { accepted: number; kpis: Record<string, number> };

beforeAll(async () => {
  if (lack) return;
  const desk = (type: string, time: string, more = {}) => ({
    specversion: '1.0',
    source: 'desk',
    id: type,
    type,
    time,
    data: { incident: 'detected-1', ...more },
  });
  const events = [
    ...blockedFeed(await loadRailway('vienna-u6'), 130),
    desk('incident.amended', '2026-03-02 10:00:30', { cause: CAUSE }),
  ];
  writeFileSync(join(data, 'feed.jsonl'), events.map((event) => JSON.stringify(event)).join('\n'));
  replayed = turnback(
    'replay',
    'vienna-u6',
    join(data, 'feed.jsonl'),
    '--policy',
    'hold',
    '--data',
    data,
    '--json',
  ).json();
  const period = ['--at', '2026-03-02 08:00', '--until', '2026-03-02 08:50', '--block', 'MIC..WES', '--for', '15m'];
  for (let run = 0; run < 2; run++) turnback('simulate', 'vienna-u6', ...period, '--policy', 'hold', '--data', data);
});
beforeEach((context) => need(context, lack));
afterAll(() => rmSync(data, { recursive: true }));

test("history agrees with the twin's own figures, and keeps a simulation apart", () => {
  const { accepted, kpis } = replayed;
  expect(query("SELECT count() AS n FROM events WHERE railway = 'Vienna U6'", '--json').json()).toEqual([
    { n: accepted },
  ]);
  expect(query('SELECT * FROM daily_kpis ORDER BY railway', '--json').json()).toMatchObject([
    {
      railway: 'Vienna U6',
      mode: 'replayed',
      delay_minutes: kpis.delayMinutes,
      punctuality: expect.closeTo(kpis.punctuality!, 2),
    },
    { railway: expect.stringMatching(/^Vienna U6 \(simulation \w+\)$/), mode: 'simulated' },
  ]);
});

test("each of the manual's queries has an answer", async () => {
  const queries = await documentedQueries();
  expect(queries.size).toBe(5);
  for (const [title, sql] of queries) expect(query(sql, '--json').json().length, title).toBeGreaterThan(0);
});

test('a plan that the trains followed is set against what they did', () => {
  const [outcome] = query("SELECT * FROM plan_outcomes WHERE mode = 'simulated' ORDER BY calls DESC", '--json').json();
  expect(outcome.calls).toBeGreaterThan(20);
  expect(outcome.actual_delay_minutes / outcome.promised_delay_minutes).toBeCloseTo(1, 0);
});

test('a result comes as a table, CSV, JSON or Parquet', () => {
  const sql = "SELECT '=1+1' AS text, -1.5 AS less, NULL AS none, 18446744073709551615 AS most";
  expect(query(sql).stdout).toMatch(
    /^text {2}less {2}none +most\n.*\n=1\+1 {2}-1.5 +18446744073709551615\n\(1 row\)\n$/,
  );
  expect(query(sql, '--format', 'csv').stdout).toBe(`text,less,none,most\r\n"'=1+1",-1.5,,18446744073709551615\r\n`);
  expect(query(sql, '--json').stdout).toContain('"none":null,"most":18446744073709551615');
  const file = join(scratch(), 'calls.parquet');
  query('SELECT * FROM calls', '--out', file);
  const bytes = readFileSync(file, 'latin1');
  expect([bytes.slice(0, 4), bytes.slice(-4), bytes.includes('station_name')]).toEqual(['PAR1', 'PAR1', true]);
});

test('a mistake is named, and no history is made where there is none', () => {
  expect(query('SELECT delay_minuts FROM delays')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/delay_minuts.*delay_minutes/),
  });
  const elsewhere = join(scratch(), 'none');
  expect([turnback('query', 'SELECT 1', '--data', elsewhere).status, existsSync(elsewhere)]).toEqual([2, false]);
});

test('a report is of the real railway, against the period before, with causes that sum to its delay', () => {
  const out = scratch();
  const report = (...more: string[]) =>
    turnback('report', '--data', data, '--out', out, '--json', ...more).json().railways;
  expect(report('--from', '2026-03-03', '--to', '2026-03-03')[0].kpis[0]).toMatchObject({
    value: null,
    previous: expect.any(Number),
  });
  const [{ railway, causes }, ...others] = report();
  expect([railway, others, causes[0].cause]).toEqual(['Vienna U6', [], CAUSE]);
  expect(causes[0].delay_minutes + causes[1].delay_minutes).toBeCloseTo(replayed.kpis.delayMinutes!, 0);
  expect(readdirSync(out)).toHaveLength(6);
  expect(readFileSync(join(out, 'causes.csv'), 'utf8')).toContain(`"'=HYPERLINK`);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).not.toContain('<script');
});

test('past incidents shape the plan for one of unknown length', () => {
  const args = [
    'vienna-u6',
    '--at',
    '2026-03-02 08:00',
    '--block',
    'MIC..WES',
    '--for',
    'unknown',
    '--policy',
    'hold',
    '--json',
  ];
  const [assumed, learned] = [[], ['--data', data]].map(
    (more) => turnback('plan', ...args, ...more).json().incidents[0],
  );
  expect(learned.end < assumed.end).toBe(true);
});
