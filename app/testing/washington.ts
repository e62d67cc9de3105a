import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import type { TestContext } from 'vitest';
import { parse, stringify } from 'yaml';
import { RAILWAY_FILE } from '../../connectors/railway-file/schema.ts';
import { parseDuration } from '../../railway/time.ts';
import { publicData, scratch, turnback } from './cli.ts';

/** Feet. With less than a train's length between it and the platform, a crossover is part of the station. */
const TRAIN_LENGTH = 600;

interface WrittenPlace {
  id: string;
  name?: string;
  kind?: string;
  position: [number, number];
  turning?: boolean;
  crossover?: boolean;
  stabling?: number;
  assumed?: boolean;
  platforms: { id: string; in?: string[]; out?: string[] }[];
}

interface Written {
  places: WrittenPlace[];
  sections: { between: [string, string]; runTime: string; bothWays?: boolean }[];
}

type SpecialWork = Record<'kind' | 'area' | 'left_station' | 'right_station' | 'joins_circuits', string>;
type Circuit = Record<'CircuitId' | 'Track' | 'StationCode' | 'Position' | 'CircuitLength', string>;

/** A scratch railway folder with the Red line as `import` infers it. */
export function importedRedLine(context: Pick<TestContext, 'skip'>): string {
  const folder = scratch();
  const feed = publicData(context, 'wmata-2026/gtfs.zip');
  const { status, stderr } = turnback('import', feed, '--routes', 'RED', '--out', folder);
  if (status !== 0) throw new Error(stderr);
  return folder;
}

/**
 * The same, corrected as its operator would to the crossovers and pocket tracks of `special-work.csv`. A crossover
 * between stations becomes the place `X_` and its area's code, such as `X_B03`.
 */
export function realRedLine(context: Pick<TestContext, 'skip'>): string {
  const folder = importedRedLine(context);
  const path = join(folder, RAILWAY_FILE);
  const file = parse(readFileSync(path, 'utf8')) as Written;
  const circuits = rowsOf<Circuit>(context, 'Track_Circuits.csv').filter(({ Track }) => Track === '1');
  // The Red line is the system's A and B routes.
  const works = rowsOf<SpecialWork>(context, 'special-work.csv').filter(({ area }) => /^[AB]/.test(area));

  for (const place of file.places) {
    delete place.crossover;
    // Where trips start or end, the timetable cannot do without its turning.
    if (!place.stabling) delete place.turning;
  }
  for (const { area } of works.filter(({ kind }) => kind === 'pocket_track')) {
    const station = stationOf(file, area);
    Object.assign(station, { turning: true, stabling: Math.max(1, station.stabling ?? 0), assumed: false });
  }
  for (const crossover of doubleCrossovers(works)) addCrossover(file, crossover, circuits);
  for (const section of file.sections) section.bothWays = true;
  writeFileSync(path, stringify(file));
  return folder;
}

function rowsOf<Row>(context: Pick<TestContext, 'skip'>, name: string): Row[] {
  const text = readFileSync(publicData(context, `wmata-2026/track/${name}`), 'utf8');
  return Papa.parse<Row>(text, { header: true, skipEmptyLines: true }).data;
}

/** The table has a row for each leg. */
function doubleCrossovers(works: readonly SpecialWork[]): SpecialWork[] {
  const found = new Map<string, SpecialWork>();
  for (const leg of works.filter(({ kind }) => kind === 'crossover')) {
    const key = [leg.area, leg.left_station, leg.right_station].join();
    found.set(key, { ...leg, joins_circuits: `${leg.joins_circuits} ${found.get(key)?.joins_circuits ?? ''}` });
  }
  return [...found.values()];
}

/** An interchange's id holds both of its codes, like `STN_B06_E06`. */
function stationOf({ places }: Written, code: string): WrittenPlace {
  return places.find(({ id }) => id.startsWith('STN_') && id.includes(code))!;
}

function addCrossover(file: Written, work: SpecialWork, circuits: readonly Circuit[]): void {
  const { area, left_station: left, right_station: right } = work;
  const adjoining = { turning: true, crossover: true, assumed: false };
  // Beyond a terminus.
  if (!left || !right) return void Object.assign(stationOf(file, area), adjoining);

  const joined = work.joins_circuits.split(' ');
  const points = circuits.filter(({ CircuitId }) => joined.includes(CircuitId)).map(({ Position }) => Number(Position));
  const [leftPlatform, rightPlatform] = [left, right].map((code) =>
    circuits.find((each) => each.StationCode === code)!,
  );
  const fromLeft = Math.min(...points) - Number(leftPlatform!.Position) - Number(leftPlatform!.CircuitLength);
  const toRight = Number(rightPlatform!.Position) - Math.max(...points);
  if (fromLeft < TRAIN_LENGTH) Object.assign(stationOf(file, left), adjoining);
  else if (toRight < TRAIN_LENGTH) Object.assign(stationOf(file, right), adjoining);
  else split(file, `X_${area}`, stationOf(file, left), stationOf(file, right), fromLeft / (fromLeft + toRight));
}

/** Puts a crossover `share` of the way from one station to the next. */
function split(file: Written, id: string, from: WrittenPlace, to: WrittenPlace, share: number): void {
  const at = file.sections.findIndex(({ between }) => between[0] === from.id && between[1] === to.id);
  const [whole, before, after] = [`${from.id}-${to.id}`, `${from.id}-${id}`, `${id}-${to.id}`];
  const seconds = parseDuration(file.sections[at]!.runTime);
  const first = Math.round(seconds * share);
  file.sections.splice(
    at,
    1,
    { between: [from.id, id], runTime: `${first}s` },
    { between: [id, to.id], runTime: `${seconds - first}s` },
  );
  rejoin(from, whole, before);
  rejoin(to, whole, after);
  const along = (axis: 0 | 1): number => from.position[axis] + share * (to.position[axis] - from.position[axis]);
  file.places.splice(file.places.indexOf(to), 0, {
    id,
    name: `Crossover ${id.slice(2)}`,
    kind: 'crossover',
    position: [along(0), along(1)],
    turning: true,
    crossover: true,
    platforms: [
      { id: `${id}/1`, in: [`${before}/1`], out: [`${after}/1`] },
      { id: `${id}/2`, in: [`${after}/2`], out: [`${before}/2`] },
    ],
  });
}

function rejoin({ platforms }: WrittenPlace, oldSection: string, newSection: string): void {
  for (const platform of platforms) {
    for (const end of ['in', 'out'] as const) {
      platform[end] = platform[end]?.map((track) => track.replace(oldSection, newSection));
    }
  }
}
