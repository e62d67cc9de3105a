import { mkdir, truncate, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Instant } from '../../railway/time.ts';

export type Files = Record<string, string | Uint8Array>;

/** A file that goes on with zeros, which take no room on the disk. */
export interface Sparse {
  readonly begins: string;
  readonly bytes: number;
}

export type LargeFiles = Record<string, Files[string] | Sparse>;

export const EIGHT: Instant = Date.parse('2026-03-02T08:00+01:00') / 1000;

export async function writeFiles(folder: string, files: LargeFiles): Promise<void> {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    const isSparse = typeof content === 'object' && 'begins' in content;
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, isSparse ? content.begins : content);
    if (isSparse) await truncate(path, content.bytes);
  }
}
