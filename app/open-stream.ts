import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EmbeddedStream } from '../infra/stream/embedded-stream.ts';
import type { Stream } from '../infra/stream/stream.ts';

/** The log in a data folder, or with none, in a temporary folder that goes when the stream or the process ends. */
export async function openStream(folder: string | undefined, prefix?: string): Promise<Stream> {
  if (folder !== undefined) return EmbeddedStream.open(folder, prefix);

  const temporary = mkdtempSync(join(tmpdir(), 'turnback-'));
  const remove = (): void => rmSync(temporary, { recursive: true, force: true });
  process.once('exit', remove);
  const stream = await EmbeddedStream.open(temporary, prefix);
  const close = stream.close.bind(stream);
  stream.close = async () => {
    await close();
    process.off('exit', remove);
    remove();
  };
  return stream;
}
