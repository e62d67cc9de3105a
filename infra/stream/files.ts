import { createReadStream } from 'node:fs';
import { open, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

const LINE_FEED = 0x0a;

/** A file's lines from a byte position, each with its line feed; the last may lack one. */
export async function* linesOf(file: string, start = 0): AsyncGenerator<Buffer> {
  let unfinished: Buffer[] = [];
  for await (const chunk of createReadStream(file, { start }) as AsyncIterable<Buffer>) {
    let from = 0;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, from)) {
      const tail = chunk.subarray(from, end + 1);
      yield unfinished.length === 0 ? tail : Buffer.concat([...unfinished, tail]);
      unfinished = [];
      from = end + 1;
    }
    if (from < chunk.length) unfinished.push(chunk.subarray(from));
  }
  if (unfinished.length > 0) yield Buffer.concat(unfinished);
}

/** After a crash the file holds either the old text or the new. */
export async function replaceDurably(file: string, text: string): Promise<void> {
  await writeFile(`${file}.new`, text, { flush: true });
  await rename(`${file}.new`, file);
  // The new name is durable only once its folder is. Windows cannot open a folder, and has no need to.
  if (process.platform === 'win32') return;
  const folder = await open(dirname(file));
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}
