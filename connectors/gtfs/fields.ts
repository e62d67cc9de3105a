import { type Seconds, type ServiceDate, calendarDate } from '../../railway/time.ts';
import type { Row } from '../text/csv-table.ts';
import { LIMITS } from './limits.ts';

/** A spreadsheet may have written 3 as `3.0`. */
export function wholeNumber(row: Row, column: string): number {
  const text = row.require(column);
  if (!/^\d{1,15}(?:[.,]0)?$/.test(text)) throw row.fault(`${column} "${text}" is not a whole number`);
  return parseInt(text, 10);
}

/** Takes a decimal comma too. Null if blank. */
export function decimal(row: Row, column: string): number | null {
  const text = row.get(column);
  if (text === '') return null;
  const value = Number(text.replace(',', '.').replace('\u2212', '-'));
  if (!Number.isFinite(value)) throw row.fault(`${column} "${text}" is not a number`);
  return value;
}

const TIME = /^(\d{1,4}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?$/;

/** From the service day's origin, so it may pass 24:00. */
export function time(row: Row, column: string): Seconds {
  const text = row.require(column);
  const match = TIME.exec(text);
  if (!match) throw row.fault(`${column} "${text}" is not a time; write it like 08:15:00, or 25:30:00 after midnight`);
  const hours = Number(match[1]);
  if (hours >= LIMITS.hours) throw row.fault(`${column} ${text} is past the limit of ${LIMITS.hours} hours`);
  return hours * 3600 + Number(match[2]) * 60 + Number(match[3] ?? 0);
}

export function date(row: Row, column: string): ServiceDate {
  const text = row.require(column);
  const day = calendarDate(text);
  if (day === null) throw row.fault(`${column} "${text}" is not a date; write it like 20260302`);
  return day;
}

/** Reads an id that no earlier row of the table may have. */
export function newId(row: Row, column: string, earlier: ReadonlyMap<string, { readonly line: number }>): string {
  const id = row.require(column);
  const twin = earlier.get(id);
  if (twin) throw row.fault(`${column} "${id}" is already on line ${twin.line}`);
  return id;
}

/** Reads an id that another table must have. */
export function known<Item>(row: Row, column: string, items: ReadonlyMap<string, Item>, table: string): Item {
  const id = row.require(column);
  const item = items.get(id);
  if (item === undefined) throw row.fault(`${column} "${id}" is not in ${table}`);
  return item;
}

/** `a, b, c and 12 more`, for a warning that may concern thousands. */
export function someOf(names: readonly string[], shown = 5): string {
  return names.slice(0, shown).join(', ') + (names.length > shown ? ` and ${names.length - shown} more` : '');
}
