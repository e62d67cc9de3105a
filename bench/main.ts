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
import { RESULTS } from './suite.ts';
import { parts, strain, trials } from './trials/trials.ts';
import { vienna } from './vienna.ts';

const SUITES = {
  blockages,
  incidents,
  norway,
  vienna,
  passengers,
  trials,
  parts,
  strain,
  faults,
  week,
  detection,
  forecasts,
  screens,
  limits,
  readers,
};

const command = new Command('npm run bench --')
  .addArgument(new Argument('<suite>').choices(Object.keys(SUITES)))
  .option('--time-limit <duration>', 'for each search (default: 10s)', duration(3600))
  .option('--work <n>', 'limit each search by work instead', wholeNumber(1, 1e9))
  .option('--cases <n>', 'how many cases to run', wholeNumber(1, 1e5))
  .option('--railways <a,b>', 'for the closed loop: only the cases on these', (text) => text.toLowerCase().split(','))
  .option('--resume', 'for the closed loop: keep the trials that earlier runs finished')
  .option('--seed <n>', 'for the cases and the search', wholeNumber(0, 1e4), 1)
  .parse();

const name = command.args[0] as keyof typeof SUITES;
const { timeLimit, work, cases, railways, seed, resume } = command.opts<{
  timeLimit?: number;
  work?: number;
  cases?: number;
  railways?: string[];
  seed: number;
  resume?: boolean;
}>();
const limit = work ? { work } : { seconds: timeLimit ?? 10 };
await mkdir(RESULTS, { recursive: true });
const result = await SUITES[name]({ limit, cases, railways, seed, resume });

console.table(result.table);
await writeFile(join(RESULTS, `${name}.json`), JSON.stringify({ limit, seed, ...result }, null, 2));
for (const failure of result.failures) console.error(`FAILED ${failure}`);
process.exitCode = result.failures.length > 0 ? 1 : 0;
