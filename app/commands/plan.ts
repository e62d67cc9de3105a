import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { DemandFiles } from '../../connectors/demand/read-demand.ts';
import { feedMessage, REALTIME_FEEDS } from '../../connectors/gtfs-realtime/write-plan.ts';
import { trainGraph } from '../../dashboards/train-graph/train-graph.ts';
import { planDocument } from '../../railway/plan/document.ts';
import type { Policy } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Seconds } from '../../railway/time.ts';
import { WholeProblem } from '../../rescheduler/milp/whole/whole-problem.ts';
import type { Outcome } from '../../rescheduler/request.ts';
import { Rescheduler } from '../../rescheduler/reschedule.ts';
import { spreadsFrom } from '../history.ts';
import { type IncidentOptions, incidentsFrom, withIncidentOptions } from '../incident-options.ts';
import { loadRailway, type RailwayOptions } from '../load-railway.ts';
import { duration, policyOption, wholeNumber, seedOption } from '../option-values.ts';
import { printJson, printLines, progress, refuseOverwrites, writeOutput } from '../output.ts';
import { demandFiles, withDemand, withDemandOptions } from '../passenger-options.ts';
import { planSummary, pinWarnings } from '../plan-summary.ts';
import { problemAt, type ProblemOptions } from '../problem-at.ts';
import { withRailwayOptions } from '../railway-options.ts';
import { withSettingsOptions } from '../settings-options.ts';
import {
  snapshotFrom,
  type SnapshotOptions,
  tableFiles,
  withSnapshotOptions,
  writeTables,
} from '../snapshot-options.ts';
import { instantOn } from '../time-option.ts';

interface PlanOptions extends RailwayOptions, IncidentOptions, ProblemOptions, SnapshotOptions, DemandFiles {
  readonly policy: Policy;
  readonly timeLimit: Seconds;
  readonly work?: number;
  readonly seed: number;
  readonly threads: number;
  readonly data?: string;
  readonly out?: string;
  readonly graph?: string;
  readonly gtfsRealtime?: string;
  readonly exportMps?: string;
  readonly json?: boolean;
}

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description('make one checked plan for a railway that is running to time when an incident strikes')
    .argument('<railway>', 'a railway folder, an example, or a GTFS zip or folder')
    .requiredOption('--at <time>', 'now, like "2026-03-02 08:00"')
    .option('--until <time>', 'the end of the window; by default an hour after the last incident ends');
  withSnapshotOptions(withDemandOptions(withSettingsOptions(withRailwayOptions(withIncidentOptions(command)))))
    .addOption(policyOption())
    .addOption(
      new Option('--time-limit <duration>', 'how long to search').argParser(duration(24 * 3600)).default(10, '10s'),
    )
    .addOption(
      new Option('--work <n>', 'limit the search by moves and solver nodes instead: one seed, one result')
        .argParser(wholeNumber(1, 1e9))
        .conflicts('timeLimit'),
    )
    .addOption(seedOption('for the search'))
    .option('--threads <n>', 'searches to run side by side', wholeNumber(1, 8), 1)
    .option('--data <dir>', 'learn how long an incident of unknown length lasts from the history in this folder')
    .option('--out <file>', 'write the plan as JSON')
    .option('--graph <file>', 'draw the train graph as SVG')
    .option('--gtfs-realtime <dir>', 'write it as trip-updates.pb and alerts.pb')
    .option('--export-mps <file>', 'write the problem as one MILP, for another solver; its objective must be linear')
    .option('--json', 'print the plan as JSON')
    .addHelpText(
      'after',
      '\nCtrl-C ends the search, and gives the best plan so far.\n\nExample:\n  turnback plan vienna-u6 --at "2026-03-02 08:00" --block "Michelbeuern..Westbahnhof" --for 30m --graph plan.svg',
    )
    .action(plan);
}

async function plan(name: string, options: PlanOptions): Promise<void> {
  refuseOverwrites(
    [options.out, options.graph, options.exportMps, ...tableFiles(options)],
    [options.incidents, options.pins, ...demandFiles(options)],
  );
  const rescheduler = new Rescheduler().prepare(options.threads);
  const railway = await withDemand(await loadRailway(name, options), options);
  const snapshot = options.snapshot === undefined ? null : await snapshotFrom(options.snapshot, options.at, railway);
  const reported = await incidentsFrom(options, railway, instantOn(railway, options.at));
  const spreads = options.data === undefined ? {} : await spreadsFrom(options, railway);
  const problem = await problemAt(railway, options, { reported, spreads, snapshot });
  if (options.exportMps !== undefined) await writeOutput(options.exportMps, await new WholeProblem(problem).asMps());
  const outcome = await search(rescheduler, problem, options);
  for (const warning of outcome.warnings) progress(`Warning: ${warning}`);

  const document = planDocument(problem, outcome.plan, { ...outcome, policy: options.policy, railway: railway.name });
  pinWarnings(document).forEach(progress);
  // The plan is shown first, so that a file that cannot be written does not lose it.
  if (options.json) printJson(document);
  else printLines(planSummary(document));
  if (options.out !== undefined) await writeOutput(options.out, `${JSON.stringify(document)}\n`);
  if (options.graph !== undefined) await writeOutput(options.graph, trainGraph(problem, outcome.plan));
  for (const [name, entitiesOf] of options.gtfsRealtime === undefined ? [] : Object.entries(REALTIME_FEEDS)) {
    await writeOutput(
      join(options.gtfsRealtime!, `${name}.pb`),
      feedMessage(entitiesOf(railway, document), problem.situation.now),
    );
  }
  if (snapshot && options.outTables !== undefined) await writeTables(options.outTables, snapshot, outcome.plan);
}

/** Ctrl-C ends the search, and the best plan so far is the answer. */
async function search(
  rescheduler: Rescheduler,
  problem: Problem,
  { policy, work, timeLimit, seed, threads }: PlanOptions,
): Promise<Outcome> {
  const interrupt = new AbortController();
  const stop = (): void => {
    progress('The search is cut short. This is the best plan so far.');
    interrupt.abort();
  };
  process.once('SIGINT', stop);
  try {
    return await rescheduler.plan(problem, {
      policy,
      limit: work === undefined ? { seconds: timeLimit } : { work },
      seed,
      threads,
      signal: interrupt.signal,
      onImproved: (objective, seconds) => {
        if (process.stderr.isTTY) progress(`${seconds.toFixed(1)} s: a checked plan scores ${Math.round(objective)}`);
      },
    });
  } finally {
    process.off('SIGINT', stop);
    await rescheduler.close();
  }
}
