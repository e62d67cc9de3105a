import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { openFeed } from '../../connectors/gtfs/feed.ts';
import type { GtfsReader } from '../../connectors/gtfs/read-gtfs.ts';
import { readRailwayFile } from '../../connectors/railway-file/read-railway-file.ts';
import { RAILWAY_FILE } from '../../connectors/railway-file/schema.ts';
import { railwayFileText } from '../../connectors/railway-file/write-railway-file.ts';
import type { Circuits } from '../../railway/circuits.ts';
import { InputError } from '../../railway/input-error.ts';
import type { DailyDemand } from '../../railway/passengers/demand.ts';
import type { Railway } from '../../railway/railway.ts';
import type { RailwaySource } from '../config/schema.ts';
import { openRailway } from '../load-railway.ts';
import { withDemand } from '../passenger-options.ts';

const FORMAT = 1;

/** A railway whole, in the formats of its own files, so that any process and any later version can build it. */
export interface EditionDocument {
  readonly format: number;
  readonly hash: string;
  /** When its files were read, in milliseconds. */
  readonly loadedAt: number;
  readonly timeZone: string;
  readonly railwayFile: string;
  /** Each GTFS table, gzipped and in base 64. */
  readonly tables: Readonly<Record<string, string>>;
  readonly demand: DailyDemand | null;
  readonly circuits: Circuits | null;
}

export interface Edition extends Pick<EditionDocument, 'hash' | 'loadedAt'> {
  readonly railway: Railway;
  /** Only if it is to be published, since packing is slow and a restart rarely needs it. */
  pack(): Promise<EditionDocument>;
}

export async function loadEdition(source: RailwaySource, read?: GtfsReader): Promise<Edition> {
  const loadedAt = Date.now();
  const { railway: built, layout, feed } = await openRailway(source.path, source, read);
  if (!layout || feed === undefined) {
    throw new InputError('serve needs a railway with a GTFS timetable, not RAS 2022 tables', { file: source.path });
  }
  const railway = await withDemand({ ...built, name: source.name ?? built.name }, source);
  const { name, timeZone, routes, demand = null, circuits = null } = railway;
  const railwayFile = railwayFileText({
    name,
    timetable: 'gtfs',
    routes: routes.map(({ id }) => id),
    layout,
    assumptions: [],
  });
  const digest = createHash('sha256').update(JSON.stringify([railwayFile, demand, circuits]));
  const files = new Map<string, Buffer>();
  for (const [table, file] of [...(await openFeed(feed)).tables].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const bytes = Buffer.concat(await Readable.from(file.open()).toArray());
    digest.update(`${table} ${bytes.length}`).update(bytes);
    files.set(table, bytes);
  }
  const hash = digest.digest('hex');
  const pack = async (): Promise<EditionDocument> => {
    const tables: Record<string, string> = {};
    for (const [table, bytes] of files) tables[table] = (await promisify(gzip)(bytes, { level: 1 })).toString('base64');
    return { format: FORMAT, hash, loadedAt, timeZone, railwayFile, tables, demand, circuits };
  };
  return { railway, hash, loadedAt, pack };
}

export async function buildEdition({
  format,
  railwayFile,
  tables,
  demand,
  circuits,
}: EditionDocument): Promise<Railway> {
  if (format > FORMAT) {
    throw new InputError(`a newer Turnback wrote this railway's edition in format ${format}; this one reads ${FORMAT}`);
  }
  const folder = await mkdtemp(join(tmpdir(), 'turnback-'));
  try {
    await mkdir(join(folder, 'gtfs'));
    await writeFile(join(folder, RAILWAY_FILE), railwayFile);
    for (const [table, packed] of Object.entries(tables)) {
      await writeFile(join(folder, 'gtfs', basename(table)), await promisify(gunzip)(Buffer.from(packed, 'base64')));
    }
    const { railway } = await readRailwayFile(join(folder, RAILWAY_FILE));
    return { ...railway, ...(demand && { demand }), ...(circuits && { circuits }) };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
