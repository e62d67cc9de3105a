import { readdir, stat } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { InputError } from '../../railway/input-error.ts';
import { readTable, type Row, type TableShape } from '../text/csv-table.ts';
import { fileError } from '../text/file-error.ts';
import { fileSource, type Source } from '../text/read-text.ts';
import { LIMITS } from './limits.ts';
import { zipMembers, type Member } from './zip.ts';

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

export async function openFeed(path: string): Promise<Feed> {
  try {
    const folder = (await stat(path)).isDirectory();
    return feedOf(path, await (folder ? folderMembers(path) : zipMembers(path)));
  } catch (error) {
    throw fileError(path, 'read', error);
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
