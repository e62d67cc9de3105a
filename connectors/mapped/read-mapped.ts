import { InputError } from '../../railway/input-error.ts';
import type { Instant } from '../../railway/time.ts';
import { Entry, type Decoded, type Decoder } from '../feeds/decoder.ts';
import { LogTimes, type DateOrder } from '../recordings/log-time.ts';
import { decimalIn, nameIn, withDate } from '../text/cells.ts';
import { Counters } from './counters.ts';
import { recordsIn, type FeedRecord } from './records.ts';

const NAMES = ['train', 'trip', 'route', 'station', 'platform', 'track', 'circuit', 'from', 'to', 'device'] as const;
const NUMBERS = ['lat', 'lon', 'fraction'] as const;
const FLOWS = ['entered', 'exited', 'boarded', 'alighted'] as const;
const COUNTS = [...FLOWS, 'onBoard', 'waiting'] as const;
export const MAPPED_FIELDS = [...NAMES, ...NUMBERS, ...COUNTS, 'time', 'date', 'periodStart', 'event'] as const;
type Field = (typeof MAPPED_FIELDS)[number];

export interface Mapping {
  readonly name: string;
  /** The operator's own name for each. */
  readonly fields?: Partial<Record<Field, string>>;
  /** Where the list of them is, in a JSON document. */
  readonly records?: string;
  /** Only the records that have these values are used. */
  readonly where?: Readonly<Record<string, string>>;
  readonly counters?: 'interval' | 'cumulative';
  readonly dates?: DateOrder;
  /** Of times with no offset, if not the railway's. */
  readonly timeZone?: string;
}

/** WMATA's TrainPositions. */
export const WASHINGTON: Omit<Mapping, 'name'> = {
  records: 'TrainPositions',
  fields: { train: 'TrainId', circuit: 'CircuitId' },
  where: { ServiceType: 'Normal' },
};

/** An operator's own CSV or JSON. A record is a count if it has one, a movement if it has an `event`, or else a position. */
export function mappedDecoder(mapping: Mapping): Decoder {
  const { name, fields = {}, where = {}, records, timeZone, dates = null } = mapping;
  const counters = mapping.counters === 'cumulative' ? new Counters() : undefined;
  return async function* (payload, railway) {
    const times = new LogTimes(timeZone ?? railway.timeZone, dates);
    for await (const record of recordsIn(payload, [...Object.values(fields), ...Object.keys(where)], records)) {
      const entry = new Entry(name, railway, { file: payload.file, line: record.line }, record.text);
      yield* entry.reading(() => {
        const unwanted = Object.keys(where).find(
          (field) => record.get(field).toLowerCase() !== where[field]!.toLowerCase(),
        );
        if (unwanted !== undefined) return entry.routine('filtered', `its ${unwanted} is not ${where[unwanted]}`);
        const row = new MappedRow(record, fields, times);
        const time = row.time('time') ?? (fields.time === undefined ? payload.time : null);
        if (time === null) throw new InputError('it has no time');
        return COUNTS.some((field) => field in fields)
          ? counted(entry, row, time, counters)
          : reported(entry, row, time);
      });
    }
  };
}

function reported(entry: Entry, row: MappedRow, time: Instant): Decoded {
  const { train, trip, ...where } = row.names();
  const data = { train: train ?? trip, trip, ...where };
  const event = row.text('event');
  if (event === undefined) {
    const at = where.station === undefined ? {} : { from: where.station, to: where.station, fraction: 1 };
    const numbers = NUMBERS.flatMap((field) =>
      row.text(field) === undefined ? [] : [[field, row.number(field)] as const],
    );
    return entry.event('train.positioned', time, {
      ...(numbers.length === 0 && at),
      ...data,
      ...Object.fromEntries(numbers),
    });
  }
  if (!/^(a|arr\w*|d|dep\w*)$/i.test(event)) throw new InputError(`"${event}" is neither an arrival nor a departure`);
  return entry.event(/^a/i.test(event) ? 'train.arrived' : 'train.departed', time, data);
}

function counted(entry: Entry, row: MappedRow, time: Instant, counters: Counters | undefined): Decoded {
  const { station, train, device } = row.names();
  const readings = COUNTS.flatMap((field) =>
    row.text(field) === undefined ? [] : [[field, row.count(field)] as const],
  );
  let from = row.time('periodStart');
  const counts = readings.flatMap(([field, value]) => {
    if (!counters || !(FLOWS as readonly string[]).includes(field)) return [[field, value] as const];
    const since = counters.countOf(counterKey([train ?? station, device, field]), time, value);
    from = since?.from ?? from;
    return since ? [[field, since.count] as const] : [];
  });
  if (counts.length === 0)
    return entry.routine('no-count', "it has no count, or is a counter's first or an old reading");
  const period = from === null ? {} : { from: entry.format(from), until: entry.format(time) };
  return entry.event('passengers.counted', time, { station, train, device, ...period, ...Object.fromEntries(counts) });
}

class MappedRow {
  private readonly record: FeedRecord;
  private readonly fields: NonNullable<Mapping['fields']>;
  private readonly times: LogTimes;

  constructor(record: FeedRecord, fields: NonNullable<Mapping['fields']>, times: LogTimes) {
    this.record = record;
    this.fields = fields;
    this.times = times;
  }

  text(field: Field): string | undefined {
    const own = this.fields[field];
    return (own !== undefined && this.record.get(own)) || undefined;
  }

  names(): Partial<Record<(typeof NAMES)[number], string>> {
    return Object.fromEntries(
      NAMES.flatMap((field) => (this.text(field) === undefined ? [] : [[field, nameIn(this.text(field)!)]])),
    );
  }

  number(field: Field): number {
    const number = decimalIn(this.text(field)!);
    if (number === null) throw this.mistake(field, 'a number');
    return number;
  }

  /** A count is whole, so a comma or a point before three digits sets off the thousands. */
  count(field: Field): number {
    const text = this.text(field)!;
    if (/^[1-9]\d{0,2}([,.' \u00a0\u202f]\d{3})+$/.test(text)) return Number(text.replace(/\D/g, ''));
    if (!/^\d+([.,]0+)?$/.test(text)) throw this.mistake(field, 'a whole number');
    return parseInt(text);
  }

  time(field: Field): Instant | null {
    const text = this.text(field);
    if (text === undefined) return null;
    return this.times.read(withDate(text, this.text('date')));
  }

  private mistake(field: Field, wanted: string): InputError {
    return new InputError(`${this.fields[field]} "${this.text(field)!.slice(0, 60)}" is not ${wanted}`);
  }
}

/** One counter's rows may differ in letter case or in their kind of space. */
function counterKey(names: readonly (string | undefined)[]): string {
  return JSON.stringify(names).normalize('NFKC').toLowerCase();
}
