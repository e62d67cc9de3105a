import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { rounded, type SuiteResult } from '../suite.ts';
import { EXCESSES } from './excesses.ts';
import { type LargeFiles, writeFiles } from './files.ts';
import type { Reading } from './read-once.ts';
import type { ReaderName } from './readers.ts';
import { SAMPLES } from './samples.ts';

const CAP = { megabytes: 1024, seconds: 60 };
/** Ten times the input may cost this many times the time. */
const MOST_GROWTH = 15;

/** Each limit on a file, tried just past its value. */
export async function limits(): Promise<SuiteResult> {
  const table = [];
  const failures: string[] = [];
  for (const [limit, [reader, files, expected]] of Object.entries(EXCESSES)) {
    const { refusal, seconds, megabytes } = await readOnce(reader, files());
    table.push({ limit, seconds: rounded(seconds), megabytes: Math.round(megabytes) });
    if (!expected.test(refusal ?? '')) failures.push(`${limit}: ${refusal ?? 'it was not refused'}`);
  }
  return { cases: table, table, failures };
}

/** Each reader, at a usual size and at ten times that. */
export async function readers(): Promise<SuiteResult> {
  const table = [];
  const failures: string[] = [];
  for (const [input, { reader, usual, files }] of Object.entries(SAMPLES)) {
    const [small, large] = [await readOnce(reader, files(usual)), await readOnce(reader, files(10 * usual))];
    const time = rounded(large.seconds / small.seconds);
    table.push({ input, usual, time, memory: rounded(large.megabytes / small.megabytes) });
    const fault = small.refusal ?? large.refusal ?? (time > MOST_GROWTH ? `${time} times the time` : null);
    if (fault !== null) failures.push(`${input}: ${fault}`);
  }
  return { cases: table, table, failures };
}

async function readOnce(reader: ReaderName, files: LargeFiles): Promise<Reading> {
  const folder = await mkdtemp(join(tmpdir(), 'turnback-'));
  try {
    await writeFiles(folder, files);
    const script = fileURLToPath(new URL('read-once.js', import.meta.url));
    const args = [`--max-old-space-size=${CAP.megabytes}`, script, reader, folder];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 1000 * CAP.seconds });
    return JSON.parse(stdout) as Reading;
  } catch (error) {
    return { refusal: `it crashed or passed the cap: ${String(error).slice(0, 600)}`, seconds: NaN, megabytes: NaN };
  } finally {
    await rm(folder, { recursive: true });
  }
}
