import { formatInstant } from '../../railway/time.ts';
import { csvFile } from '../csv.ts';
import type { Holding } from './answers.ts';

const TIMES = new Set(['time', 'start', 'due', 'arrived', 'promisedRecovery']);

/** Every row says whose it is, and whether it is live, replayed or simulated. Times are on the railway's clock. */
export function tableCsv({ name, modes, timeZone }: Holding, rows: readonly object[]): string {
  const labelled = rows.map((row): Record<string, unknown> => ({ railway: name, mode: modes.join(' and '), ...row }));
  const columns = Object.keys(labelled[0] ?? { railway: '', mode: '' });
  const cell = (column: string, value: unknown): unknown => {
    if (TIMES.has(column) && typeof value === 'number') return formatInstant(value, timeZone);
    return Array.isArray(value) ? value.join(' ') : value;
  };
  return csvFile([
    columns.map((column) => column.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
    ...labelled.map((row) => columns.map((column) => cell(column, row[column]))),
  ]);
}
