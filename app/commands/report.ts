import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { reportCsvs, reportHtml, type ReportPart } from '../../dashboards/report/report-pages.ts';
import { recordedRailways, type Recorded } from '../../infra/history/period.ts';
import { InputError } from '../../railway/input-error.ts';
import { isSameRailway } from '../../railway/railway-name.ts';
import { addDays, type ServiceDate, calendarDate } from '../../railway/time.ts';
import { readHistory, withHistoryOptions, type HistoryOptions } from '../history.ts';
import { printJson, printLines, writeOutput } from '../output.ts';
import { daysIn, periodReport } from '../period-report.ts';

const USUAL_DAYS = 7;
const MOST_DAYS = 3660;

interface ReportOptions extends HistoryOptions {
  readonly from?: ServiceDate;
  readonly to?: ServiceDate;
  readonly railway?: string;
  readonly out: string;
  readonly json?: boolean;
}

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description("write a period's KPIs, incidents, causes and data coverage, as printable HTML and CSV")
    .option('--from <date>', 'its first service day (default: six days before the last)', date)
    .option('--to <date>', 'its last (default: the latest in history)', date)
    .option('--railway <name>', 'only this one; a simulation is reported only if named, or if there is nothing else');
  withHistoryOptions(command)
    .option('--out <dir>', 'where to write it', 'report')
    .option('--json', 'print its tables as JSON too')
    .addHelpText('after', '\nExample:\n  turnback report --from 2026-03-01 --to 2026-03-31 --data data')
    .action(report);
}

async function report(options: ReportOptions): Promise<void> {
  const { from, to, parts } = await readHistory(options, async (database) => {
    const railways = chosen(await recordedRailways(database), options.railway);
    const period = periodOf(options, railways);
    const parts: ReportPart[] = [];
    for (const { railway, isSimulated } of railways)
      parts.push(await periodReport(database, { railway, ...period }, isSimulated));
    return { ...period, parts };
  });
  const contents: [string, string][] = [
    ['report.html', reportHtml(`Service from ${from} to ${to}`, parts)],
    ...reportCsvs(parts),
  ];
  for (const [name, text] of contents) await writeOutput(join(options.out, name), text);
  const files = contents.map(([name]) => join(options.out, name));
  if (!options.json)
    return printLines([
      ...parts.map(({ railway, basis }) => `${railway}. ${basis}`),
      ...files.map((file) => `Wrote ${file}`),
    ]);
  const railways = parts.map(({ railway, tables }) => ({
    railway,
    ...Object.fromEntries(tables.map(({ name, rows }) => [name, rows])),
  }));
  printJson({ from, to, files, railways });
}

function chosen(recorded: readonly Recorded[], name: string | undefined): readonly Recorded[] {
  if (recorded.length === 0) throw new InputError('history holds no calls or incidents yet');
  const some = recorded.filter(({ railway, isSimulated }) =>
    name === undefined ? !isSimulated : isSameRailway(railway, name),
  );
  if (some.length > 0) return some;
  if (name === undefined) return recorded;
  throw new InputError(`history has no railway "${name}"; it has ${recorded.map(({ railway }) => railway).join(', ')}`);
}

function periodOf(options: ReportOptions, railways: readonly Recorded[]): { from: ServiceDate; to: ServiceDate } {
  const latest = [options.from ?? '', ...railways.map(({ last }) => last)].sort().at(-1)!;
  const { to = latest, from = addDays(to, 1 - USUAL_DAYS) } = options;
  if (from > to) throw new InputError('--to must not be before --from');
  if (daysIn({ from, to }) > MOST_DAYS) throw new InputError(`a report may cover at most ${MOST_DAYS} days`);
  return { from, to };
}

function date(text: string): ServiceDate {
  const day = calendarDate(text);
  if (day !== null && day >= '1990' && day < '2100') return day;
  throw new InvalidArgumentError('Give a date from 1990 to 2099, like 2026-03-02.');
}
