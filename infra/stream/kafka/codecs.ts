import { decompress as unzstd } from 'fzstd';
import kafkajs from 'kafkajs';
import lz4 from 'lz4js';
import snappy from 'snappyjs';

const { CompressionCodecs, CompressionTypes } = kafkajs;

/** Java's producer frames its Snappy blocks: this mark, two version numbers, and then each block after its length. */
const XERIAL_MARK = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** kafkajs knows only gzip, which is all that Turnback writes. Outside producers may use any of the four. */
export function registerCodecs(): void {
  const decoders = [
    [CompressionTypes.Snappy, unsnappy],
    [CompressionTypes.LZ4, (bytes: Buffer) => lz4.decompress(bytes)],
    [CompressionTypes.ZSTD, (bytes: Buffer) => unzstd(bytes)],
  ] as const;
  for (const [type, decode] of decoders) {
    CompressionCodecs[type] = () => ({ decompress: (bytes: Buffer) => Promise.resolve(Buffer.from(decode(bytes))) });
  }
}

export function unsnappy(bytes: Buffer): Uint8Array {
  if (!bytes.subarray(0, XERIAL_MARK.length).equals(XERIAL_MARK)) return snappy.uncompress(bytes);
  const blocks: Uint8Array[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < bytes.length;) {
    const end = at + 4 + bytes.readUInt32BE(at);
    blocks.push(snappy.uncompress(bytes.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}
