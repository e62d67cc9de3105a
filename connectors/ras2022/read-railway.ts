import type { Gauge, Railway } from '../../railway/railway.ts';
import type { Route } from '../../railway/timetable/schedule.ts';
import { DATES, FREQUENCY_TABLE, NAME, REFERENCE_POINTS, RULES, TIME_ZONE, VEHICLE_TYPE } from './competition.ts';
import { readCourses } from './courses.ts';
import { readRoster } from './duties.ts';
import { linksOf, type Nodes, readInfrastructure } from './infrastructure.ts';
import { type MappedNetwork, networkOf } from './network.ts';
import { sitesOf } from './sites.ts';
import { band, optionalRows, seconds, tableFile } from './tables.ts';
import { DailyTimetable, routeOf } from './timetable.ts';

/** Any one of the main tables will do, so that a folder that lacks another is told which. */
export function holdsRasTables(folder: string): boolean {
  return ['NODE', 'LINK', 'TRAIN_SCHEDULE'].some((name) => tableFile(folder, name));
}

/** Reads the base tables of the INFORMS RAS 2022 competition. */
export async function readRasRailway(folder: string): Promise<Railway> {
  const nodes = await readInfrastructure(folder);
  const courses = await readCourses(folder, nodes);
  const roster = await readRoster(folder, nodes, courses);
  const mapped = networkOf(sitesOf(nodes, roster), roster.duties.length + roster.reserves.length);
  const routes = [...new Set([...courses.values()].map(routeOf))].sort();
  return {
    name: NAME,
    timeZone: TIME_ZONE,
    usualDate: DATES.usual,
    network: mapped.network,
    rules: RULES,
    routes: routes.map((id): Route => ({ id, name: id, mode: 'rail', type: 2, colour: null })),
    vehicleTypes: [{ ...VEHICLE_TYPE, routes }],
    reserves: roster.reserves.map(({ id, node }) => ({
      id,
      place: mapped.places.get(node)!.index,
      vehicleType: VEHICLE_TYPE.id,
    })),
    gauges: await readGauges(folder, nodes, mapped),
    timetable: new DailyTimetable(roster, mapped),
  };
}

async function readGauges(folder: string, nodes: Nodes, { places }: MappedNetwork): Promise<Gauge[]> {
  const columns = ['start_time_seconds', 'end_time_seconds', 'threshold_headway_seconds'] as const;
  const standards = (await optionalRows(folder, FREQUENCY_TABLE, columns)).map((row) => ({
    ...band(row, columns[0], columns[1]),
    interval: seconds(row, columns[2]),
  }));
  return REFERENCE_POINTS.flatMap(({ node, direction }) => {
    const links = linksOf(nodes).filter((link) => link.to.code === node && link.direction === direction);
    if (links.length === 0) return [];
    const from = links.map((link) => places.get(link.from)!.index);
    return { place: places.get(links[0]!.to)!.index, from, standards };
  });
}
