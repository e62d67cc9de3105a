import { readdir, stat } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { crc32 } from 'node:zlib';
import { openPromise, type Entry, type ZipFile } from 'yauzl';
import { InputError } from '../../railway/input-error.ts';
import { readTable, type Row, type TableShape } from '../text/csv-table.ts';
import { fileError } from '../text/file-error.ts';
import { fileSource, tooBig, type Source } from '../text/read-text.ts';
import { LIMITS } from './limits.ts';

/** The files that are read. Shapes, fares and the rest are never opened. */
const TABLES = [
  'agency.txt',
  'routes.txt',
  'stops.txt',
  'trips.txt',
  'stop_times.txt',
  'calendar.txt',
  'calendar_dates.txt',
  'frequencies.txt',
] as const;
type Table = (typeof TABLES)[number];

/** The tables of a GTFS zip or folder. */
export interface Feed {
  readonly path: string;
  readonly tables: ReadonlyMap<Table, Source>;
  readonly warnings: string[];
}

interface Member extends Source {
  /** Its path inside the feed. */
  readonly name: string;
}

/** Opens a feed for as long as `use` takes. */
export async function withFeed<Result>(path: string, use: (feed: Feed) => Promise<Result>): Promise<Result> {
  let zip: ZipFile | undefined;
  let members: Member[];
  try {
    if (!(await stat(path)).isDirectory()) zip = await openZip(path);
    members = zip ? await zipMembers(path, zip) : await folderMembers(path);
  } catch (error) {
    zip?.close();
    throw fileError(path, 'read', error);
  }
  try {
    return await use(feedOf(path, members));
  } finally {
    zip?.close();
  }
}

/** Visits each row of a table. A table that the feed lacks has none. */
export async function eachRow(
  feed: Feed,
  table: Table,
  columns: TableShape['columns'],
  visit: (row: Row) => void,
): Promise<void> {
  const source = feed.tables.get(table);
  if (!source) return;
  let count = 0;
  const most = table === 'stop_times.txt' ? Infinity : LIMITS.rows;
  for await (const rows of readTable(source, { columns, limitBytes: LIMITS.tableBytes })) {
    for (const row of rows) {
      if (++count > most) throw row.fault(`the table has more than the limit of ${most} rows`);
      visit(row);
    }
  }
}

/** For a mistake that shows only after its row has been read. */
export function tableFault(feed: Feed, table: Table, line: number | undefined, cause: string): InputError {
  return new InputError(cause, { file: feed.tables.get(table)?.file ?? feed.path, line });
}

async function openZip(path: string): Promise<ZipFile> {
  try {
    return await openPromise(path, { autoClose: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw error;
    throw new InputError('this is not a GTFS zip or folder, or the zip is cut short', { file: path });
  }
}

async function zipMembers(path: string, zip: ZipFile): Promise<Member[]> {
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

async function folderMembers(path: string): Promise<Member[]> {
  const entries = await readdir(path, { withFileTypes: true });
  const names = entries.map(({ name }) => name);
  if (!names.some(isStopTimes)) {
    for (const folder of entries.filter((entry) => entry.isDirectory())) {
      const inside = await readdir(join(path, folder.name)).catch(() => []);
      names.push(...inside.map((name) => `${folder.name}/${name}`));
    }
  }
  return names.map((name) => ({ name, ...fileSource(join(path, name)) }));
}

function isStopTimes(name: string): boolean {
  return tableOf(name) === 'stop_times.txt';
}

function tableOf(name: string): Table | undefined {
  const base = posix.basename(name).toLowerCase();
  return TABLES.find((table) => table === base);
}

function feedOf(path: string, all: readonly Member[]): Feed {
  const warnings: string[] = [];
  const members = all.filter(({ name }) => !name.split('/').includes('__MACOSX'));
  if (members.length < all.length) warnings.push('Ignored the __MACOSX folder in the feed.');
  const folder = feedFolder(path, members);
  if (folder !== '.') warnings.push(`The feed's files are in the folder ${folder}/; GTFS wants them at the top.`);

  const tables = new Map<Table, Source>();
  for (const member of members) {
    const table = tableOf(member.name);
    if (!table || posix.dirname(member.name) !== folder) continue;
    if (tables.has(table)) throw new InputError(`the feed has ${table} twice`, { file: path });
    tables.set(table, member);
  }
  const missing: string[] = TABLES.slice(0, 5).filter((table) => !tables.has(table));
  if (!tables.has('calendar.txt') && !tables.has('calendar_dates.txt')) {
    missing.push('calendar.txt or calendar_dates.txt');
  }
  if (missing.length > 0) throw new InputError(`the feed has no ${missing.join(', and no ')}`, { file: path });
  return { path, tables, warnings };
}

function feedFolder(path: string, members: readonly Member[]): string {
  const folders = new Set(members.filter(({ name }) => isStopTimes(name)).map(({ name }) => posix.dirname(name)));
  if (folders.has('.')) return '.';
  if (folders.size === 1) return [...folders][0]!;
  const zips = members.map(({ name }) => name).filter((name) => /\.zip$/i.test(name));
  const cause =
    folders.size > 1
      ? `it holds several feeds (${[...folders].join(', ')}); give just one`
      : `it has no stop_times.txt, so it is not a GTFS feed${zips.length > 0 ? `; try ${zips[0]} inside it` : ''}`;
  throw new InputError(cause, { file: path });
}
