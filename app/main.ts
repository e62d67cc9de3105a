#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '../railway/input-error.ts';
import { printable } from './output.ts';

/** Only the command that is asked for is loaded, which saves a third of a second. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  demo: async () => (await import('./commands/demo.ts')).addDemo,
  import: async () => (await import('./commands/import.ts')).addImport,
  describe: async () => (await import('./commands/describe.ts')).addDescribe,
  plan: async () => (await import('./commands/plan.ts')).addPlan,
  check: async () => (await import('./commands/check.ts')).addCheck,
  playbook: async () => (await import('./commands/playbook.ts')).addPlaybook,
  simulate: async () => (await import('./commands/simulate.ts')).addSimulate,
  replay: async () => (await import('./commands/replay.ts')).addReplay,
  serve: async () => (await import('./commands/serve.ts')).addServe,
  query: async () => (await import('./commands/query.ts')).addQuery,
  report: async () => (await import('./commands/report.ts')).addReport,
  feed: async () => (await import('./commands/feed.ts')).addFeed,
  schemas: async () => (await import('./commands/schemas.ts')).addSchemas,
};

const { version } = createRequire(import.meta.url)('turnback/package.json') as { version: string };
const program = new Command('turnback')
  .version(version, '--version')
  .description('A digital twin of a metro or railway: it detects incidents and replans trains and vehicles.')
  .exitOverride();
const [, , asked = ''] = process.argv;
for (const load of Object.hasOwn(COMMANDS, asked) ? [COMMANDS[asked]!] : Object.values(COMMANDS))
  (await load())(program);

// A reader such as `head` may close the pipe once it has enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    if (error.code === 'commander.excessArguments') console.error('A value with a space in it needs quotes.');
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(`turnback: ${printable(error instanceof Error ? error.message : String(error))}`);
    if (process.env.TURNBACK_DEBUG) console.error(error);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
