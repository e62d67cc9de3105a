import { readFile, stat } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { InputError } from '../../railway/input-error.ts';
import { tooBig } from '../text/read-text.ts';
import type { Member } from './feed.ts';
import { LIMITS } from './limits.ts';

const END_RECORD = { signature: 'PK\x05\x06', commentLengthAt: 20, size: 22 };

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

/** The zip library holds an entry to its stated size, so a bomb is known before any of it is unpacked. */
async function* unzip(file: string, zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new InputError('the zip is protected by a password', { file });
  if (entry.uncompressedSize > LIMITS.tableBytes) throw tooBig(file, LIMITS.tableBytes);
  if (entry.uncompressedSize > Math.max(2 ** 20, entry.compressedSize * LIMITS.compression)) {
    throw new InputError(`it unpacks to over ${LIMITS.compression} times its size, which no timetable does`, { file });
  }
  let checksum = 0;
  for await (const bytes of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
    checksum = crc32(bytes, checksum);
    yield bytes;
  }
  if (checksum !== entry.crc32) throw new InputError('the zip is damaged: its checksum is wrong', { file });
}
