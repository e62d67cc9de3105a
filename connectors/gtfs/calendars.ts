import { ensure } from '../../railway/collections.ts';
import type { ServiceDate } from '../../railway/time.ts';
import type { Row } from '../text/csv-table.ts';
import { eachRow, tableFault, type Feed } from './feed.ts';
import { date, newId, someOf, wholeNumber } from './fields.ts';
import { LIMITS } from './limits.ts';

const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const DAY = 86_400_000;

export interface Calendar {
  readonly id: string;
  readonly line: number;
  readonly weekly: { readonly days: readonly boolean[]; readonly start: ServiceDate; readonly end: ServiceDate } | null;
  /** Whether the service runs, on dates that calendar_dates.txt names. */
  readonly exceptions: Map<ServiceDate, boolean>;
}

export async function readCalendars(feed: Feed): Promise<Map<string, Calendar>> {
  const calendars = new Map<string, Calendar>();
  await eachRow(feed, 'calendar.txt', ['service_id', ...WEEKDAYS, 'start_date', 'end_date'], (row) => {
    const id = newId(row, 'service_id', calendars);
    const days = WEEKDAYS.map((weekday) => either(row, weekday, 1, 0));
    const [start, end] = [date(row, 'start_date'), date(row, 'end_date')];
    if (end < start) throw row.fault(`end_date ${end} is before start_date ${start}`);
    calendars.set(id, { id, line: row.line, weekly: { days, start, end }, exceptions: new Map() });
  });
  await eachRow(feed, 'calendar_dates.txt', ['service_id', 'date', 'exception_type'], (row) => {
    const id = row.require('service_id');
    const { exceptions } = ensure(calendars, id, () => ({ id, line: row.line, weekly: null, exceptions: new Map() }));
    const day = date(row, 'date');
    const runs = either(row, 'exception_type', 1, 2);
    if (exceptions.get(day) === !runs) throw row.fault(`service "${id}" is both added and removed on ${day}`);
    exceptions.set(day, runs);
  });
  return calendars;
}

function either(row: Row, column: string, yes: number, no: number): boolean {
  const value = wholeNumber(row, column);
  if (value !== yes && value !== no) throw row.fault(`${column} must be ${yes} or ${no}, not ${value}`);
  return value === yes;
}

/** Lists the dates of each service. A calendar "without end", such as one to 9999, is cut short. */
export function serviceDates(feed: Feed, calendars: Iterable<Calendar>): Map<string, ServiceDate[]> {
  const services = new Map<string, ServiceDate[]>();
  const names = new Map<number, ServiceDate>();
  const cut: string[] = [];
  let total = 0;
  for (const { id, line, weekly, exceptions } of calendars) {
    const dates = [...exceptions].filter(([, runs]) => runs).map(([day]) => day);
    if (weekly) {
      const { first, last, isCut } = period(weekly.start, weekly.end);
      if (isCut) cut.push(`${id} (${dateOf(first)} to ${dateOf(last)})`);
      for (let day = first; day <= last; day++) {
        // Day 0 was a Thursday.
        if (!weekly.days[(day + 4) % 7]) continue;
        const name = ensure(names, day, () => dateOf(day));
        if (!exceptions.has(name)) dates.push(name);
      }
    }
    total += dates.length;
    if (total > LIMITS.serviceDates) {
      throw tableFault(
        feed,
        'calendar.txt',
        line,
        `the services pass the limit of ${LIMITS.serviceDates} dates in all`,
      );
    }
    services.set(id, dates.sort());
  }
  if (cut.length > 0) feed.warnings.push(`Cut calendars to ${LIMITS.calendarYears} years: ${someOf(cut)}.`);
  return services;
}

/** In days since 1970. A calendar "since ever" is cut at its start too, or the years kept would all be past. */
function period(start: ServiceDate, end: ServiceDate): { first: number; last: number; isCut: boolean } {
  const longest = Math.ceil(LIMITS.calendarYears * 365.25);
  const [from, to] = [Math.max(0, Date.parse(start) / DAY), Date.parse(end) / DAY];
  if (to - from <= longest) return { first: from, last: to, isCut: false };
  const first = Math.max(from, Math.min(to - longest, Date.parse(LIMITS.calendarsFrom) / DAY));
  return { first, last: first + longest, isCut: true };
}

function dateOf(day: number): ServiceDate {
  return new Date(day * DAY).toISOString().slice(0, 10);
}
