import { inferLayout } from '../layout/infer-layout.ts';
import type { Layout } from '../layout/layout.ts';
import type { Place } from '../network.ts';
import type { Railway } from '../railway.ts';
import type { Rules } from '../rules.ts';
import { type Instant, type Seconds, type ServiceDate, serviceDayOrigin } from '../time.ts';
import { buildRailway } from '../timetable/build-railway.ts';
import type { Route, Schedule, ScheduledTrip, Stop } from '../timetable/schedule.ts';

export const TEST_DATE = '2026-03-02';
export const TEST_ZONE = 'Europe/Vienna';

export interface GridOptions {
  readonly dates?: readonly ServiceDate[];
  readonly mode?: Route['mode'];
  /** Kilometres east and north. Otherwise stations lie 1 km apart in a row, as first named, which does not suit a ring. */
  readonly positions?: Readonly<Record<string, readonly [number, number]>>;
  readonly crossovers?: 'timetable' | 'all';
  /** More stations where trains can turn and change track, each with stabling for one. */
  readonly turnAt?: readonly string[];
  readonly rules?: Partial<Rules>;
  /** Corrects the inferred layout, as an operator would. */
  readonly edit?: (layout: Layout) => Layout;
}

interface ShuttleOptions extends GridOptions {
  /** One letter each; `ABCDEFGH` unless given. */
  readonly stations?: string;
  /** The first and last departure from each end: 07:00 and 11:00. */
  readonly first?: string;
  readonly last?: string;
  /** 300 s between trains, 90 s between stations and 30 s at each. */
  readonly interval?: Seconds;
  readonly run?: Seconds;
  readonly dwell?: Seconds;
}

/** `08:00` or `25:10:30` on the test day. */
export function at(clock: string): Instant {
  return serviceDayOrigin(TEST_DATE, TEST_ZONE) + secondsOf(clock);
}

/**
 * A railway, through the real inference, from a timetable written as a grid:
 *
 *     trip  route  block  A      B            C
 *     out   red    one    08:00  08:02/08:03  08:05
 *     back  red    one    08:14  -            08:10
 *
 * `route` and `block` may be left out. A trip runs the way that its times rise, and `-` is no call. Each further
 * `trip` row heads a new grid. A stop written `B:2` has the parent station `B`.
 */
export function railwayFromGrid(text: string, options: GridOptions = {}): Railway {
  const schedule = scheduleFromGrid(text, options);
  const { layout } = inferLayout(schedule, { crossovers: options.crossovers ?? 'timetable' });
  const adjusted = adjust(layout, options);
  return buildRailway(schedule, options.edit?.(adjusted) ?? adjusted);
}

/** Trains leave both ends of a line at a regular interval. Trips are named by origin and time: `A0800`, `H0805`. */
export function shuttleLine(options: ShuttleOptions = {}): Railway {
  const { stations = 'ABCDEFGH', first = '07:00', last = '11:00', interval = 300, run = 90, dwell = 30 } = options;
  const rows = [`trip ${[...stations].join(' ')}`];
  for (let start = secondsOf(first); start <= secondsOf(last); start += interval) {
    const cells = [...stations].map((_, stop) => {
      const departure = start + stop * (run + dwell);
      return `${clockOf(stop === 0 ? departure : departure - dwell)}/${clockOf(departure)}`;
    });
    const time = clockOf(start).replace(/:00$/, '').replaceAll(':', '');
    rows.push(`${stations[0]}${time} ${cells.join(' ')}`, `${stations.at(-1)}${time} ${cells.toReversed().join(' ')}`);
  }
  return railwayFromGrid(rows.join('\n'), options);
}

export function scheduleFromGrid(text: string, options: GridOptions = {}): Schedule {
  const stopIds = new Set<string>();
  const trips: ScheduledTrip[] = [];
  let header: string[] = [];
  for (const cells of text.split('\n').map((row) => row.trim().split(/\s+/))) {
    if (cells[0] === 'trip') header = cells;
    else if (cells[0]) trips.push(tripFrom(header, cells));
    for (const heading of header.filter(isStop)) stopIds.add(heading);
  }
  const stations = [...new Set([...stopIds].map(stationOf))];
  const called = new Set(trips.flatMap(({ stopTimes }) => stopTimes.map(({ stop }) => stop)));
  const stops = [...called].map((id) => {
    const given = new Map(Object.entries(options.positions ?? {})).get(stationOf(id));
    return stopAt(id, given ?? [stations.indexOf(stationOf(id)), 0]);
  });
  const routes = [...new Set(trips.map(({ route }) => route))];
  const { mode = 'metro', dates = [TEST_DATE] } = options;
  return {
    name: 'Test line',
    timeZone: TEST_ZONE,
    routes: routes.map((id) => ({ id, name: id, mode, type: { tram: 0, metro: 1, rail: 2 }[mode], colour: null })),
    stops: new Map(stops.map((stop) => [stop.id, stop])),
    services: new Map([['daily', dates]]),
    trips,
  };
}

export function clockOf(seconds: Seconds): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, '0')).join(':');
}

function secondsOf(clock: string): Seconds {
  const [hours = 0, minutes = 0, seconds = 0] = clock.split(':').map(Number);
  return hours * 3600 + minutes * 60 + seconds;
}

function isStop(heading: string): boolean {
  return !['trip', 'route', 'block'].includes(heading);
}

function stationOf(stop: string): string {
  return stop.split(':')[0]!;
}

function stopAt(id: string, [east, north]: readonly [number, number]): Stop {
  const station = stationOf(id);
  const position = { lat: 48 + north / 111.195, lon: 16 + east / 74.404 };
  return { id, name: station, position, parent: station === id ? null : { id: station, name: station } };
}

function tripFrom(header: readonly string[], cells: readonly string[]): ScheduledTrip {
  const given = header
    .map((heading, column) => ({ heading, cell: cells[column] ?? '-' }))
    .filter(({ cell }) => cell !== '-');
  const field = (name: string): string | undefined => given.find(({ heading }) => heading === name)?.cell;
  const calls = given
    .filter(({ heading }) => isStop(heading))
    .map(({ heading, cell }) => {
      const times = cell.split('/').map(secondsOf);
      return { stop: heading, arrival: times[0]!, departure: times.at(-1)! };
    });
  if (calls[0]!.arrival > calls.at(-1)!.arrival) calls.reverse();
  const start = calls[0]!.departure;
  return {
    id: field('trip')!,
    shortName: field('trip')!,
    route: field('route') ?? 'line',
    service: 'daily',
    block: field('block') ?? null,
    starts: [start],
    stopTimes: calls.map(({ stop, arrival, departure }, position) => ({
      stop,
      sequence: position + 1,
      arrival: position === 0 ? 0 : arrival - start,
      departure: departure - start,
      estimated: false,
    })),
  };
}

function adjust({ network, vehicleTypes, rules: inferred }: Layout, options: GridOptions): Layout {
  const rules = { ...inferred, ...options.rules };
  const places = network.places.map((place): Place => {
    if (place.turning) return { ...place, turning: { ...place.turning, time: rules.turnTime } };
    if (!options.turnAt?.includes(place.id)) return place;
    const from = network.sections.filter(({ between }) => between.includes(place.index)).map(({ index }) => index);
    return { ...place, crossover: true, turning: { time: rules.turnTime, from }, stabling: 1 };
  });
  const tracks = network.tracks.map((track) => ({ ...track, headway: rules.headway }));
  return { network: { ...network, places, tracks }, rules, vehicleTypes };
}
