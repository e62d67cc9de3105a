import { InputError } from '../../railway/input-error.ts';
import { formatInstant, parseInstant, type Instant } from '../../railway/time.ts';

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const HOUR = 3600;
const EPOCH = /^(\d{10})(?:[.,]\d+|(?:\d{3}){1,3})?$/;
const YEAR_LAST = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d),?(?=[\sT])/;
const MONTH_NAMED = /^(?:(\d\d?)[-.\s]+)?([a-z]{3,9})[-.\s]+(?:(\d\d?),?\s+(?=\d{4}))?(\d{4}|\d\d),?(?=\s)/i;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TWELVE_HOUR = /\b(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?)\s*([ap])\.?m\.?/i;
const HAS_OFFSET = /:\d\d(?:[.,]\d+)?\s*(?:Z|UTC|[+-][\d:]+)$/i;

/** The orders in which a date with its year last can be read; null for any other kind of time. */
export function possibleOrders(text: string): DateOrder[] | null {
  const match = YEAR_LAST.exec(text);
  if (!match) return null;
  return DATE_ORDERS.filter((order) => Number(match[order === 'day-first' ? 2 : 1]) <= 12);
}

/** Reads a log's times in the order of its rows: seconds or milliseconds since 1970, ISO 8601, or the local clock. */
export class LogTimes {
  private readonly timeZone: string;
  private order: DateOrder | null;
  private last: { text: string; time: Instant } | null = null;

  constructor(timeZone: string, order: DateOrder | null) {
    this.timeZone = timeZone;
    this.order = order;
  }

  read(text: string): Instant {
    if (this.last?.text !== text) this.last = { text, time: this.parse(text) };
    return this.last.time;
  }

  private parse(text: string): Instant {
    const epoch = EPOCH.exec(text);
    if (epoch) return Number(epoch[1]);
    const time = parseInstant(twentyFourHour(this.yearFirst(text)), this.timeZone);
    return !HAS_OFFSET.test(text) && this.isSecondTimeRound(time) ? time + HOUR : time;
  }

  private yearFirst(text: string): string {
    const named = text.replace(
      MONTH_NAMED,
      (whole, before: string | undefined, name: string, after: string | undefined, year: string) => {
        const month = MONTHS.findIndex((each) => each.startsWith(name.toLowerCase())) + 1;
        return month > 0 && !before !== !after ? `${year.padStart(4, '20')}-${month}-${before ?? after}` : whole;
      },
    );
    return named.replace(YEAR_LAST, (_, first: string, second: string, year: string) => {
      const orders = possibleOrders(text)!;
      // A date that can be read only one way shows how those after it are meant.
      if (orders.length === 1) this.order ??= orders[0]!;
      if (!this.order && orders.length > 1 && Number(first) !== Number(second))
        throw new InputError(
          `"${text}" could have its day or its month first; say which with --dates, or the feed's dates`,
        );
      const [day, month] = this.order === 'day-first' ? [first, second] : [second, first];
      return `${year.padStart(4, '20')}-${month}-${day}`;
    });
  }

  /** When the clocks go back an hour is lived twice, and only the row before says which is meant. */
  private isSecondTimeRound(time: Instant): boolean {
    if (!this.last || Math.abs(this.last.time - (time + HOUR)) >= HOUR / 2) return false;
    const wall = (instant: Instant): string => formatInstant(instant, this.timeZone).slice(0, 19);
    return wall(time) === wall(time + HOUR);
  }
}

function twentyFourHour(text: string): string {
  return text.replace(TWELVE_HOUR, (whole, hour: string, rest: string, half: string) =>
    Number(hour) > 12 ? whole : `${(Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0)}${rest}`,
  );
}
