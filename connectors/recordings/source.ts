import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../railway/input-error.ts';
import { fileError } from '../text/file-error.ts';
import { tooBig, type Source } from '../text/read-text.ts';

/** Of a recording's text, once unpacked. */
export const MAX_BYTES = 2 ** 36;
const MAX_PIPED_BYTES = 2 ** 28;

/** A recording's bytes, unpacked if they are gzip, whatever the file is called. It can be opened again and again. */
export async function recordingSource(file: string): Promise<Source & { readonly binary: Source }> {
  try {
    const found = await stat(file);
    if (found.size > MAX_BYTES) throw tooBig(file, MAX_BYTES);
    const piped = found.isFile() ? null : await readAll(file);
    const signature = (piped ?? (await firstBytes(file))).toString('latin1', 0, 4);
    if (signature === 'PK\x03\x04') {
      throw new InputError('this is a zip archive or a workbook; unpack it, or save it as CSV', { file });
    }
    const bytes = (): Readable => (piped ? Readable.from([piped]) : createReadStream(file));
    const isGzip = signature.startsWith('\x1f\x8b');
    const open = (): AsyncIterable<Buffer> => (isGzip ? unpacked(bytes(), file) : bytes());
    return { file, open: () => withNulsShown(open()), binary: { file, open } };
  } catch (error) {
    throw fileError(file, 'read', error);
  }
}

async function firstBytes(file: string): Promise<Buffer> {
  const handle = await open(file);
  try {
    return (await handle.read(Buffer.alloc(4))).buffer;
  } finally {
    await handle.close();
  }
}

/** A pipe can be read only once. */
async function readAll(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_PIPED_BYTES) throw tooBig(file, MAX_PIPED_BYTES);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function* unpacked(bytes: Readable, file: string): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(bytes, createGunzip(), () => {}) as AsyncIterable<Buffer>;
  } catch (error) {
    throw new InputError(`its gzip data is damaged or cut short (${(error as Error).message})`, { file });
  }
}

/** A recorder that loses power leaves zero bytes behind. They spoil their own line, and need not spoil the file. */
async function* withNulsShown(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let isUtf16: boolean | undefined;
  for await (const chunk of chunks) {
    isUtf16 ??= chunk[0]! >= 0xfe || (chunk[0] === 0) !== (chunk[1] === 0);
    const shown = !isUtf16 && chunk.includes(0);
    yield shown ? Buffer.from(chunk.toString('latin1').replaceAll('\0', '\\0'), 'latin1') : chunk;
  }
}
