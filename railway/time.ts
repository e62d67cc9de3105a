import { Temporal } from 'temporal-polyfill';
import { ensure } from './collections.ts';
import { InputError } from './input-error.ts';

/** Whole seconds since the Unix epoch. Only readers and displays know about time zones. */
export type Instant = number;
export type Seconds = number;
/** `YYYY-MM-DD`. A service day may run past midnight. */
export type ServiceDate = string;

const HOUR = 3600;
const DAY = 24 * HOUR;

function zoned(instant: Instant, timeZone: string): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(instant * 1000).toZonedDateTimeISO(timeZone);
}

/** GTFS counts a day's times from noon less twelve hours, which is not midnight when the clocks change. */
export function serviceDayOrigin(date: ServiceDate, timeZone: string): Instant {
  const noon = Temporal.PlainDate.from(date).toZonedDateTime({ timeZone, plainTime: '12:00' });
  return noon.epochMilliseconds / 1000 - 12 * HOUR;
}

export function addDays(date: ServiceDate, days: number): ServiceDate {
  return new Date(Date.parse(date) + days * DAY * 1000).toISOString().slice(0, 10);
}

/** What holds for one quarter of an hour in one zone. */
interface Quarter {
  readonly offset: Seconds;
  readonly offsetText: string;
}

// A zone look-up costs far more than all the rest of formatting, and offsets change only on quarter hours.
const quarters = new Map<string, Map<number, Quarter>>();
const dates = new Map<number, ServiceDate>();
const MOST_KEPT = 4096;
const TWO_DIGITS = Array.from({ length: 60 }, (_, number) => String(number).padStart(2, '0'));

function quarterAt(instant: Instant, timeZone: string): Quarter {
  const number = Math.floor(instant / 900);
  let known = quarters.get(timeZone);
  if (!known || known.size >= MOST_KEPT) quarters.set(timeZone, (known = new Map<number, Quarter>()));
  let quarter = known.get(number);
  if (!quarter) {
    const local = zoned(number * 900, timeZone);
    known.set(number, (quarter = { offset: local.offsetNanoseconds / 1e9, offsetText: local.offset }));
  }
  return quarter;
}

function dateOf(day: number): ServiceDate {
  if (dates.size >= MOST_KEPT) dates.clear();
  return ensure(dates, day, () => new Date(day * DAY * 1000).toISOString().slice(0, 10));
}

/** `2026-03-02T08:00:00+01:00` */
export function formatInstant(instant: Instant, timeZone: string): string {
  const { offset, offsetText } = quarterAt(instant, timeZone);
  const wall = Math.floor(instant + offset);
  const day = Math.floor(wall / DAY);
  const seconds = wall - day * DAY;
  const [hour, minute] = [Math.floor(seconds / HOUR), Math.floor(seconds / 60) % 60];
  return `${dateOf(day)}T${TWO_DIGITS[hour]}:${TWO_DIGITS[minute]}:${TWO_DIGITS[seconds % 60]}${offsetText}`;
}

/** From 0 to 23, on the railway's clock. */
export function hourOf(instant: Instant, timeZone: string): number {
  return Math.floor((instant + quarterAt(instant, timeZone).offset) / HOUR) % 24;
}

/** `08:00:00`, on the railway's clock. */
export function formatClock(instant: Instant, timeZone: string): string {
  return formatInstant(instant, timeZone).slice(11, 19);
}

export function localDate(instant: Instant, timeZone: string): ServiceDate {
  return formatInstant(instant, timeZone).slice(0, 10);
}

const DATE_TIME =
  /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:T|\s+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:(Z|UTC)|([+-])(\d\d):?(\d\d)?)?$/i;

// An event's time is read several times on its way, and the next event's is often the same.
let lastRead: { readonly text: string; readonly timeZone: string; readonly instant: Instant } | undefined;

/** Reads a date and time, year first. With no offset it is on the railway's clock; a repeated hour means the first. */
export function parseInstant(text: string, timeZone: string): Instant {
  if (text !== lastRead?.text || timeZone !== lastRead.timeZone)
    lastRead = { text, timeZone, instant: readInstant(text, timeZone) };
  return lastRead.instant;
}

function readInstant(text: string, timeZone: string): Instant {
  const match = DATE_TIME.exec(text.trim());
  if (!match) throw new InputError(`"${text}" is not a date and time; write it like 2026-03-02 08:00`);
  const part = (group: number): number => Number(match[group] ?? 0);
  const [year, month, day, hour, minute, second] = [part(1), part(2), part(3), part(4), part(5), part(6)];
  const wall = Date.UTC(year, month - 1, day, hour, minute, second) / 1000;
  const onCalendar = month >= 1 && month <= 12 && new Date(wall * 1000).getUTCDate() === day;
  if (!onCalendar || year < 1970 || hour > 23 || minute > 59 || second > 59 || part(9) > 23 || part(10) > 59) {
    throw new InputError(`"${text}" is not a real date and time`);
  }
  if (match[7]) return wall;
  if (match[8]) return wall - (match[8] === '-' ? -1 : 1) * (part(9) * HOUR + part(10) * 60);
  for (const near of [wall - DAY, wall + DAY]) {
    const { offset } = quarterAt(near, timeZone);
    if (quarterAt(wall - offset, timeZone).offset === offset) return wall - offset;
  }
  throw new InputError(`"${text}" does not exist in ${timeZone}: the clocks go forward then`);
}

const DURATION =
  /^(?:([\d.]+)\s*h(?:ours?|rs?)?)?\s*(?:([\d.]+)\s*m(?:in(?:ute)?s?)?)?\s*(?:([\d.]+)\s*s(?:ec(?:ond)?s?)?)?$/i;

/** Reads `90s`, `30m` or `1h30m`. A bare number is refused, since it could be either seconds or minutes. */
export function parseDuration(text: string): Seconds {
  const match = text.trim() === '' || text.length > 40 ? null : DURATION.exec(text.trim());
  const seconds = match ? Number(match[1] ?? 0) * HOUR + Number(match[2] ?? 0) * 60 + Number(match[3] ?? 0) : NaN;
  if (!Number.isFinite(seconds)) throw new InputError(`"${text}" is not a duration; write it like 90s, 30m or 1h30m`);
  return Math.round(seconds);
}

/** `1h30m`, `2m30s`, `0s`: what `parseDuration` reads. */
export function formatDuration(seconds: Seconds): string {
  const parts = [
    [Math.floor(seconds / HOUR), 'h'],
    [Math.floor(seconds / 60) % 60, 'm'],
    [seconds % 60, 's'],
  ] as const;
  return parts.map(([count, unit]) => (count ? count + unit : '')).join('') || '0s';
}

/** Reads `20260302` or `2026-03-02`. Null unless the year comes first and the day exists. */
export function calendarDate(text: string): ServiceDate | null {
  const match = /^(\d{4})(\d\d)(\d\d)(?:\.0)?$/.exec(text) ?? /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text.trim());
  if (!match) return null;
  const iso = `${match[1]}-${match[2]!.padStart(2, '0')}-${match[3]!.padStart(2, '0')}`;
  const parsed = new Date(iso);
  return !Number.isNaN(parsed.getTime()) && parsed.toISOString().startsWith(iso) ? iso : null;
}
