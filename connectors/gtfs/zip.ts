import { readFile, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { InputError } from '../../railway/input-error.ts';
import { tooBig, type Source } from '../text/read-text.ts';
import { LIMITS } from './limits.ts';

const END_RECORD = { signature: 'PK\x05\x06', commentLengthAt: 20, size: 22 };
const DEFLATED = 8;
const PIECE_BYTES = 2 ** 16;

/** Holds the zip packed, and unpacks a member only as it is read. */
export async function zipMembers(path: string): Promise<Member[]> {
  if ((await stat(path)).size > LIMITS.zipBytes) throw tooBig(path, LIMITS.zipBytes);
  const zip = await fromBufferPromise(withoutTail(await readFile(path))).catch(() => {
    throw new InputError('this is not a GTFS zip or folder, or the zip is cut short', { file: path });
  });
  if (zip.entryCount > LIMITS.zipEntries) {
    throw new InputError(`the zip holds more than the limit of ${LIMITS.zipEntries} files`, { file: path });
  }
  const members: Member[] = [];
  for await (const entry of zip.eachEntry()) {
    const file = `${path}/${entry.fileName}`;
    members.push({ name: entry.fileName, file, open: () => unzip(file, zip, entry) });
  }
  return members;
}

/** Some publishers' servers append a web page to the download, which the zip library will not have. */
function withoutTail(bytes: Buffer): Buffer {
  const record = bytes.lastIndexOf(END_RECORD.signature, -END_RECORD.size, 'latin1');
  if (record < 0 || record + END_RECORD.size > bytes.length) return bytes;
  return bytes.subarray(0, record + END_RECORD.size + bytes.readUInt16LE(record + END_RECORD.commentLengthAt));
}

/** An entry is held to its stated size, so a bomb is known before any of it is unpacked. */
async function* unzip(file: string, zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new InputError('the zip is protected by a password', { file });
  if (entry.uncompressedSize > LIMITS.tableBytes) throw tooBig(file, LIMITS.tableBytes);
  if (entry.uncompressedSize > Math.max(2 ** 20, entry.compressedSize * LIMITS.compression)) {
    throw new InputError(`it unpacks to over ${LIMITS.compression} times its size, which no timetable does`, { file });
  }
  let [checksum, size] = [0, 0];
  for await (const bytes of await piecesOf(zip, entry)) {
    size += bytes.length;
    if (size > entry.uncompressedSize) throw new InputError('the zip is damaged: it holds more than it says', { file });
    checksum = crc32(bytes, checksum);
    yield bytes;
  }
  if (size < entry.uncompressedSize) throw new InputError('the zip is damaged: it holds less than it says', { file });
  if (checksum !== entry.crc32) throw new InputError('the zip is damaged: its checksum is wrong', { file });
}

/** The zip library would inflate in pieces so small that a large timetable takes longer to read. */
async function piecesOf(zip: ZipFile, entry: Entry): Promise<AsyncIterable<Buffer>> {
  if (entry.compressionMethod !== DEFLATED) return zip.openReadStreamPromise(entry);
  const packed = await zip.openReadStreamPromise(entry, { decodeFileData: false });
  // A failure reaches whoever reads the pieces.
  return pipeline(packed, createInflateRaw({ chunkSize: PIECE_BYTES }), () => undefined);
}

/** A file of the zip or folder. */
export interface Member extends Source {
  /** Its path inside the feed. */
  readonly name: string;
}
