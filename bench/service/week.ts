import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadRailway } from '../../app/load-railway.ts';
import { progress } from '../../app/output.ts';
import { openHistory } from '../../infra/history/open-history.ts';
import { parseInstant } from '../../railway/time.ts';
import { dataPath } from '../data.ts';
import { Served } from '../rig/served.ts';
import { until } from '../rig/waiting.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from '../suite.ts';
import { Feeder, simulatorFor } from './feeder.ts';
import { makeYear, timeQueries } from './year.ts';

const [HOUR, DAY] = [3600, 24 * 3600];
const MEGABYTE = 2 ** 20;
const WEIGH_EVERY = 3 * HOUR;
const FIRST = '2026-05-04 04:00';
const MOST = { growth: 1.15, restartSeconds: 5, querySeconds: 1 };

interface Day {
  readonly day: number;
  readonly events: number;
  readonly heapMB: number;
  readonly residentMB: number;
  readonly logMB: number;
}

/** A simulated week of Washington through `serve`; then restarts; then the manual's queries, on a year of such weeks. */
export async function week({ seed, cases: days = 7 }: SuiteOptions): Promise<SuiteResult> {
  const feed = dataPath('wmata-2026', 'gtfs.zip');
  const railway = await loadRailway(feed);
  const first = parseInstant(FIRST, railway.timeZone);
  const blockedAt = Array.from({ length: days }, (_, day) => first + day * DAY + 10 * HOUR);
  const feeder = new Feeder(simulatorFor(railway, first, seed, blockedAt), 300);
  const data = await mkdtemp(join(tmpdir(), 'turnback-week-'));
  const start = (): Served =>
    new Served([feed, '--clock', 'events', '--data', data], {
      NODE_OPTIONS: `--expose-gc --import ${new URL('../rig/collector.js', import.meta.url).href}`,
      TURNBACK_PLANNING_POLICY: 'hold',
      TURNBACK_STREAM_KEEP_DAYS: '1',
    });
  let served = start();
  try {
    await served.ready();
    const byDay: Day[] = [];
    for (let day = 1; day <= days; day++) {
      byDay.push({ day, ...(await feedDay(served, feeder, join(data, 'live/0'))) });
      progress(JSON.stringify(byDay.at(-1)));
    }
    const restarts: number[] = [];
    for (let round = 0; round < 5; round++) {
      await feedUntil(served, feeder, feeder.now + HOUR);
      await served.stop('SIGKILL');
      const began = performance.now();
      served = await start().ready();
      restarts.push(rounded((performance.now() - began) / 1000));
    }
    await until(async () => (await served.status()).railways[0]!.historyBehind === 0, 500);
    await served.stop();

    const history = await openHistory({ folder: join(data, 'history') });
    const year = await makeYear(history, railway.name);
    const queries = await timeQueries(history, railway.name).finally(() => history.close());
    const [settled, last] = [byDay[Math.min(2, days - 1)]!, byDay.at(-1)!];
    const failures = [
      ...(['heapMB', 'residentMB', 'logMB'] as const)
        .filter((key) => last[key] > MOST.growth * settled[key])
        .map((key) => `${key} grew`),
      ...restarts.filter((seconds) => seconds >= MOST.restartSeconds).map((seconds) => `a restart took ${seconds} s`),
      ...queries
        .filter(({ seconds, rows }) => seconds >= MOST.querySeconds || rows === 0)
        .map(({ query }) => `slow or empty: ${query}`),
    ];
    const table = [...byDay, { restarts: restarts.join(' ') }, ...queries];
    return { cases: [...table, year], table, failures };
  } finally {
    await served.stop('SIGKILL');
    await rm(data, { recursive: true, force: true });
  }
}

/** Each size is the median of the day's samples, since one may catch a snapshot in the making or a log not yet trimmed. */
async function feedDay(served: Served, feeder: Feeder, log: string): Promise<Omit<Day, 'day'>> {
  const [heap, resident, logged] = [new Array<number>(), new Array<number>(), new Array<number>()];
  const [end, before] = [feeder.now + DAY, feeder.acknowledged.size];
  while (feeder.now < end) {
    resident.push(...(await feedUntil(served, feeder, feeder.now + WEIGH_EVERY)));
    heap.push(await keptMegabytes(served));
    logged.push(await megabytesIn(log));
  }
  return {
    events: feeder.acknowledged.size - before,
    heapMB: Math.round(median(heap)),
    residentMB: Math.round(median(resident)),
    logMB: Math.round(median(logged)),
  };
}

/** Gives the resident megabytes after each batch. */
async function feedUntil(served: Served, feeder: Feeder, end: number): Promise<number[]> {
  const resident: number[] = [];
  while (feeder.now < end) {
    await until(() => feeder.send(served));
    await until(async () => (await served.gauge('turnback_lag_events', 'role="twin"')) < 2000, 200);
    resident.push(await served.residentMegabytes());
  }
  await served.twin(({ behind }) => behind < 10);
  return resident;
}

async function keptMegabytes({ child, lines }: Served): Promise<number> {
  const seen = lines.length;
  child.kill('SIGUSR2');
  const line = await until(() => lines.slice(seen).find((line) => line.includes('keptBytes')), 10);
  return (JSON.parse(line) as { keptBytes: number }).keptBytes / MEGABYTE;
}

async function megabytesIn(folder: string): Promise<number> {
  const sizes = await Promise.all(
    (await readdir(folder)).map((name) =>
      stat(join(folder, name)).then(
        ({ size }) => size,
        () => 0,
      ),
    ),
  );
  return sizes.reduce((sum, size) => sum + size, 0) / MEGABYTE;
}
