import { loadRailway } from '../../app/load-railway.ts';
import { problemAt } from '../../app/problem-at.ts';
import type { Blockage } from '../../railway/incident.ts';
import type { Railway } from '../../railway/railway.ts';
import { Random } from '../../railway/random.ts';
import { formatInstant, type Seconds, type ServiceDate } from '../../railway/time.ts';
import { Rescheduler } from '../../rescheduler/reschedule.ts';
import { dataPath, FEEDS } from '../data.ts';
import { blockageBetween } from '../random-blockage.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from '../suite.ts';

const EXAMPLES = ['vienna-u6', 'beijing-line-2', 'beijing-line-7', 'dutch-network'];
const PEAK = { from: 7, until: 9 };
const AIMS: Readonly<Record<string, Seconds | undefined>> = { 'nyc-subway-2018': 2 };
const USUAL_AIM: Seconds = 1;

/** From the request to the first checked plan, for a blockage in the morning peak with the default objective. */
export async function firstPlan({
  seed,
  threads,
  quick,
  cases: count = quick ? 1 : 5,
}: SuiteOptions): Promise<SuiteResult> {
  const railways: (readonly [name: string, path: string, date: ServiceDate])[] = [
    ...EXAMPLES.map((name) => [name, name, '2026-03-02'] as const),
    ...(quick ? [] : Object.entries(FEEDS).map(([name, date]) => [name, dataPath(name, 'gtfs.zip'), date] as const)),
    ...(quick ? [] : [['elizabeth-line', dataPath('ras2022-elizabeth-line', 'base'), '2022-05-24'] as const]),
  ];
  const table = [];
  for (const [name, path, date] of railways) {
    const [railway, random] = [await loadRailway(path), new Random(seed)];
    const times: Seconds[] = [];
    while (times.length < count) {
      times.push(await timeToFirstPlan(railway, blockageBetween(PEAK, railway, date, random, [20, 40]), threads));
    }
    const aim = AIMS[name] ?? USUAL_AIM;
    table.push({ name, median: rounded(median(times)), worst: rounded(Math.max(...times)), aim });
  }
  const failures = table.filter(({ worst, aim }) => worst >= aim).map(({ name, worst }) => `${name}: ${worst} s`);
  return { cases: table, table, failures };
}

/** As in `turnback plan`. Starting the threads, and gathering the situation and its passengers, are counted. */
async function timeToFirstPlan(railway: Railway, blockage: Blockage, threads: number): Promise<Seconds> {
  const began = performance.now();
  const [rescheduler, enough] = [new Rescheduler().prepare(threads), new AbortController()];
  const at = formatInstant(blockage.start, railway.timeZone);
  const problem = await problemAt(railway, { at, objective: 'passengers' }, { reported: [blockage] });
  let seconds = Infinity;
  const onImproved = (): void => {
    seconds = Math.min(seconds, (performance.now() - began) / 1000);
    enough.abort();
  };
  await rescheduler
    .plan(problem, { policy: 'optimise', limit: { seconds: 60 }, threads, signal: enough.signal, onImproved })
    .finally(() => rescheduler.close());
  return seconds;
}
