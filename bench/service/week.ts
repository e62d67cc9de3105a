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
      TURNBACK_PLANNING_POLICY: 'hold',
      TURNBACK_STREAM_KEEP_DAYS: '1',
    });
  let served = start();
  try {
    await served.ready();
    const byDay: Day[] = [];
    for (let day = 1; day <= days; day++) {
      byDay.push({
        day,
        ...(await feedUntil(served, feeder, first + day * DAY)),
        logMB: await megabytesIn(join(data, 'live/0')),
      });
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

/** The heap is its least of the day, which is just after a collection. The resident size is its median. */
async function feedUntil(served: Served, feeder: Feeder, end: number): Promise<Omit<Day, 'day' | 'logMB'>> {
  const [heap, resident, before] = [new Array<number>(), new Array<number>(), feeder.acknowledged.size];
  while (feeder.now < end) {
    await until(() => feeder.send(served));
    const metrics = await until(async () => {
      const text = await (await served.fetch('/metrics')).text();
      return Number(/^turnback_lag_events\{.*role="twin".*\} (\d+)/m.exec(text)?.[1]) < 2000 && text;
    }, 200);
    const megabytes = (kind: string): number =>
      Number(new RegExp(`^turnback_memory_bytes\\{kind="${kind}".*\\} (\\d+)`, 'm').exec(metrics)![1]) / 2 ** 20;
    heap.push(megabytes('heap'));
    resident.push(megabytes('resident'));
  }
  await served.twin(({ behind }) => behind < 10);
  return {
    events: feeder.acknowledged.size - before,
    heapMB: Math.round(Math.min(...heap)),
    residentMB: Math.round(median(resident)),
  };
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
  return Math.round(sizes.reduce((sum, size) => sum + size, 0) / 2 ** 20);
}
