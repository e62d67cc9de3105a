import { Option, type Command } from 'commander';
import type { DemoSettings } from '../demo/live-demo.ts';
import { tellStory } from '../demo/tell-story.ts';
import { loadRailway, type RailwayOptions } from '../load-railway.ts';
import { wholeNumber, seedOption } from '../option-values.ts';
import { withRailwayOptions } from '../railway-options.ts';

const SEARCH_SECONDS = 2;

interface Options extends RailwayOptions, Pick<DemoSettings, 'seed' | 'speed' | 'plans'> {
  readonly port?: number;
  readonly open: boolean;
  readonly work?: number;
  readonly text?: boolean;
  readonly json?: boolean;
}

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('watch, in the browser, the twin find a hidden blockage on a simulated railway and plan its way back')
    .argument('[railway]', "a railway folder, an example's name, or a GTFS zip or folder", 'vienna-u6')
    .option('--port <n>', 'on 127.0.0.1 (default: 8080, or any that is free)', wholeNumber(0, 65535))
    .option('--no-open', 'do not open the browser')
    .option('--speed <n>', 'simulated seconds a second', wholeNumber(0, 300), 120)
    .addOption(new Option('--plans <how>', 'they take force').choices(['automatic', 'approval']).default('automatic'))
    .addOption(seedOption('of the running times and the search'))
    .option('--work <n>', `limit each search by work, and not to ${SEARCH_SECONDS} seconds`, wholeNumber(0, 1e9))
    .option('--text', 'tell the story in the terminal instead, beside the same morning with trains only held')
    .option('--json', 'print those two mornings as JSON instead')
    .addHelpText('after', '\nExample:\n  turnback demo\n  turnback demo gtfs.zip --plans approval');
  withRailwayOptions(command).action(demo);
}

async function demo(name: string, options: Options): Promise<void> {
  const railway = await loadRailway(name, options);
  if (options.text || options.json) return tellStory(railway, options);
  const { work, seed } = options;
  const limit = work === undefined ? { seconds: SEARCH_SECONDS } : { work };
  // Only this command and serve pay for loading the server's libraries.
  const { runDemo } = await import('../demo/run-demo.ts');
  await runDemo(railway, { ...options, search: { policy: 'optimise', limit, seed } });
}
