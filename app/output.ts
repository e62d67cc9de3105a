import { existsSync, realpathSync, statSync } from 'node:fs';
import { mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileError } from '../connectors/text/file-error.ts';
import { InputError } from '../railway/input-error.ts';

/** Names come from outside, and must not be able to move the cursor, recolour the terminal or reverse the text. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, '');
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

let tell = (line: string): void => void process.stderr.write(`${line}\n`);

/** Goes to standard error, so that standard output holds only the result. */
export function progress(line: string): void {
  tell(printable(line));
}

/** A service's standard error holds only its log. */
export function sendProgressTo(log: (line: string) => void): void {
  tell = log;
}

/** Refuses, before any work is done, to write two results to one file, or a result over an input. */
export function refuseOverwrites(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[],
): void {
  const identity = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  const taken = new Set(inputs.filter((path) => path !== undefined).map(identity));
  for (const file of outputs.filter((path) => path !== undefined)) {
    if (existsSync(file) && !statSync(file).isFile()) continue;
    if (taken.has(identity(file)))
      throw new InputError('this command already reads or writes it; choose another', { file });
    taken.add(identity(file));
  }
}

type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

/** Writes the whole file or leaves the old one as it was. Makes the folder if need be. */
export async function writeOutput(path: string, content: Content): Promise<void> {
  const existing = await stat(path).catch(() => null);
  try {
    // A pipe or a device must be written to, not replaced.
    if (existing && !existing.isFile()) return await writeFile(path, content);
    await mkdir(dirname(path), { recursive: true });
    await replaceFile(existing ? await realpath(path) : path, content);
  } catch (error) {
    throw fileError(path, 'write', error);
  }
}

async function replaceFile(path: string, content: Content): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await writeFile(draft, content, { flush: true });
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
