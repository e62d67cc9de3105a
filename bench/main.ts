import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Argument, Command } from 'commander';
import { duration, wholeNumber } from '../app/option-values.ts';
import { detection } from './detection.ts';
import { forecasts } from './forecasts.ts';
import { limits, readers } from './inputs/suites.ts';
import { norway } from './norway.ts';
import { passengers } from './passengers.ts';
import { blockages, incidents } from './policies.ts';
import { screens } from './screens.ts';
import { faults } from './service/faults.ts';
import { week } from './service/week.ts';
import { elizabeth } from './speed/elizabeth.ts';
import { firstPlan } from './speed/first-plan.ts';
import { growth } from './speed/growth.ts';
import { live } from './speed/live.ts';
import { quality, wholeMilp } from './speed/quality.ts';
import { replay } from './speed/replay.ts';
import { RESULTS, type SuiteOptions } from './suite.ts';
import { joint, parts, strain, trials } from './trials/trials.ts';
import { vienna } from './vienna.ts';

const SUITES = {
  blockages,
  incidents,
  norway,
  vienna,
  passengers,
  trials,
  parts,
  joint,
  strain,
  faults,
  week,
  detection,
  forecasts,
  screens,
  limits,
  readers,
  'first-plan': firstPlan,
  quality,
  'whole-milp': wholeMilp,
  elizabeth,
  growth,
  replay,
  live,
};
type Name = keyof typeof SUITES;

/** In seconds, where a suite's limit is not that of `turnback plan`. */
const LIMITS: Partial<Record<Name, number>> = { 'whole-milp': 300, elizabeth: 60, growth: 20 };
const USUAL_LIMIT = 10;
/** What `quick` runs, on the examples alone, and how long each search then has. */
const QUICK = { suites: ['first-plan', 'quality', 'growth'] as Name[], seconds: 2 };

const command = new Command('npm run bench --')
  .addArgument(new Argument('<suite>').choices([...Object.keys(SUITES), 'quick']))
  .option('--time-limit <duration>', "for each search (default: the suite's own, usually 10s)", duration(3600))
  .option('--work <n>', 'limit each search by work instead', wholeNumber(1, 1e9))
  .option('--threads <n>', 'for the suites of docs/performance.md', wholeNumber(1, 8), 2)
  .option('--cases <n>', 'how many cases to run', wholeNumber(1, 1e5))
  .option('--railways <a,b>', 'for the closed loop, the sample and growth: only the cases so named', (text) =>
    text.toLowerCase().split(','),
  )
  .option('--resume', 'for the closed loop: keep the trials that earlier runs finished')
  .option('--store', 'for the sample: keep each plan that beats the best known')
  .option('--seed <n>', 'for the cases and the search', wholeNumber(0, 1e4), 1)
  .parse();

const { timeLimit, work, ...options } = command.opts<
  Omit<SuiteOptions, 'limit'> & { timeLimit?: number; work?: number }
>();
const quick = command.args[0] === 'quick';
await mkdir(RESULTS, { recursive: true });
for (const name of quick ? QUICK.suites : [command.args[0] as Name]) {
  const limit = work ? { work } : { seconds: timeLimit ?? (quick ? QUICK.seconds : (LIMITS[name] ?? USUAL_LIMIT)) };
  const result = await SUITES[name]({ ...options, limit, quick });
  console.table(result.table);
  const { seed, threads } = options;
  await writeFile(join(RESULTS, `${name}.json`), JSON.stringify({ limit, seed, threads, ...result }, null, 2));
  // The aims are for the full limits.
  for (const failure of result.failures) console.error(`${quick ? 'Short of the aim:' : 'FAILED'} ${failure}`);
  if (result.failures.length > 0 && !quick) process.exitCode = 1;
}
