import { z } from 'zod';
import { ensure } from '../../railway/collections.ts';
import { DATA_SCHEMAS, envelopeSchema, type RailwayEvent, type RawInput } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { findEnds, findPlace } from '../../railway/places.ts';
import { isSameRailway } from '../../railway/railway-name.ts';
import type { Railway } from '../../railway/railway.ts';
import { parseInstant, type Instant } from '../../railway/time.ts';

const MAX_BYTES = 64 * 1024;
const MAX_DEPTH = 16;
/** An unset or wrapped-round clock says 1970, 2000 or 2099. A timetable that has merely run out is far nearer. */
const MAX_YEARS_FROM_TIMETABLE = 10;
const INTERNAL_TYPE =
  /^(clock|plan|kpis|event|calls|forecast|twin|durations|action)\.|^incident\.(suspected|confirmed|revised|clearing|closed|dismissed)$/;

/** Every event passes two schemas, which are several times as fast once compiled. */
const compiled = new Map<z.ZodType, z.ZodType>();

export interface Refusal {
  readonly reason: string;
  readonly message: string;
}

export interface Report {
  readonly event: RailwayEvent;
  readonly time: Instant;
  readonly input: RawInput;
}

/** Everything that can be judged of an event by itself, against the railway. */
export function readEvent(input: RawInput, railway: Railway, oneOfSeveral = false): Report | Refusal {
  if (input.fault) return input.fault;
  if (Buffer.byteLength(input.text) > MAX_BYTES) {
    return { reason: 'too-large', message: `an event may have at most ${MAX_BYTES} bytes` };
  }
  let json = input.event;
  try {
    json ??= JSON.parse(input.text);
  } catch (error) {
    return { reason: 'not-json', message: (error as SyntaxError).message };
  }
  if (isDeeperThan(json, MAX_DEPTH)) {
    return { reason: 'too-deep', message: `an event may nest at most ${MAX_DEPTH} levels` };
  }

  const event = shapeOf(json);
  if (isRefusal(event)) return event;
  const time = timeOf(event, railway);
  if (isRefusal(time)) return time;
  if (oneOfSeveral && event.data.railway === undefined) {
    return { reason: 'wrong-railway', message: 'there are several railways, so data.railway must name one' };
  }
  return wrongRailway(event, railway) ?? unknownPlace(event, railway) ?? { event, time, input };
}

export function isRefusal(result: Report | RailwayEvent | Instant | Refusal): result is Refusal {
  // An event may carry any extension attribute, `reason` among them.
  return typeof result === 'object' && 'reason' in result && !('specversion' in result);
}

export function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1));
}

function shapeOf(json: unknown): RailwayEvent | Refusal {
  const envelope = fast(envelopeSchema).safeParse(json);
  if (!envelope.success) return { reason: 'not-an-event', message: describe(envelope.error) };
  const { type } = envelope.data;
  const schema = DATA_SCHEMAS.get(type);
  if (!schema) {
    return INTERNAL_TYPE.test(type)
      ? { reason: 'internal-type', message: `only Turnback itself may write "${type}"` }
      : { reason: 'unknown-type', message: `"${type}" is not one of ${[...DATA_SCHEMAS.keys()].join(', ')}` };
  }
  const data = fast(schema).safeParse(envelope.data.data);
  if (!data.success) return { reason: 'invalid-data', message: describe(data.error, 'data') };
  envelope.data.data = data.data;
  return envelope.data as unknown as RailwayEvent;
}

function fast<Schema extends z.ZodType>(schema: Schema): Schema {
  return ensure(compiled, schema, () => z.compile(schema)) as Schema;
}

function describe(error: z.ZodError, ...within: string[]): string {
  return error.issues
    .map(
      ({ path, message }) => `${[...within, ...path].join('.') || 'event'}: ${message.replace('Invalid input: ', '')}`,
    )
    .join('; ');
}

function timeOf(event: RailwayEvent, { timeZone, timetable: { dates } }: Railway): Instant | Refusal {
  const time = attempt('invalid-time', () => parseInstant(event.time, timeZone));
  if (isRefusal(time)) return time;
  const yearsBefore = parseInt(dates[0] ?? '') - parseInt(event.time);
  const yearsAfter = parseInt(event.time) - parseInt(dates.at(-1) ?? '');
  if (Math.max(yearsBefore, yearsAfter) > MAX_YEARS_FROM_TIMETABLE) {
    const message = `${event.time} is years away from the timetable, which runs from ${dates[0]} to ${dates.at(-1)}`;
    return { reason: 'implausible-time', message };
  }
  return time;
}

function wrongRailway({ data }: RailwayEvent, { name }: Railway): Refusal | null {
  if (data.railway === undefined || isSameRailway(data.railway, name)) return null;
  return { reason: 'wrong-railway', message: `this railway is "${name}", not "${data.railway}"` };
}

function unknownPlace({ type, data }: RailwayEvent, { network }: Railway): Refusal | null {
  const stations = type === 'train.positioned' ? [data.from, data.to] : [data.station];
  const [first, second] = Array.isArray(data.between) ? (data.between as unknown[]) : [];
  return attempt('unknown-station', () => {
    for (const name of stations) if (typeof name === 'string') findPlace(network, name);
    if (typeof first === 'string' && typeof second === 'string') findEnds(network, first, second);
    return null;
  });
}

function attempt<Result>(reason: string, read: () => Result): Result | Refusal {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return { reason, message: error.message };
    throw error;
  }
}
