import { existsSync } from 'node:fs';
import { LayoutError, type Layout } from '../../railway/layout/layout.ts';
import type { Railway } from '../../railway/railway.ts';
import { buildRailway } from '../../railway/timetable/build-railway.ts';
import type { Schedule } from '../../railway/timetable/schedule.ts';
import { readGtfs, type GtfsReader } from '../gtfs/read-gtfs.ts';
import { UnknownRoute } from '../gtfs/routes.ts';
import type { YamlFile } from '../text/yaml-file.ts';
import { rulesOf } from './defaults.ts';
import { checkFit } from './fit.ts';
import { networkOf } from './network-reader.ts';
import { readEntries } from './read-entries.ts';
import { reservesOf } from './reserves.ts';
import type { RailwayEntries } from './schema.ts';

/** A railway, with the layout and the GTFS feed that it was built from. */
export interface LaidRailway {
  readonly railway: Railway;
  readonly schedule: Schedule;
  readonly layout: Layout;
  readonly feed: string;
}

/** Reads a railway.yaml and the timetable that it names, and lays the one onto the other. */
export async function readRailwayFile(path: string, read: GtfsReader = readGtfs): Promise<LaidRailway> {
  const file = await readEntries(path);
  const layout = layoutOf(file);
  const schedule = await readTimetable(file, read);
  checkFit(file, schedule);
  try {
    const railway = buildRailway({ ...schedule, name: file.value.name ?? schedule.name }, layout);
    return { railway, schedule, layout, feed: file.value.timetable };
  } catch (error) {
    if (!(error instanceof LayoutError)) throw error;
    throw file.fault(error.place === null ? ['places'] : ['places', error.place], error.message);
  }
}

export function layoutOf(file: YamlFile<RailwayEntries>): Layout {
  const layout = { network: networkOf(file), rules: rulesOf(file.value), vehicleTypes: file.value.vehicles };
  const reserves = reservesOf(file);
  return reserves.length > 0 ? { ...layout, reserves } : layout;
}

async function readTimetable(file: YamlFile<RailwayEntries>, read: GtfsReader): Promise<Schedule> {
  const { timetable: path, routes = [] } = file.value;
  if (!existsSync(path)) throw file.fault(['timetable'], `there is no GTFS zip or folder at ${path}`);
  try {
    return (await read(path, { routes })).schedule;
  } catch (error) {
    if (!(error instanceof UnknownRoute)) throw error;
    throw file.fault(['routes', routes.indexOf(error.route)], error.message);
  }
}
