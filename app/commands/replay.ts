import { join } from 'node:path';
import { Option, type Command } from 'commander';
import type { DemandFiles } from '../../connectors/demand/read-demand.ts';
import type { Recording } from '../../connectors/recordings/recorded.ts';
import type { TwinOutput } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Policy } from '../../railway/plan/plan.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import { exportTopics, prepareExport } from '../export-topics.ts';
import { filesFrom, withFeedOptions, type FeedOptions } from '../feeds/feed-options.ts';
import { logName, writeHistory } from '../history.ts';
import { loadRailway, type RailwayOptions } from '../load-railway.ts';
import { Loop } from '../loop.ts';
import { briefFrom, withBriefOptions, type BriefOptions } from '../loop/brief.ts';
import { storyLine } from '../news.ts';
import { openStream } from '../open-stream.ts';
import { policyOption, wholeNumber, USUAL_WORK } from '../option-values.ts';
import { printJson, printLines, progress } from '../output.ts';
import { withDemand, withDemandOptions } from '../passenger-options.ts';
import { withRailwayOptions } from '../railway-options.ts';
import { runSummary } from '../run-summary.ts';

const REFUSALS_TOLD = 10;

interface ReplayOptions extends RailwayOptions, BriefOptions, DemandFiles, FeedOptions {
  readonly replan?: boolean;
  readonly policy: Policy;
  readonly work: number;
  readonly data?: string;
  readonly simulated?: boolean;
  readonly prefix?: string;
  readonly out?: string;
  readonly json?: boolean;
}

export function addReplay(program: Command): void {
  const command = program
    .command('replay')
    .description('run the twin over recordings, and report what it finds')
    .argument('<railway>', "a railway folder, an example's name, or a GTFS zip or folder")
    .argument(
      '<files...>',
      'events, position logs, GTFS-Realtime or signalling messages, or folders of them; any may be gzipped',
    )
    .option('--replan', 'plan for each incident too')
    .addOption(policyOption().implies({ replan: true }))
    .addOption(
      new Option('--work <n>', 'the limit of each search')
        .argParser(wholeNumber(0, 1e9))
        .default(USUAL_WORK)
        .implies({ replan: true }),
    )
    .option('--data <dir>', 'keep the log and history in this folder, and carry on from what it holds')
    .option('--simulated', 'the recording is not of real running, and history is to keep it apart')
    .option('--prefix <prefix>', 'what the names of the topics begin with (default: turnback)')
    .option('--out <dir>', 'write the incidents, plans, KPIs and refusals here as JSON Lines, and each plan as a file')
    .option('--json', 'print the report as JSON')
    .addHelpText('after', '\nExample:\n  turnback replay gtfs.zip positions.csv --replan --out results');
  const own = command.options.length;
  for (const option of withBriefOptions(command).options.slice(own)) option.implies({ replan: true });
  withFeedOptions(withRailwayOptions(withDemandOptions(command))).action(replay);
}

async function replay(name: string, files: string[], options: ReplayOptions): Promise<void> {
  const railway = await withDemand(await loadRailway(name, options), options);
  const open = (): Promise<Recording> => filesFrom(files, railway, options);
  const recording = await open();
  const brief = await briefFrom(options, railway, options.pins === undefined ? 0 : await beginningOf(await open()));
  if (options.out !== undefined) await prepareExport(options.out, files);
  // Leaving by `exit` lets the temporary log be removed.
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));

  const stream = await openStream(
    options.data && join(options.data, options.simulated ? 'simulations/replayed' : '.'),
    options.prefix,
  );
  const replan = options.replan
    ? { policy: options.policy, work: options.work, brief, latency: 0, obeyed: false }
    : null;
  const loop = await Loop.open(railway, stream, { clock: 'events', replan, onOutput: narrator(railway) });
  try {
    for await (const input of recording) await loop.offer(input);
    const report = await loop.finish();
    if (options.out !== undefined) await exportTopics(stream, options.out, loop.forecast());
    if (options.json) printJson(report);
    else printLines(runSummary(report, railway));
    if (options.data !== undefined) {
      await writeHistory(options.data, stream, railway, options.simulated ? await logName(stream) : undefined);
    }
  } finally {
    await loop.close();
  }
}

async function beginningOf(recording: Recording): Promise<Instant> {
  for await (const { time } of recording) if (time !== null) return time;
  throw new InputError('--pins needs a recording with a time in it, to tell which day is meant');
}

function narrator(railway: Railway): (output: TwinOutput) => void {
  let refusals = 0;
  let date = '';
  return (output) => {
    if (output.topic === 'rejected' && ++refusals > REFUSALS_TOLD) {
      if (refusals === REFUSALS_TOLD + 1) progress('More is refused; --out DIR writes it all to rejected.jsonl.');
      return;
    }
    const line = storyLine(output, railway);
    if (line === null) return;
    if (output.topic !== 'rejected' && output.event.time.slice(0, 10) !== date) {
      date = output.event.time.slice(0, 10);
      progress(date);
    }
    progress(line);
  };
}
