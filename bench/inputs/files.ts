import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Instant } from '../../railway/time.ts';

export type Files = Record<string, string | Uint8Array>;

export const EIGHT: Instant = Date.parse('2026-03-02T08:00+01:00') / 1000;

export async function writeFiles(folder: string, files: Files): Promise<void> {
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }
}
