import { totalOf } from '../../railway/collections.ts';
import { InputError } from '../../railway/input-error.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import { DAY_SHAPE, type DailyDemand, type Pattern, patternOf } from '../../railway/passengers/demand.ts';
import { fitted, type Margin } from '../../railway/passengers/fit.ts';
import { Gravity } from '../../railway/passengers/gravity.ts';
import type { Railway } from '../../railway/railway.ts';
import { hourOf } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { readText } from '../text/read-text.ts';
import { LIMIT_BYTES } from './cells.ts';
import { DESTINATION, ORIGIN, readGates, readJourneys } from './read-lists.ts';
import { firstRows, readMatrix } from './read-matrix.ts';
import { Stations } from './stations.ts';
import { ALL_DAY, type Tally } from './tally.ts';

export interface DemandFiles {
  /** An origin-destination table. With gate counts as well, it is the seed that is fitted to them. */
  readonly demand?: string;
  readonly entries?: string;
  readonly exits?: string;
  readonly stationCodes?: string;
  readonly knownStationsOnly?: boolean;
}

const HOURS = [...DAY_SHAPE.keys()];

/** Those who leave by the station that they entered are left out. */
export async function readDemand(
  railway: Railway,
  files: DemandFiles,
): Promise<{ demand: DailyDemand; warnings: string[] }> {
  const stations = new Stations(railway.network, files.knownStationsOnly ?? false);
  if (files.stationCodes !== undefined) await stations.readCodes(files.stationCodes);
  const read = async (file: string | undefined, reader: (file: string) => Promise<Tally>): Promise<Tally | null> => {
    if (file === undefined) return null;
    const tally = await reader(file);
    if (tally.isEmpty) throw new InputError('it counts no passengers at any station of this railway', { file });
    return tally;
  };
  const table = await read(files.demand, (file) => readTableOfJourneys(file, stations));
  const entries = await read(files.entries, (file) => readGates(file, stations, 'entries'));
  const exits = await read(files.exits, (file) => readGates(file, stations, 'exits'));

  const trips = busiestDay(railway);
  const gravity = table ? null : new Gravity(trips);
  const places = [...new Set([table, entries, exits, gravity].flatMap((each) => each?.stations ?? []))].sort(
    (a, b) => a - b,
  );
  const shape = shapeOf(railway, trips, places, [entries, exits]);
  const ofHour = (tally: Tally, hour: number, from: PlaceIndex, to?: PlaceIndex): number | null => {
    const count = tally.mean(tally.isHourly ? hour : ALL_DAY, from, to);
    return tally.isHourly || count === null ? count : count * shape[hour]!;
  };
  const pulls =
    gravity &&
    places.map((origin) => (gravity.stations.includes(origin) ? gravity.pulls(origin, places) : places.map(() => 0)));
  const journeys = HOURS.map((hour): Pattern => {
    const seed =
      pulls ?? places.map((from) => places.map((to) => (from === to ? 0 : (ofHour(table!, hour, from, to) ?? 0))));
    const [into, outOf] = [entries, exits].map((tally): Margin =>
      places.map((place) => tally && ofHour(tally, hour, place)),
    );
    if ([...into!, ...outOf!].some((count) => count !== null)) return fitted(seed, into!, outOf!);
    return table ? seed : seed.map((row) => row.map(() => 0));
  });
  const patterns = new Map(journeys.map(patternOf).map((pattern) => [JSON.stringify(pattern), pattern]));
  const keys = [...patterns.keys()];
  const hours = journeys.map((rows) => ({
    entries: rows.map(totalOf),
    pattern: keys.indexOf(JSON.stringify(patternOf(rows))),
  }));
  const source = entries || exits ? 'fitted' : 'table';
  return {
    demand: { source, origins: places, destinations: places, patterns: [...patterns.values()], hours },
    warnings: warningsOf(stations),
  };
}

async function readTableOfJourneys(file: string, stations: Stations): Promise<Tally> {
  const text = await readText(file, LIMIT_BYTES);
  const has = (cells: readonly string[], names: readonly string[]): boolean =>
    cells.some((cell) => names.includes(cell.toLowerCase().replaceAll('"', '').replace(/[ -]/g, '_')));
  const isList = firstRows(text).some(({ rows }) =>
    rows.some((cells) => has(cells, ORIGIN) && has(cells, DESTINATION)),
  );
  return isList || text.trim() === '' ? readJourneys(file, stations) : readMatrix(file, text, stations);
}

function busiestDay({ timetable }: Railway): readonly Trip[] {
  const days = timetable.dates.slice(0, 7).map((date) => timetable.day(date).trips);
  return days.reduce((busiest, trips) => (trips.length > busiest.length ? trips : busiest));
}

/** Each hour's share of a daily count: as in the gate counts if they have hours, or else as is usual while trains run. */
function shapeOf(
  { timeZone }: Railway,
  trips: readonly Trip[],
  places: readonly PlaceIndex[],
  gates: readonly (Tally | null)[],
): number[] {
  const hourly = gates.find((tally) => tally?.isHourly);
  const served = new Set(trips.filter(({ empty }) => !empty).map(({ calls }) => hourOf(calls[0]!.departure, timeZone)));
  const weights = HOURS.map((hour) =>
    hourly
      ? totalOf(places.map((place) => hourly.mean(hour, place) ?? 0))
      : Number(served.has(hour)) * DAY_SHAPE[hour]!,
  );
  return weights.map((weight) => weight / (totalOf(weights) || 1));
}

function warningsOf({ leftOut }: Stations): string[] {
  if (leftOut.size === 0) return [];
  const names = [...leftOut.keys()]
    .slice(0, 5)
    .map((name) => `"${name.slice(0, 40)}"`)
    .join(', ');
  const passengers = Math.round(totalOf([...leftOut.values()]));
  return [
    `Left out ${passengers} passengers at ${leftOut.size} stations that the railway lacks: ${names}${leftOut.size > 5 ? ' and others' : ''}.`,
  ];
}
