import Papa from 'papaparse';
import { InputError } from '../../railway/input-error.ts';
import { atLine, countIn, hourIn, isTotal } from './cells.ts';
import { HOUR } from './read-lists.ts';
import type { Stations } from './stations.ts';
import { ALL_DAY, Tally } from './tally.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const TITLE_LINES = 20;
const MOST_STATIONS = 2000;

/** The first lines of a text, cut by each delimiter that might be meant. */
export function firstRows(text: string): { delimiter: string; rows: string[][] }[] {
  const lines = text.split('\n', TITLE_LINES).join('\n');
  return DELIMITERS.map((delimiter) => ({ delimiter, rows: cut(lines, delimiter) }));
}

/**
 * A row and a column for each station. The rows are origins, unless the text above or in the corner names the exits
 * first. Totals are left out. With an `hour` column first, there is a block of rows for each hour.
 */
export function readMatrix(file: string, text: string, stations: Stations): Tally {
  const filled = (cells: readonly string[]): number => cells.slice(1).filter(Boolean).length;
  const widest = (rows: readonly string[][]): number => Math.max(0, ...rows.map(filled));
  const { delimiter, rows: first } = firstRows(text).reduce((a, b) => (widest(b.rows) > widest(a.rows) ? b : a));
  const top = first.findIndex((cells) => filled(cells) >= Math.max(2, widest(first) - 1));
  if (top < 0) {
    throw new InputError('this is neither a list with origin, destination and trips, nor a matrix of stations', {
      file,
      line: 1,
    });
  }
  const header = first[top]!;
  if (filled(header) > MOST_STATIONS)
    throw new InputError(`a matrix may have at most ${MOST_STATIONS} stations`, { file, line: top + 1 });
  const label = Number(HOUR.includes(header[0]!.toLowerCase()));
  const titles = [...first.slice(0, top).flat(), header[label]].join(' ');
  const rowsAreExits = /^(?:exit|destination|to$)/i.test(
    /\b(?:exits?|destinations?|entry|entries|origins?)\b/i.exec(titles)?.[0] ?? header[label]!,
  );
  const tally = new Tally();
  for (const [at, cells] of cut(text, delimiter).entries()) {
    if (at <= top || filled(cells) === 0 || isTotal(cells[0]!) || isTotal(cells[label]!)) continue;
    for (let column = label + 1; column < cells.length; column++) {
      const name = header[column] ?? '';
      if (isTotal(name) || cells[column] === '') continue;
      const count = atLine(file, at + 1, () => {
        if (name === '' || cells[label] === '')
          throw new InputError(`the count in column ${column + 1} has no station ${name ? 'beside' : 'above'} it`);
        return countIn(cells[column]!, delimiter) ?? 0;
      });
      const ofRow = atLine(file, at + 1, () => stations.find(cells[label]!, count));
      const ofColumn = ofRow === null ? null : atLine(file, top + 1, () => stations.find(name, count));
      const hour = label > 0 ? atLine(file, at + 1, () => hourIn(cells[0]!)) : ALL_DAY;
      if (ofRow !== null && ofColumn !== null)
        tally.add('', hour, rowsAreExits ? ofColumn : ofRow, rowsAreExits ? ofRow : ofColumn, count);
    }
  }
  return tally;
}

function cut(text: string, delimiter: string): string[][] {
  return Papa.parse<string[]>(text, { delimiter, newline: '\n' }).data.map((cells) => cells.map((cell) => cell.trim()));
}
