import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Option, type Command } from 'commander';
import type { DemandFiles } from '../../connectors/demand/read-demand.ts';
import { DIALECTS, type DialectName } from '../../connectors/simulator/dialects.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Policy } from '../../railway/plan/plan.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatDuration, formatInstant, type Instant, type Seconds } from '../../railway/time.ts';
import { runClosedLoop, type Trial } from '../closed-loop.ts';
import { shortHash, writeHistory } from '../history.ts';
import { incidentsFrom, withIncidentOptions, type IncidentOptions } from '../incident-options.ts';
import { loadRailway, type RailwayOptions } from '../load-railway.ts';
import { briefFrom, withBriefOptions, type BriefOptions } from '../loop/brief.ts';
import { subjectOf } from '../loop/checkpoint.ts';
import { storyLine } from '../news.ts';
import { openStream } from '../open-stream.ts';
import { duration, policyOption, share, wholeNumber, seedOption, USUAL_WORK } from '../option-values.ts';
import { printJson, printLines, progress, refuseOverwrites, writeOutput } from '../output.ts';
import { behaviourFrom, demandFiles, withDemand, withDemandOptions } from '../passenger-options.ts';
import { withRailwayOptions } from '../railway-options.ts';
import { instantOn } from '../time-option.ts';
import { trialTable } from '../trial-summary.ts';

const LONGEST: Seconds = 7 * 24 * 3600;

interface SimulateOptions extends RailwayOptions, IncidentOptions, BriefOptions, DemandFiles {
  readonly at: string;
  readonly until: string;
  readonly seed: number;
  readonly policy: Policy;
  readonly work: number;
  readonly positions?: Seconds;
  readonly feed?: DialectName;
  readonly drop?: number;
  readonly repeat?: number;
  readonly delay?: Seconds;
  readonly declare?: boolean;
  readonly counts?: boolean;
  readonly approval?: Seconds;
  readonly missed?: number;
  readonly record?: string;
  readonly data?: string;
  readonly json?: boolean;
}

export function addSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('run the whole loop on a simulated railway; the twin must detect the incidents for itself')
    .argument('<railway>', "a railway folder, an example's name, or a GTFS zip or folder")
    .requiredOption('--at <time>', 'when to start, like "2026-03-02 08:00"')
    .requiredOption('--until <time>', 'when to stop');
  withIncidentOptions(command)
    .addOption(seedOption('of the running times, the feed and the search'))
    .addOption(policyOption())
    .option('--work <n>', 'the limit of each search', wholeNumber(0, 1e9), USUAL_WORK)
    .option('--positions <period>', 'trains also report their position this often, like 15s', duration(3600))
    .addOption(new Option('--feed <format>', "what the trains' reports are written in").choices(DIALECTS))
    .option('--drop <share>', 'lose this share of the reports, like 5%', share())
    .option('--repeat <share>', 'send this share of the reports twice', share())
    .option('--delay <duration>', 'hold up each report by as much as this, which also reorders them', duration(3600))
    .option('--declare', 'the control room declares each incident after 2 minutes, with no end, and clears it')
    .option('--counts', 'stations and trains also report their passengers')
    .option('--approval <duration>', 'each plan waits this long to be approved', duration(600, 0))
    .option('--missed <share>', 'this share of the instructions never reach their driver', share())
    .option('--record <file>', "write the feed's events as JSON Lines, for replay")
    .option('--data <dir>', 'keep the log and history in this folder, marked as simulated')
    .option('--json', 'print the report as JSON')
    .addHelpText(
      'after',
      '\nExample:\n  turnback simulate vienna-u6 --at "2026-03-02 08:00" --until "2026-03-02 10:30" \\\n' +
        '    --block Michelbeuern..Westbahnhof --for 25m',
    );
  withRailwayOptions(withDemandOptions(withBriefOptions(command))).action(simulate);
}

async function simulate(name: string, options: SimulateOptions): Promise<void> {
  refuseOverwrites([options.record], [options.incidents, options.pins, ...demandFiles(options)]);
  const railway = await withDemand(await loadRailway(name, options), options);
  const trial = await trialFrom(options, railway);
  const { record, data } = options;
  const simulation = shortHash([subjectOf(railway, null), railway.demand, trial]);
  const log = data === undefined ? undefined : join(data, 'simulations', simulation);
  // Leaving by `exit` lets the temporary log be removed.
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));

  const recording: Buffer[] = [];
  const report = await runClosedLoop(railway, { ...trial, data: log }, ({ events, outputs }) => {
    if (record !== undefined) recording.push(Buffer.from(events.map((event) => `${JSON.stringify(event)}\n`).join('')));
    for (const line of outputs.flatMap((output) => storyLine(output, railway) ?? [])) progress(line);
  });
  if (record !== undefined) await writeOutput(record, Readable.from(recording));
  const heading = `Simulated: ${railway.name}, ${formatDuration(trial.until - trial.start)} from ${options.at}, seed ${trial.seed}.`;
  if (options.json) printJson(report);
  else printLines([heading, ...trialTable([report])]);
  if (data === undefined) return;
  const stream = await openStream(log);
  await writeHistory(data, stream, railway, simulation).finally(() => stream.close());
}

async function trialFrom(options: SimulateOptions, railway: Railway): Promise<Trial> {
  const { seed, policy, work, positions, drop, repeat, delay, declare, counts, approval, missed } = options;
  const [start, until] = [instantOn(railway, options.at), instantOn(railway, options.until)];
  checkPeriod(railway, start, until);
  const incidents = await incidentsFrom(options, railway, start);
  for (const incident of incidents.filter((each) => each.end <= start || each.start >= until)) {
    const when = formatInstant(incident.start, railway.timeZone);
    progress(`The incident that starts at ${when} falls outside the period simulated.`);
  }
  const brief = await briefFrom(options, railway, start);
  const simulated = {
    positions,
    feed: options.feed,
    faults: { drop, repeat, delay },
    behaviour: behaviourFrom(options),
    declare,
    counts,
    missed,
  };
  return { start, until, incidents, seed, policy, work, brief, approval, ...simulated };
}

function checkPeriod({ timetable }: Railway, start: Instant, until: Instant): void {
  if (until <= start) throw new InputError('--until must be later than --at');
  if (until - start > LONGEST) throw new InputError('--until may be at most 7 days after --at');
  if (timetable.daysDuring(start, until).length > 0) return;
  const { dates } = timetable;
  throw new InputError(`no train runs in that period; the timetable covers ${dates[0]} to ${dates.at(-1)}`);
}
