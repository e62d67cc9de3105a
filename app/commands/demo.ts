import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { formatInstant } from '../../railway/time.ts';
import { runClosedLoop, type TrialReport } from '../closed-loop.ts';
import { Narrator } from '../demo/narrator.ts';
import { chooseScene } from '../demo/scene.ts';
import { loadRailway, withRailwayOptions, type RailwayOptions } from '../load-railway.ts';
import { wholeNumber } from '../option-values.ts';
import { printJson, printLines } from '../output.ts';
import { trialTable } from '../trial-summary.ts';

const WORK = 300;
/** Time to read, for someone who is watching. */
const MILLISECONDS_A_LINE = 150;

interface DemoOptions extends RailwayOptions {
  readonly seed: number;
  readonly json?: boolean;
}

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('watch the twin find a hidden blockage on a simulated railway, and plan its way back to the timetable')
    .argument('[railway]', "a railway folder, an example's name, or a GTFS zip or folder", 'vienna-u6')
    .option('--seed <n>', 'of the running times and the search', wholeNumber(0, 2 ** 32 - 1), 1)
    .option('--json', 'print the two reports as JSON, and no story')
    .addHelpText('after', '\nExample:\n  turnback demo\n  turnback demo gtfs.zip');
  withRailwayOptions(command).action(demo);
}

async function demo(name: string, options: DemoOptions): Promise<void> {
  const railway = await loadRailway(name, options);
  const scene = chooseScene(railway);
  const { start, until, blockage } = scene;
  const trial = { start, until, incidents: [blockage], seed: options.seed, work: WORK };
  const narrator = new Narrator(railway, scene);
  const say = async (lines: readonly string[]): Promise<void> => {
    if (options.json || lines.length === 0) return;
    printLines(lines);
    if (process.stdout.isTTY) await sleep(MILLISECONDS_A_LINE * lines.length);
  };

  await say(narrator.opening());
  const report = await runClosedLoop(railway, { ...trial, policy: 'optimise' }, (tick) => say(narrator.tell(tick)));
  await say(['What really happened, beside the same morning with trains only held:']);
  const hold = await runClosedLoop(railway, { ...trial, policy: 'hold' });
  await say([...trialTable([report, hold]), '', verdict(report, hold)]);
  if (!options.json) return;
  const between = blockage.between.map((place) => railway.network.places[place]!.id);
  const [from, to] = [blockage.start, blockage.end].map((time) => formatInstant(time, railway.timeZone));
  printJson({ ...report, blockage: { between, start: from, end: to }, hold });
}

function verdict({ kpis: planned }: TrialReport, { kpis: held }: TrialReport): string {
  const saved = held.passengerDelayMinutes - planned.passengerDelayMinutes;
  const percent = Math.round((100 * Math.abs(saved)) / Math.max(1, held.passengerDelayMinutes));
  if (percent === 0) return 'Passengers lost the same time as with holding.';
  return `Passengers lost ${percent}% ${saved > 0 ? 'less' : 'more'} time than with holding.`;
}
