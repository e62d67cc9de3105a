import { join } from 'node:path';
import { Command } from 'commander';
import { addDemo } from '../commands/demo.ts';
import { loadRailway, type RailwayOptions } from '../load-railway.ts';
import { PAST_RUNS, pastRun, simulateRun, type PastNews } from './past-runs.ts';

// The demo's child. It is given a folder, the demo's start and the demo's own command line, and leaves a log of each run.
const [folder, start, ...commandLine] = process.argv.slice(2);
const tell = (news: PastNews): Promise<unknown> => new Promise((sent) => process.send!(news, sent));
process.once('disconnect', () => process.exit());

async function simulatePast(name: string, options: RailwayOptions & { seed: number }): Promise<void> {
  const railway = await loadRailway(name, options);
  for (let number = 0; number < PAST_RUNS; number++) {
    try {
      const run = pastRun(railway, Number(start), options.seed, number);
      if (!run) continue;
      const data = join(folder!, `past-${number + 1}`);
      await simulateRun(railway, run, data);
      await tell({ folder: data, daysBack: run.daysBack });
    } catch (error) {
      await tell({ fault: (error as Error).message });
    }
  }
}

const program = new Command();
addDemo(program);
program.commands[0]!.action(simulatePast);
await program.parseAsync(commandLine, { from: 'user' }).catch((error: Error) => tell({ fault: error.message }));
process.disconnect();
