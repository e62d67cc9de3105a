import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readCircuits } from '../connectors/circuits/read-circuits.ts';
import { readGtfs, type GtfsReader } from '../connectors/gtfs/read-gtfs.ts';
import { readRailwayFile, type LaidRailway } from '../connectors/railway-file/read-railway-file.ts';
import { RAILWAY_FILE } from '../connectors/railway-file/schema.ts';
import { holdsRasTables, readRasRailway } from '../connectors/ras2022/read-railway.ts';
import { InputError } from '../railway/input-error.ts';
import { inferLayout } from '../railway/layout/infer-layout.ts';
import type { Assumption } from '../railway/layout/layout.ts';
import { didYouMean } from '../railway/nearest.ts';
import type { Railway } from '../railway/railway.ts';
import { buildRailway } from '../railway/timetable/build-railway.ts';
import { progress } from './output.ts';
import { packagePath } from './package-path.ts';

export const CIRCUITS_FILE = 'circuits.csv';

/** How to make a railway of a GTFS feed. */
export interface RailwayOptions {
  readonly routes?: readonly string[];
  readonly crossovers?: 'timetable' | 'all';
  /** In place of the folder's own circuits.csv. */
  readonly circuits?: readonly string[];
}

/** Only the railway, if it was not built from GTFS. */
type OpenedRailway = Pick<LaidRailway, 'railway'> & Partial<LaidRailway>;

interface InferredRailway extends LaidRailway {
  readonly assumptions: readonly Assumption[];
  readonly warnings: readonly string[];
}

/** Takes a railway.yaml or its folder, an example's name, a GTFS zip or folder, or a folder of RAS 2022 tables. */
export async function loadRailway(name: string, options: RailwayOptions = {}): Promise<Railway> {
  return (await openRailway(name, options)).railway;
}

/** As `loadRailway`, with what it was built from. */
export async function openRailway(name: string, options: RailwayOptions, read?: GtfsReader): Promise<OpenedRailway> {
  const path = locate(name);
  const opened = await openAt(path, options, read);
  const own = join(/\.ya?ml$/i.test(path) ? dirname(path) : path, CIRCUITS_FILE);
  const files = options.circuits ?? (existsSync(own) ? [own] : []);
  if (files.length === 0) return opened;
  const { circuits, warnings } = await readCircuits(opened.railway.network, files);
  warnings.forEach(progress);
  return { ...opened, railway: { ...opened.railway, circuits } };
}

async function openAt(path: string, options: RailwayOptions, read?: GtfsReader): Promise<OpenedRailway> {
  const file = /\.ya?ml$/i.test(path) ? path : join(path, RAILWAY_FILE);
  if (!existsSync(file) && holdsRasTables(path)) {
    if (!(options.routes ?? options.crossovers)) return { railway: await readRasRailway(path) };
    throw new InputError('--routes and --crossovers are for a GTFS feed, not for these tables', { file: path });
  }
  if (!existsSync(file)) {
    const inferred = await inferRailway(path, options, read);
    for (const warning of inferred.warnings) progress(warning);
    return inferred;
  }
  if (options.routes ?? options.crossovers) {
    throw new InputError('--routes and --crossovers are for a GTFS feed; edit this file instead', { file });
  }
  // The feed's warnings were given when it was imported.
  return readRailwayFile(file, read);
}

export async function inferRailway(
  feed: string,
  options: RailwayOptions,
  read: GtfsReader = readGtfs,
): Promise<InferredRailway> {
  const { schedule, warnings } = await read(feed, options);
  const { layout, assumptions } = inferLayout(schedule, { crossovers: options.crossovers ?? 'timetable' });
  return { railway: buildRailway(schedule, layout), schedule, layout, feed, assumptions, warnings };
}

function locate(name: string): string {
  if (existsSync(name)) return name;
  // The package's own name leads to its root from the source and from the build alike.
  const folder = packagePath('examples');
  const files = new Map<string, string>();
  for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
    const [, example, variant] = /^([^\\/]+)[\\/]([^\\/]+)\.yaml$/.exec(file) ?? [];
    if (example) files.set(basename(file) === RAILWAY_FILE ? example : `${example}/${variant}`, join(folder, file));
  }
  const found = files.get(name.toLowerCase());
  if (found) return found;
  const examples = [...files.keys()];
  const hint = didYouMean(name, examples) || `; the examples are ${examples.join(', ')}`;
  throw new InputError(`there is no file, folder or example called "${name}"${hint}`);
}
