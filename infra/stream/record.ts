import { crc32 } from 'node:zlib';
import type { CloudEvent } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';

// A log file is JSON Lines, so that grep and jq can read it: a header, then one record a line.
const FORMAT = 1;
export const HEADER = `{"log":"turnback","format":${FORMAT}}\n`;

export function checkHeader(line: Buffer, file: string): void {
  const format = Number(/^\{"log":"turnback","format":(\d+)[,}]/.exec(line.toString('utf8', 0, 64))?.[1]);
  if (format > FORMAT) {
    throw new InputError(`a newer Turnback wrote this log in format ${format}; this one reads format ${FORMAT}`, {
      file,
    });
  }
  if (format !== FORMAT) throw new InputError('this is not a Turnback log', { file, line: 1 });
}

/** The checksum covers the rest of its line. */
function opening(rest: string | Buffer): string {
  return `{"crc":"${crc32(rest).toString(16).padStart(8, '0')}",`;
}

const OPENING_BYTES = opening('').length;

export function encodeRecord(offset: number, event: CloudEvent): string {
  const rest = `"offset":${offset},"event":${JSON.stringify(event)}}\n`;
  return opening(rest) + rest;
}

/** Whether a line, with its line feed, is whole and is the record that belongs at this offset. */
export function isRecord(line: Buffer, offset: number): boolean {
  const expected = `${opening(line.subarray(OPENING_BYTES))}"offset":${offset},`;
  return line.toString('latin1', 0, expected.length) === expected;
}

export function decodeRecord(line: Buffer): CloudEvent {
  return (JSON.parse(line.toString()) as { event: CloudEvent }).event;
}
