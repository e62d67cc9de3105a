import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError } from '../../railway/input-error.ts';
import { fileError } from './file-error.ts';

/** Bytes, and what to call them in messages. */
export interface Source {
  readonly file: string;
  /** Where it is known, so that what is too large need not be read. */
  size?(): Promise<number>;
  open(): AsyncIterable<Buffer>;
}

export function fileSource(path: string): Source {
  return {
    file: path,
    size: async () => (await stat(path)).size,
    // Opened only once it is read, so that a failure always has a listener.
    async *open() {
      yield* createReadStream(path) as AsyncIterable<Buffer>;
    },
  };
}

/** A whole text file, in whichever common encoding it was saved, with `\n` for every line ending. */
export async function readText(path: string, limitBytes: number): Promise<string> {
  let text = '';
  for await (const piece of streamText(fileSource(path), limitBytes)) text += piece;
  return text;
}

/** As `readText`, piece by piece. A piece may end in the middle of a line. */
export async function* streamText(source: Source, limitBytes: number): AsyncGenerator<string> {
  let afterReturn = false;
  for await (const piece of decode(readBytes(source, limitBytes))) {
    if (piece === '') continue;
    if (piece.includes('\0')) throw new InputError('this is not a text file', { file: source.file });
    const text: string = afterReturn && piece.startsWith('\n') ? piece.slice(1) : piece;
    afterReturn = piece.endsWith('\r');
    yield text.replace(/\r\n?/g, '\n').replaceAll('\uFEFF', '');
  }
}

async function* readBytes(source: Source, limitBytes: number): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    if (source.size && (await source.size()) > limitBytes) throw tooBig(source.file, limitBytes);
    for await (const bytes of source.open()) {
      size += bytes.length;
      if (size > limitBytes) throw tooBig(source.file, limitBytes);
      yield bytes;
    }
  } catch (error) {
    throw fileError(source.file, 'read', error);
  }
}

export function tooBig(file: string, limitBytes: number): InputError {
  const limit = limitBytes < 2 ** 20 ? `${limitBytes} bytes` : `${Math.round(limitBytes / 2 ** 20)} MB`;
  return new InputError(`it is larger than the limit of ${limit}`, { file });
}

async function* decode(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let utf16: InstanceType<typeof TextDecoder> | null | undefined;
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    held = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    if (utf16 === undefined && held.length < 2) continue;
    if (utf16 === undefined) utf16 = utf16Decoder(held);
    const end = utf16 ? held.length : endOfWholeCharacters(held);
    yield utf16 ? utf16.decode(held, { stream: true }) : decodeEightBit(held.subarray(0, end));
    held = held.subarray(end);
  }
  yield utf16 ? utf16.decode() : decodeEightBit(held);
}

/** UTF-16 shows itself by a byte-order mark, or else by the zero half of its first letter. */
function utf16Decoder([first, second]: Buffer): InstanceType<typeof TextDecoder> | null {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return new TextDecoder('utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return new TextDecoder('utf-16be');
  return null;
}

/** Just past the last ASCII byte, or failing that at the start of the last UTF-8 character. */
function endOfWholeCharacters(bytes: Buffer): number {
  const ascii = bytes.findLastIndex((byte) => byte < 0x80);
  if (ascii >= 0 || bytes.length < 1024) return ascii + 1;
  const lead = bytes.findLastIndex((byte) => byte >= 0xc0);
  return lead > 0 ? lead : bytes.length;
}

const windows1252 = new TextDecoder('windows-1252');

/** UTF-8, with Windows-1252 for just those stretches that are not: an edited file can hold both. */
function decodeEightBit(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (stretch) => {
    const raw = Buffer.from(stretch, 'latin1');
    // Without `stream`, some releases of Node decode this as Latin-1.
    return isUtf8(raw) ? raw.toString('utf8') : windows1252.decode(raw, { stream: true });
  });
}
