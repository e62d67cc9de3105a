import { InputError } from '../../railway/input-error.ts';
import { didYouMean } from '../../railway/nearest.ts';
import type { Route } from '../../railway/timetable/schedule.ts';
import { eachRow, tableFault, type Feed } from './feed.ts';
import { newId, someOf, wholeNumber } from './fields.ts';

export interface RouteRow {
  readonly line: number;
  readonly id: string;
  readonly name: string;
  readonly type: number;
  readonly agency: string;
  /** Null if it is left out. */
  route: Route | null;
}

/** A route that was asked for cannot be read. Whoever asked may know the line to blame. */
export class UnknownRoute extends InputError {
  readonly route: string;

  constructor(feed: Feed, route: string, cause: string) {
    super(cause, { file: feed.path });
    this.route = route;
  }
}

/** Ranges of `route_type`: the basic values, then the extended ones. */
const MODES: readonly (readonly [from: number, to: number, Route['mode']])[] = [
  [0, 0, 'tram'],
  [1, 1, 'metro'],
  [2, 2, 'rail'],
  [5, 5, 'tram'], // cable tram
  [7, 7, 'tram'], // funicular
  [12, 12, 'metro'], // monorail
  [100, 199, 'rail'],
  [300, 399, 'rail'], // suburban
  [400, 699, 'metro'],
  [900, 999, 'tram'],
  [1400, 1499, 'tram'], // funicular
];

/** Every route of the feed, with those that run on rails and are `wanted` (if any are named) chosen. */
export async function readRoutes(feed: Feed, wanted: readonly string[]): Promise<Map<string, RouteRow>> {
  const rows = new Map<string, RouteRow>();
  await eachRow(feed, 'routes.txt', ['route_id', 'route_type'], (row) => {
    const id = newId(row, 'route_id', rows);
    const name = row.get('route_short_name') || row.get('route_long_name') || id;
    const type = wholeNumber(row, 'route_type');
    const mode = MODES.find(([from, to]) => from <= type && type <= to)?.[2];
    const colour = /^#?([0-9a-f]{6})$/i.exec(row.get('route_color'))?.[1] ?? null;
    const route = mode ? { id, name, mode, type, colour } : null;
    rows.set(id, { line: row.line, id, name, type, agency: row.get('agency_id'), route });
  });

  const all = [...rows.values()];
  const offRails = all.filter(({ route }) => !route).map((row) => `${label(row)} (route_type ${row.type})`);
  if (offRails.length === all.length) {
    const others = all.length > 0 ? `, only ${someOf(offRails)}` : '';
    throw tableFault(feed, 'routes.txt', undefined, `it has no metro, tram or rail route${others}`);
  }
  if (offRails.length > 0) feed.warnings.push(`Left out routes that are not railways: ${someOf(offRails, 20)}.`);
  if (wanted.length > 0) {
    const chosen = new Set(wanted.flatMap((text) => routesCalled(feed, all, text)));
    const others = all.filter((row) => row.route && !chosen.has(row));
    for (const row of others) row.route = null;
    if (others.length > 0) feed.warnings.push(`Left out routes not asked for: ${someOf(others.map(label), 20)}.`);
  }
  return rows;
}

function label({ id, name }: RouteRow): string {
  return id === name ? id : `${name} [${id}]`;
}

/** An exact id wins. A name may be shared, as by the two directions of a line, and then means them all. */
function routesCalled(feed: Feed, all: readonly RouteRow[], text: string): RouteRow[] {
  const folded = text.toLowerCase();
  const matches = (row: RouteRow): boolean => row.id.toLowerCase() === folded || row.name.toLowerCase() === folded;
  const railways = all.filter(({ route }) => route);
  const exact = railways.filter(({ id }) => id === text);
  const found = exact.length > 0 ? exact : railways.filter(matches);
  if (found.length > 0) return found;

  const other = all.find(matches);
  if (other) throw new UnknownRoute(feed, text, `route "${text}" is not a railway (route_type ${other.type})`);
  const names = railways.flatMap(({ id, name }) => [name, id]);
  const hint = didYouMean(text, names) || `; the routes are ${someOf(railways.map(label), 20)}`;
  throw new UnknownRoute(feed, text, `there is no route "${text}"${hint}`);
}
