import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Papa from 'papaparse';

// The tables as they stand, read with none of the product's code.

export type RawRow = Readonly<Record<string, string>>;

export function rawTable(folder: string, name: string): RawRow[] {
  const file = join(folder, `${name}.csv`);
  if (!existsSync(file) && !existsSync(`${file}.gz`)) return [];
  const text = (existsSync(file) ? readFileSync(file) : gunzipSync(readFileSync(`${file}.gz`))).toString();
  const transformHeader = (header: string): string => header.toUpperCase();
  return Papa.parse<RawRow>(text, { header: true, skipEmptyLines: true, transformHeader }).data;
}

export function grouped<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item))!).push(item);
  return groups;
}

function inSequence(rows: readonly RawRow[], column: string): Map<string, RawRow[]> {
  return grouped(
    rows.toSorted((a, b) => Number(a.SEQ) - Number(b.SEQ)),
    (row) => row[column]!,
  );
}

export interface Visit {
  readonly course: string;
  readonly node: string;
  readonly track: string;
  readonly activity: string;
  /** NaN where blank. */
  readonly arrival: number;
  readonly departure: number;
  /** The same visit in the planned schedule. */
  planned?: Visit;
  arrivalIsPast?: boolean;
  departureIsPast?: boolean;
}

export function rawSchedule(folder: string, name: string): Map<string, Visit[]> {
  const visitOf = (row: RawRow): Visit => ({
    course: row.TRAIN_COURSE_ID!,
    node: row.NODE!,
    track: row.TRACK!,
    activity: row.ACTIVITY ?? '',
    arrival: parseInt(row.ARRIVAL_SECONDS!),
    departure: parseInt(row.DEPARTURE_SECONDS!),
  });
  return new Map(
    [...inSequence(rawTable(folder, name), 'TRAIN_COURSE_ID')].map(([id, rows]) => [id, rows.map(visitOf)]),
  );
}

/** Each duty's courses; none for a reserve. */
export function rawDuties(folder: string): Map<string, string[]> {
  const duties = [...inSequence(rawTable(folder, 'ROLLING_STOCK_DUTY'), 'DUTY_ID')];
  return new Map(duties.map(([id, rows]) => [id, rows.flatMap((row) => row.TRAIN_COURSE_ID || [])]));
}
