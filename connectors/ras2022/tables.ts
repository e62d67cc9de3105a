import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../railway/collections.ts';
import { InputError } from '../../railway/input-error.ts';
import { didYouMean } from '../../railway/nearest.ts';
import type { Seconds } from '../../railway/time.ts';
import { wholeNumber } from '../gtfs/fields.ts';
import { recordingSource } from '../recordings/source.ts';
import { readTable, type Row } from '../text/csv-table.ts';

const LIMIT_BYTES = 64 * 2 ** 20;
const LONGEST: Seconds = 48 * 3600;

export interface Table {
  readonly file: string;
  readonly rows: readonly Row[];
}

export function tableFile(folder: string, name: string): string | undefined {
  return [`${name}.csv`, `${name}.csv.gz`].map((file) => join(folder, file)).find((file) => existsSync(file));
}

export async function requiredTable(folder: string, name: string, columns: readonly string[]): Promise<Table> {
  const file = tableFile(folder, name);
  if (!file) throw new InputError(`there is no ${name}.csv or ${name}.csv.gz here`, { file: folder });
  const rows: Row[] = [];
  for await (const batch of readTable(await recordingSource(file), { columns, limitBytes: LIMIT_BYTES })) {
    for (const row of batch) rows.push(row);
  }
  return { file, rows };
}

export async function optionalRows(folder: string, name: string, columns: readonly string[]): Promise<readonly Row[]> {
  return tableFile(folder, name) ? (await requiredTable(folder, name, columns)).rows : [];
}

/** A cell, without the apostrophe that keeps a spreadsheet from taking it for a formula. */
function text(row: Row, column: string): string {
  return row.get(column).replace(/^'(?=[=+\-@])/, '');
}

/** A name that may be a number, which a spreadsheet may have written as `3.0`. */
export function label(row: Row, column: string): string {
  return text(row, column).replace(/^(\d+)\.0$/, '$1');
}

export function requiredText(row: Row, column: string): string {
  row.require(column);
  return text(row, column);
}

export function seconds(row: Row, column: string): Seconds {
  const value = wholeNumber(row, column);
  if (value > LONGEST) throw row.fault(`${column} ${value} is past the limit of ${LONGEST} seconds`);
  return value;
}

export function secondsOrNull(row: Row, column: string): Seconds | null {
  return row.get(column) === '' ? null : seconds(row, column);
}

/** From `start` until just before `end`. */
export function band(row: Row, from: string, until: string): { start: Seconds; end: Seconds } {
  const [start, end] = [seconds(row, from), seconds(row, until)];
  if (end <= start) throw row.fault(`${until} ${end} is not after ${from} ${start}`);
  return { start, end };
}

export function oneOf<const Word extends string>(row: Row, column: string, words: readonly Word[]): Word {
  const given = row.require(column);
  const word = words.find((each) => each === label(row, column).toUpperCase());
  if (!word) throw row.fault(`${column} "${given}" is not one of ${words.join(', ')}`);
  return word;
}

export function stops(row: Row, column: string): boolean {
  return oneOf(row, column, ['STOP', 'PASS']) === 'STOP';
}

export function named<Item>(row: Row, column: string, items: ReadonlyMap<string, Item>, table: string): Item {
  const id = requiredText(row, column);
  const item = items.get(id);
  if (item === undefined) throw row.fault(`${column} "${id}" is not in ${table}${didYouMean(id, [...items.keys()])}`);
  return item;
}

/** The rows of each course or duty, in order of `SEQ`. */
export function sequences(rows: readonly Row[], column: string): Map<string, Row[]> {
  const groups = groupBy(rows, (row) => requiredText(row, column));
  for (const [id, group] of groups) {
    const numbered = group.map((row) => ({ row, seq: wholeNumber(row, 'seq') })).sort((a, b) => a.seq - b.seq);
    numbered.forEach(({ row, seq }, index) => {
      const twin = numbered[index - 1];
      if (twin?.seq === seq) throw row.fault(`${id} already has seq ${seq}, on line ${twin.row.line}`);
      group[index] = row;
    });
  }
  return groups;
}
