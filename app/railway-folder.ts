import { existsSync } from 'node:fs';
import { readdir, realpath, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { openFeed } from '../connectors/gtfs/feed.ts';
import { RAILWAY_FILE } from '../connectors/railway-file/schema.ts';
import { isUnedited, sealed } from '../connectors/railway-file/seal.ts';
import { railwayFileText, type RailwayFileContents } from '../connectors/railway-file/write-railway-file.ts';
import { fileSource, readText } from '../connectors/text/read-text.ts';
import { InputError } from '../railway/input-error.ts';
import { progress, writeOutput } from './output.ts';

/** Writes railway.yaml beside a copy of its feed, so that the folder stands alone. Gives the path of the file. */
export async function writeRailwayFolder(
  folder: string,
  feed: string,
  contents: Omit<RailwayFileContents, 'timetable'>,
  force: boolean,
): Promise<string> {
  const zipped = !(await stat(feed)).isDirectory();
  const timetable = zipped ? 'gtfs.zip' : 'gtfs';
  const [file, copy] = [join(folder, RAILWAY_FILE), join(folder, timetable)];
  const inPlace = existsSync(copy) && (await realpath(copy)) === (await realpath(feed));
  const earlier = existsSync(file) ? await readText(file, Infinity) : null;

  if (earlier !== null && !isUnedited(earlier)) {
    if (!force) throw new InputError('it has been edited; choose another folder, or replace it with --force', { file });
    await writeOutput(`${file}.bak`, fileSource(file).open());
    progress(`Kept the edited file as ${file}.bak`);
  }
  if (existsSync(copy) && !inPlace && !force && !earlier?.includes(`\ntimetable: ${timetable}\n`)) {
    throw new InputError('it is in the way; choose another folder, or replace it with --force', { file: copy });
  }
  if (!inPlace) await (zipped ? writeOutput(copy, fileSource(feed).open()) : copyTables(feed, copy));
  await writeOutput(file, sealed(railwayFileText({ ...contents, timetable })));
  return file;
}

async function copyTables(feed: string, copy: string): Promise<void> {
  const from = dirname((await openFeed(feed)).tables.get('stop_times.txt')!.file);
  const tables = await tablesIn(from);
  // A table left from an earlier feed would be read as part of this one.
  const stale = existsSync(copy) ? (await tablesIn(copy)).filter((name) => !tables.includes(name)) : [];
  for (const name of stale) await rm(join(copy, name));
  for (const name of tables) await writeOutput(join(copy, name), fileSource(join(from, name)).open());
}

async function tablesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  return entries.filter((entry) => !entry.isDirectory() && /\.txt$/i.test(entry.name)).map(({ name }) => name);
}
