import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { LayoutError, type Layout } from '../../railway/layout/layout.ts';
import type { Railway } from '../../railway/railway.ts';
import { buildRailway } from '../../railway/timetable/build-railway.ts';
import type { Schedule } from '../../railway/timetable/schedule.ts';
import { readGtfs } from '../gtfs/read-gtfs.ts';
import { UnknownRoute } from '../gtfs/routes.ts';
import { readYamlFile, type YamlFile } from '../text/yaml-file.ts';
import { checkFit } from './fit.ts';
import { networkOf } from './network-reader.ts';
import { railwaySchema, type RailwayEntries } from './schema.ts';

/** Reads a railway.yaml and the timetable that it names, and lays the one onto the other. */
export async function readRailwayFile(path: string): Promise<{ railway: Railway; schedule: Schedule }> {
  const file = await readYamlFile(path, railwaySchema, { scalarsAsText: true });
  const layout = layoutOf(file);
  const schedule = await readTimetable(file, dirname(path));
  checkFit(file, schedule);
  try {
    return { schedule, railway: buildRailway({ ...schedule, name: file.value.name ?? schedule.name }, layout) };
  } catch (error) {
    if (!(error instanceof LayoutError)) throw error;
    throw file.fault(error.place === null ? ['places'] : ['places', error.place], error.message);
  }
}

export function layoutOf(file: YamlFile<RailwayEntries>): Layout {
  return { network: networkOf(file), rules: file.value.rules, vehicleTypes: file.value.vehicles };
}

async function readTimetable(file: YamlFile<RailwayEntries>, folder: string): Promise<Schedule> {
  const { timetable, routes } = file.value;
  const path = isAbsolute(timetable) ? timetable : join(folder, timetable);
  if (!existsSync(path)) throw file.fault(['timetable'], `there is no GTFS zip or folder at ${path}`);
  try {
    return (await readGtfs(path, { routes })).schedule;
  } catch (error) {
    if (!(error instanceof UnknownRoute)) throw error;
    throw file.fault(['routes', routes.indexOf(error.route)], error.message);
  }
}
