import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { csvText } from '../../dashboards/csv.ts';
import { ownQuery, NULL } from '../../infra/history/own-query.ts';
import { InputError } from '../../railway/input-error.ts';
import { count } from '../format.ts';
import { readHistory, withHistoryOptions, type HistoryOptions } from '../history.ts';
import { printable, refuseOverwrites, writeOutput } from '../output.ts';

/** As text, so that a number of 64 bits keeps all its digits. */
const CELLS = 'JSONCompactStringsEachRowWithNamesAndTypes';

/** What ClickHouse is asked for, and what is made of it. */
const FORMATS = {
  table: [CELLS, tableText],
  csv: [CELLS, (result) => csvText(cellsOf(result).toSpliced(1, 1))],
  json: [
    'JSONEachRow',
    (result) =>
      `[${linesOf(result)
        .map((line) => `\n  ${line}`)
        .join(',')}\n]\n`,
  ],
  parquet: ['Parquet', (result) => result],
} satisfies Record<string, [string, (result: Buffer) => string | Buffer]>;
type Format = keyof typeof FORMATS;

interface QueryOptions extends HistoryOptions {
  readonly format?: Format;
  readonly out?: string;
}

export function addQuery(program: Command): void {
  const command = program
    .command('query')
    .description('ask history a question in SQL; it can only read')
    .argument('<sql>', 'one ClickHouse query');
  withHistoryOptions(command)
    .addOption(
      new Option('--format <name>', "by default a table, or as --out's name ends").choices(Object.keys(FORMATS)),
    )
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .option('--out <file>', 'write the result here')
    .addHelpText(
      'after',
      '\nExamples:\n  turnback query "SHOW TABLES"\n  turnback query "SELECT * FROM incident_costs" --out costs.csv',
    )
    .action(query);
}

async function query(sql: string, options: QueryOptions): Promise<void> {
  const { out } = options;
  refuseOverwrites([out], [options.config]);
  const ending = extname(out ?? '')
    .slice(1)
    .toLowerCase();
  if (!options.format && !['', 'txt', ...Object.keys(FORMATS)].includes(ending))
    throw new InputError('its name must end in .csv, .json, .parquet or .txt, unless --format is given', {
      file: out!,
    });
  const format = options.format ?? (Object.hasOwn(FORMATS, ending) ? (ending as Format) : 'table');
  if (format === 'parquet' && out === undefined && process.stdout.isTTY)
    throw new InputError('Parquet is not for a terminal; add --out');
  const [asked, render] = FORMATS[format];
  const result = render(await readHistory(options, (database) => ownQuery(database, sql, asked)));
  if (out !== undefined) await writeOutput(out, result);
  else process.stdout.write(process.stdout.isTTY ? printable(result.toString()) : result);
}

function linesOf(result: Buffer): string[] {
  return result.toString().split('\n').filter(Boolean);
}

function cellsOf(result: Buffer): string[][] {
  return linesOf(result).map((line) => (JSON.parse(line) as string[]).map((cell) => (cell === NULL ? '' : cell)));
}

function tableText(result: Buffer): string {
  const [names = [], types = [], ...rows] = cellsOf(result).map((cells) =>
    cells.map((cell) => printable(cell.replace(/\s/g, ' '))),
  );
  const widths = names.map((name, column) =>
    rows.reduce((width, row) => Math.max(width, row[column]!.length), name.length),
  );
  const isNumber = types.map((type) => /^(Nullable\()?(U?Int|Float|Decimal)/.test(type));
  const line = (cells: readonly string[]): string =>
    cells
      .map((cell, column) => cell[isNumber[column] ? 'padStart' : 'padEnd'](widths[column]!))
      .join('  ')
      .trimEnd();
  return [
    ...[names, widths.map((width) => '-'.repeat(width)), ...rows].map(line),
    `(${count(rows.length, 'row')})\n`,
  ].join('\n');
}
