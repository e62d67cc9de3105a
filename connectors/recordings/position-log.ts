import { hash } from 'node:crypto';
import type { EventOf } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { formatInstant, type Instant } from '../../railway/time.ts';
import { decimalIn, nameIn, withDate } from '../text/cells.ts';
import { readTable, type Row } from '../text/csv-table.ts';
import type { Source } from '../text/read-text.ts';
import { LogTimes, possibleOrders, type DateOrder } from './log-time.ts';
import type { Recorded, Recording } from './recorded.ts';
import { MAX_BYTES } from './source.ts';
import { isInTimeOrder, sortedByTime } from './time-order.ts';

/** The names that each column goes by, the most telling first. */
const COLUMNS = {
  time: [
    'timestamp_local',
    'timestamp_utc',
    'timestamp',
    'datetime',
    'date_time',
    'time_local',
    'time_utc',
    'time',
    'recorded_at',
    'recorded_at_time',
    'recordedattime',
    'epoch',
    'ts',
  ],
  train: [
    'train',
    'train_id',
    'trainid',
    'train_number',
    'vehicle_id',
    'vehicleid',
    'vehicle',
    'vehicle_ref',
    'vehicleref',
    'unit',
  ],
  trip: ['trip_id', 'tripid', 'trip'],
  stop: ['stop_id', 'stopid', 'stop'],
  lat: ['lat', 'latitude'],
  lon: ['lon', 'lng', 'long', 'longitude'],
};
const NEEDED = [COLUMNS.time, [...COLUMNS.train, ...COLUMNS.trip], COLUMNS.lat, COLUMNS.lon];
const ROWS_REMEMBERED = 200_000;

export interface LogOptions {
  readonly timeZone: string;
  /** Needed only where no date in the log settles it. */
  readonly dates?: DateOrder;
}

/** A CSV log of positions as `train.positioned` events. What is wrong with the file as a whole is thrown at once. */
export async function openPositionLog(source: Source, { timeZone, dates }: LogOptions): Promise<Recording> {
  const order = dates ?? (await dateOrderOf(source));
  const inOrder = await isInTimeOrder(timesOf(source, new LogTimes(timeZone, order)));
  const reports = reportsOf(source, new LogTimes(timeZone, order), timeZone);
  return inOrder ? reports : sortedByTime(reports);
}

function batchesOf(source: Source): AsyncIterable<Row[]> {
  return readTable(source, { columns: NEEDED, limitBytes: MAX_BYTES });
}

/** Null if the log does not put the year last. */
async function dateOrderOf(source: Source): Promise<DateOrder | null> {
  const votes = { 'day-first': 0, 'month-first': 0 };
  let example: Row | undefined;
  for await (const rows of batchesOf(source)) {
    const dated = rows.map((row) => ({ row, orders: orNull(() => possibleOrders(timeText(row))) }));
    const yearLast = dated.filter(({ orders }) => orders !== null);
    if (!example && yearLast.length <= rows.length / 2) return null;
    example ??= yearLast[0]!.row;
    for (const { orders } of yearLast) for (const order of orders!) votes[order]++;
  }
  if (!example) return null;
  const lead = votes['day-first'] - votes['month-first'];
  if (lead !== 0) return lead > 0 ? 'day-first' : 'month-first';
  throw example.fault(
    `"${timeText(example)}" could have its day or its month first, and no row settles it; ` +
      'give --dates day-first or --dates month-first',
  );
}

/** Leaves out rows that were lately seen: a stretch logged twice does not put a log out of order. */
async function* timesOf(source: Source, times: LogTimes): AsyncGenerator<Instant[]> {
  const seen = new Set<string>();
  for await (const rows of batchesOf(source)) {
    if (seen.size > ROWS_REMEMBERED) seen.clear();
    const fresh = rows.filter(({ text }) => !seen.has(text) && seen.add(text));
    yield fresh.flatMap((row) => orNull(() => times.read(timeText(row))) ?? []);
  }
}

async function* reportsOf(source: Source, times: LogTimes, timeZone: string): AsyncGenerator<Recorded> {
  for await (const rows of batchesOf(source)) {
    for (const row of rows) {
      const { text } = row;
      const origin = { file: source.file, line: row.line };
      try {
        const time = times.read(timeText(row));
        yield { text, origin, time, event: positioned(row, formatInstant(time, timeZone)) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const message = error.message.replace(row.fault('').message, '');
        yield { text, origin, time: null, fault: { reason: 'bad-row', message } };
      }
    }
  }
}

function positioned(row: Row, time: string): EventOf<'train.positioned'> {
  const trip = idIn(row, 'trip');
  const train = idIn(row, 'train') ?? trip;
  if (train === undefined) throw row.fault('it names no train or trip');
  const data = {
    train,
    trip,
    stop: idIn(row, 'stop'),
    lat: degrees(row, 'lat'),
    lon: degrees(row, 'lon'),
  };
  // The id derives from what the row says, so the same report counts once from whichever file it comes.
  const id = hash('sha256', JSON.stringify([time, data])).slice(0, 24);
  return { specversion: '1.0', id, source: 'position-log', type: 'train.positioned', time, data };
}

function columnOf(row: Row, field: keyof typeof COLUMNS): string {
  return COLUMNS[field].find((name) => row.has(name)) ?? field;
}

function idIn(row: Row, field: 'train' | 'trip' | 'stop'): string | undefined {
  return nameIn(row.get(columnOf(row, field))) || undefined;
}

function timeText(row: Row): string {
  const column = columnOf(row, 'time');
  const dated = withDate(row.require(column), row.get('date'));
  const needsZone =
    column.endsWith('_utc') && /:\d\d(?:[.,]\d+)?(?:\s*[ap]\.?m\.?)?$/i.test(dated) && !/[+-]\d\d:\d\d$/.test(dated);
  return needsZone ? `${dated}Z` : dated;
}

function degrees(row: Row, field: 'lat' | 'lon'): number {
  const column = columnOf(row, field);
  const number = decimalIn(row.require(column));
  if (number === null) throw row.fault(`${column} "${row.get(column)}" is not a number of degrees`);
  return number;
}

/** For looking over a log beforehand. A bad row is refused when its turn comes. */
function orNull<Result>(read: () => Result): Result | null {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
