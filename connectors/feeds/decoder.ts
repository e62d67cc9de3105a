import { hash } from 'node:crypto';
import { Readable } from 'node:stream';
import type { EventType } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, type Instant } from '../../railway/time.ts';
import { isDeeperThan } from '../intake/read-event.ts';
import type { Recorded } from '../recordings/recorded.ts';
import { streamText, tooBig, type Source } from '../text/read-text.ts';

/** Of one answer, message or JSON file, once unpacked. */
export const MOST_BYTES = 64 * 2 ** 20;

/** One answer, message or file of a feed. */
export interface Payload extends Source {
  /** When it was made, for records that do not say. */
  readonly time: Instant | null;
}

export interface Decoded extends Recorded {
  /** A record of no use that a sound feed sends all the time. The service counts it, and does not keep it. */
  readonly isRoutine?: boolean;
}

/** Gives at least one item for each record. It throws an `InputError` if it can make nothing of the whole payload. */
export type Decoder = (payload: Payload, railway: Railway) => AsyncIterable<Decoded>;

/** The id derives from what is said, so that the same report counts once however often it comes. */
export function idOf(type: EventType, identity: unknown): string {
  return hash('sha256', JSON.stringify([type, identity])).slice(0, 24);
}

/** One record, and the things that can be made of it. */
export class Entry {
  private readonly common: Pick<Decoded, 'text' | 'origin' | 'source'>;
  private readonly timeZone: string;

  constructor(source: string, { timeZone }: Railway, origin: Decoded['origin'], text: string) {
    this.common = { text, origin, source };
    this.timeZone = timeZone;
  }

  event(type: EventType, time: Instant, data: object, identity: unknown = [time, data]): Decoded {
    const id = idOf(type, identity);
    const event = { specversion: '1.0', id, source: this.common.source, type, time: this.format(time), data };
    return { ...this.common, time, event };
  }

  refusal(reason: string, message: string): Decoded {
    return { ...this.common, time: null, fault: { reason, message } };
  }

  routine(reason: string, message: string): Decoded {
    return { ...this.refusal(reason, message), isRoutine: true };
  }

  format(time: Instant): string {
    if (!(time > 0 && time < 2 ** 33)) throw new InputError(`${time} is not a time in seconds since 1970`);
    return formatInstant(Math.floor(time), this.timeZone);
  }

  /** A mistake in one record spoils no other. */
  reading(read: () => Decoded | Decoded[]): Decoded[] {
    try {
      return [read()].flat();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [this.refusal('bad-record', error.message)];
    }
  }
}

export function payloadOf(file: string, bytes: Buffer, time: Instant | null): Payload {
  return { file, time, open: () => Readable.from([bytes]) };
}

export async function bytesOf(source: Source): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.open()) {
    if ((size += chunk.length) > MOST_BYTES) throw tooBig(source.file, MOST_BYTES);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

const DEEPEST = 32;

/** A JSON document, or one on each line. A line that is not JSON is given as its text. */
export async function jsonValuesOf(source: Source): Promise<unknown[]> {
  let text = '';
  for await (const piece of streamText(source, MOST_BYTES)) text += piece;
  const whole = parsed(text);
  const values =
    typeof whole === 'object' ? [whole] : text.split('\n').flatMap((line) => (line.trim() ? [parsed(line)] : []));
  if (values.length > 0 && !values.some((value) => typeof value === 'object'))
    throw new InputError(`this is not JSON: ${syntaxFaultIn(text)}`, { file: source.file });
  if (values.some((value) => isDeeperThan(value, DEEPEST)))
    throw new InputError(`it is nested deeper than the limit of ${DEEPEST}`, { file: source.file });
  return values;
}

export function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function inTimeOrder(items: Decoded[]): Decoded[] {
  return items.sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
}

function syntaxFaultIn(text: string): string {
  try {
    JSON.parse(text);
    return 'it holds no object or list';
  } catch (error) {
    return (error as Error).message.replace(/\s+/g, ' ');
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text) as unknown;
  } catch {
    return text;
  }
}
