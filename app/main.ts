#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '../railway/input-error.ts';
import { printable } from './output.ts';
import { addCheck } from './commands/check.ts';
import { addDemo } from './commands/demo.ts';
import { addDescribe } from './commands/describe.ts';
import { addFeed } from './commands/feed.ts';
import { addImport } from './commands/import.ts';
import { addPlan } from './commands/plan.ts';
import { addPlaybook } from './commands/playbook.ts';
import { addQuery } from './commands/query.ts';
import { addReplay } from './commands/replay.ts';
import { addReport } from './commands/report.ts';
import { addSchemas } from './commands/schemas.ts';
import { addServe } from './commands/serve.ts';
import { addSimulate } from './commands/simulate.ts';

const program = new Command('turnback')
  .description('A digital twin of a metro or railway: it detects incidents and replans trains and vehicles.')
  .exitOverride();
for (const add of [
  addDemo,
  addImport,
  addDescribe,
  addPlan,
  addCheck,
  addPlaybook,
  addSimulate,
  addReplay,
  addServe,
  addQuery,
  addReport,
  addFeed,
  addSchemas,
])
  add(program);

// A reader such as `head` may close the pipe once it has enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(`turnback: ${printable(error instanceof Error ? error.message : String(error))}`);
    if (process.env.TURNBACK_DEBUG) console.error(error);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
