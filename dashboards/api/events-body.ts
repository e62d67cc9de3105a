import { gunzipSync } from 'node:zlib';
import { HttpError } from './http-error.ts';

export const MOST_BYTES = 8 * 2 ** 20;
const MOST_EVENTS = 10_000;

/** The text of each event in a body that holds one, a JSON array of them, or one a line. */
export function eventsIn(body: Buffer, encoding = 'identity'): string[] {
  const text = textOf(unpacked(body, encoding.toLowerCase())).trim();
  if (text === '') throw new HttpError(400, 'the body is empty');
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const lines = fewEnough(text.split('\n').flatMap((line) => line.trim() || []));
    // An indented document that is cut short must not pass for so many lines of rubbish.
    if (lines.length > 1 && !/^[[{]$/.test(lines[0]!) && !text.startsWith('[') && lines.some(isObject)) return lines;
    throw new HttpError(400, `the body is not JSON: ${(error as SyntaxError).message}`);
  }
  try {
    return Array.isArray(json) ? fewEnough(json).map((event) => JSON.stringify(event)) : [text];
  } catch (error) {
    throw error instanceof RangeError ? new HttpError(400, 'the body is nested too deeply') : error;
  }
}

function unpacked(body: Buffer, encoding: string): Buffer {
  if (encoding === 'identity') return body;
  if (encoding !== 'gzip') throw new HttpError(415, 'send the body plain, or with gzip');
  try {
    return gunzipSync(body, { maxOutputLength: MOST_BYTES });
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : new HttpError(400, 'the body is not gzip');
  }
}

function textOf(bytes: Buffer): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new HttpError(400, 'the body is not UTF-8');
  }
}

function isObject(line: string): boolean {
  try {
    return line.startsWith('{') && JSON.parse(line) !== null;
  } catch {
    return false;
  }
}

function fewEnough<Item>(events: Item[]): Item[] {
  if (events.length > MOST_EVENTS) throw tooLarge();
  return events;
}

export function tooLarge(): HttpError {
  return new HttpError(413, `a request may have at most ${MOST_EVENTS} events and ${MOST_BYTES} bytes`);
}
