import { setTimeout as sleep } from 'node:timers/promises';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant } from '../../railway/time.ts';
import { runClosedLoop, type TrialReport } from '../closed-loop.ts';
import { USUAL_WORK } from '../option-values.ts';
import { printJson, printLines } from '../output.ts';
import { trialTable } from '../trial-summary.ts';
import { Narrator } from './narrator.ts';
import { chooseScene } from './scene.ts';

/** Time to read, for someone who is watching. */
const MILLISECONDS_A_LINE = 150;

/** The demo with no browser. It runs to its end, and then again with trains only held. */
export async function tellStory(
  railway: Railway,
  options: { seed: number; work?: number; json?: boolean },
): Promise<void> {
  const scene = chooseScene(railway);
  const { start, until, blockage } = scene;
  const trial = { start, until, incidents: [blockage], seed: options.seed, work: options.work ?? USUAL_WORK };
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
