import type { Command } from 'commander';
import { InputError } from '../../railway/input-error.ts';
import { calendarDate, type ServiceDate } from '../../railway/time.ts';
import { openRailway, type RailwayOptions } from '../load-railway.ts';
import { printJson, printLines } from '../output.ts';
import { describeRailway } from '../railway-description.ts';
import { withRailwayOptions } from '../railway-options.ts';
import { railwaySummary } from '../railway-summary.ts';

interface DescribeOptions extends RailwayOptions {
  readonly date?: string;
  readonly exceptions?: boolean;
  readonly json?: boolean;
}

export function addDescribe(program: Command): void {
  const command = program
    .command('describe')
    .description('show the railway as it is understood, and where its timetable breaks its rules')
    .argument('<railway>', "a folder holding railway.yaml, an example's name, or a GTFS zip or folder")
    .option('--date <date>', 'the service day to count (default: the busiest)')
    .option('--exceptions', 'list every exception of that day');
  withRailwayOptions(command)
    .option('--json', 'print the description as JSON')
    .addHelpText('after', '\nExample:\n  turnback describe vienna-u6 --date 2026-03-02')
    .action(async (name: string, options: DescribeOptions) => {
      const date = options.date === undefined ? undefined : parseDate(options.date);
      const { railway, schedule } = await openRailway(name, options);
      const description = describeRailway(railway, schedule, { date, listExceptions: options.exceptions ?? false });
      if (options.json) printJson(description);
      else printLines(railwaySummary(description));
    });
}

function parseDate(text: string): ServiceDate {
  const date = calendarDate(text);
  if (date === null) throw new InputError(`--date "${text}" is not a date; write it like 2026-03-02`);
  return date;
}
