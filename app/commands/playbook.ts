import { join } from 'node:path';
import type { Command } from 'commander';
import type { DemandFiles } from '../../connectors/demand/read-demand.ts';
import { RECOVERY_PERIOD } from '../../railway/plan/booked.ts';
import type { Policy } from '../../railway/plan/plan.ts';
import type { Seconds } from '../../railway/time.ts';
import { count, demandLabel, figure, table } from '../format.ts';
import { loadRailway, type RailwayOptions } from '../load-railway.ts';
import { duration, policyOption, wholeNumber, seedOption, USUAL_WORK } from '../option-values.ts';
import { printJson, printLines, progress } from '../output.ts';
import { behaviourFrom, withDemand, withDemandOptions } from '../passenger-options.ts';
import { windowEndFrom } from '../plan-window.ts';
import { writePlaybook, type PlaybookReport } from '../playbook.ts';
import { withRailwayOptions } from '../railway-options.ts';
import { settingsFrom, withSettingsOptions, type SettingsOptions } from '../settings-options.ts';
import { instantOn } from '../time-option.ts';

interface PlaybookOptions extends RailwayOptions, SettingsOptions, DemandFiles {
  readonly at: string;
  readonly for: Seconds;
  readonly out: string;
  readonly policy: Policy;
  readonly work: number;
  readonly seed: number;
  readonly json?: boolean;
}

export function addPlaybook(program: Command): void {
  const command = program
    .command('playbook')
    .description('block each section in turn, and write a printable book of plans, ranked by what passengers lose')
    .argument('<railway>', 'a railway folder, an example, or a GTFS zip or folder')
    .requiredOption('--at <time>', 'when each blockage begins, like "2026-03-02 08:00"')
    .requiredOption('--for <duration>', 'how long it lasts, like 30m', duration(24 * 3600))
    .requiredOption('--out <dir>', 'where to write index.html, and each plan with its graph')
    .addOption(policyOption().default('contingency'))
    .option('--work <n>', 'with --policy optimise, the limit of each search', wholeNumber(1, 1e9), USUAL_WORK)
    .addOption(seedOption('for the search'))
    .option('--json', 'print the ranking as JSON')
    .addHelpText('after', '\nExample:\n  turnback playbook vienna-u6 --at "2026-03-02 08:00" --for 30m --out playbook');
  withRailwayOptions(withDemandOptions(withSettingsOptions(command))).action(playbook);
}

async function playbook(name: string, options: PlaybookOptions): Promise<void> {
  const { policy, work, seed, out: folder } = options;
  const railway = await withDemand(await loadRailway(name, options), options);
  const start = instantOn(railway, options.at);
  const incidents = [{ end: start + options.for }];
  const { weights, settings } = await settingsFrom(options, railway, start, incidents);
  const until = windowEndFrom(undefined, railway, {
    now: start,
    usual: start + options.for + RECOVERY_PERIOD,
    settings,
  });
  const asked = { weights, settings, until, behaviour: behaviourFrom(options) };
  const search = { policy, limit: { work }, seed };
  const report = await writePlaybook(railway, { start, end: start + options.for, asked, search, folder });
  for (const { reason } of report.failed) progress(`No plan for ${reason}`);
  if (options.json) printJson(report);
  else printLines(summary(report, folder));
  if (report.failed.length > 0) process.exitCode = 1;
}

function summary({ sections, demand }: PlaybookReport, folder: string): string[] {
  const rows = sections.map((each) => [
    `${each.rank}. ${each.title}`,
    figure(each.passengerDelayMinutes),
    figure(each.holdPassengerDelayMinutes),
  ]);
  return [
    `Passenger minutes lost${demandLabel(demand)}, by blocked section:`,
    ...table([['', 'With its plan', 'Holding'], ...rows]),
    '',
    `The book of ${count(sections.length, 'plan')} is ${join(folder, 'index.html')}.`,
  ];
}
