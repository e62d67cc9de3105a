import { readTable } from '../connectors/text/csv-table.ts';
import { fileSource, readText } from '../connectors/text/read-text.ts';
import { evaluate } from '../railway/check/evaluate.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { dataPath } from './data.ts';
import { norwayProblem } from './norway-instance.ts';
import { rounded, type SuiteOptions, type SuiteResult } from './suite.ts';

/** Up to this many trains, the optimum must be found. */
export const SMALL = 8;
const MOST_MISSED = 3;
const LARGEST_FILE = 2 ** 20;

interface Instance {
  readonly name: string;
  readonly trains: number;
  readonly optimum: number;
}

/** The instances whose `cont` optimum is proven, smallest first. */
export async function provenInstances(): Promise<Instance[]> {
  const columns = ['instance', 'trains', 'objective', 'best_known', 'optimal'];
  const instances: Instance[] = [];
  const source = fileSource(dataPath('norway-ddd', 'best-known.csv'));
  for await (const rows of readTable(source, { columns, limitBytes: LARGEST_FILE })) {
    for (const row of rows.filter((each) => each.get('objective') === 'cont' && each.get('optimal') === 'yes')) {
      instances.push({
        name: row.get('instance'),
        trains: Number(row.get('trains')),
        optimum: Number(row.get('best_known')),
      });
    }
  }
  return instances.sort((a, b) => a.trains - b.trains);
}

/** Real single-track dispatching cases, against their proven optima. */
export async function norway({ limit, seed, threads, cases: count }: SuiteOptions): Promise<SuiteResult> {
  const rescheduler = new Rescheduler();
  const cases = [];
  for (const { name, trains, optimum } of (await provenInstances()).slice(0, count)) {
    const file = dataPath('norway-ddd', 'instances', `${name}.txt`);
    const problem = norwayProblem(await readText(file, LARGEST_FILE), file);
    const { plan, hold, bound, seconds, warnings } = await rescheduler.plan(problem, {
      policy: 'optimise',
      limit,
      seed,
      threads,
    });
    const [found, held] = [evaluate(problem, plan).objective, evaluate(problem, hold).objective];
    cases.push({ name, trains, optimum, held, found, ratio: rounded(found / optimum), bound, seconds, warnings });
  }
  await rescheduler.close();

  const failures = cases.flatMap(({ name, trains, optimum, found, bound, warnings }) => [
    ...(found < optimum || (trains <= SMALL && found > optimum) ? [`${name}: found ${found}, not ${optimum}`] : []),
    ...(bound !== null && bound > optimum ? [`${name}: the bound ${bound} is above the optimum`] : []),
    ...warnings.map((warning) => `${name}: ${warning}`),
  ]);
  const solved = cases.filter(({ found, optimum }) => found === optimum).length;
  if (cases.length - solved > MOST_MISSED) failures.push(`the optimum is found in only ${solved} of ${cases.length}`);
  const groups = {
    [`up to ${SMALL}`]: cases.filter(({ trains }) => trains <= SMALL),
    more: cases.filter(({ trains }) => trains > SMALL),
  };
  const table = Object.entries(groups).map(([trains, group]) => ({
    trains,
    instances: group.length,
    'optimum found': group.filter(({ found, optimum }) => found === optimum).length,
    'and proven': group.filter(({ found, bound }) => found === bound).length,
    'worst / optimum': Math.max(1, ...group.map(({ ratio }) => ratio)),
  }));
  return { cases, table, failures };
}
