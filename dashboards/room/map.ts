import { groupBy } from '../../railway/collections.ts';
import type { Network, PlaceIndex } from '../../railway/network.ts';
import type { Railway } from '../../railway/railway.ts';
import { localDate, type Instant } from '../../railway/time.ts';
import type { Route } from '../../railway/timetable/schedule.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { waysOf, type Hop, nearestRows } from '../train-graph/corridor.ts';
import type { RailwayMap, ShownCorridor } from './frame.ts';

/** The railway as the screens draw it, with the corridors of the service day that is nearest to `now`. */
export function mapOf(railway: Railway, now: Instant): RailwayMap {
  const { name, timeZone, network, routes, timetable } = railway;
  const today = localDate(now, timeZone);
  const date = timetable.dates.find((each) => each >= today) ?? timetable.dates.at(-1);
  const trips = groupBy(date === undefined ? [] : timetable.day(date).trips, ({ route }) => route);
  const all = routes.flatMap((route) => corridorsOf(network, route, trips.get(route.id) ?? []));
  // The two ways round a ring, or a day line and a night line, are one corridor.
  const alike = groupBy(all, ({ tracks }) =>
    tracks
      .map(({ id }) => id)
      .sort()
      .join(),
  );
  return {
    name,
    timeZone,
    places: network.places.map(({ id, name, kind, position, crossover, turning, assumed }) => ({
      ...{ id, name, position, crossover, assumed },
      isStation: kind === 'station',
      turning: turning !== null,
    })),
    lines: routes.map(({ id, name }) => ({ id, name })),
    corridors: [...alike.values()].map((same) => ({ ...same[0]!, lines: same.flatMap(({ lines }) => lines) })),
  };
}

/** The route's longest way, and then the longest to each place that those leave out. */
function corridorsOf(network: Network, route: Route, trips: readonly Trip[]): ShownCorridor[] {
  const patterns = new Map(
    trips.filter(({ empty }) => !empty).map((trip) => [trip.calls.map(({ track }) => track).join(), trip]),
  );
  const ways = [...patterns.values()].flatMap((trip) => waysOf(network, trip)).sort((a, b) => b.length - a.length);
  const [reached, hops] = [new Set<PlaceIndex>(), ways.flat()];
  const corridors: ShownCorridor[] = [];
  for (const way of ways) {
    const rows = [way[0]!.from, ...way.map(({ to }) => to)];
    if (rows.every((place) => reached.has(place))) continue;
    for (const place of rows) reached.add(place);
    const [first, last] = [rows[0]!, rows.at(-1)!].map((place) => network.places[place]!.name);
    corridors.push({
      id: corridors.length === 0 ? route.id : `${route.id}~${corridors.length + 1}`,
      name: first === last ? `${route.name}: ring` : `${route.name}: ${first} – ${last}`,
      lines: [route.id],
      colour: route.colour,
      places: rows.map((place) => network.places[place]!.id),
      runTimes: way.map(({ section }) => network.sections[section]!.runTime),
      tracks: tracksAlong(network, way, rows, hops),
    });
  }
  return corridors;
}

/** With those by which the route comes back, where its two tracks part for a while. */
function tracksAlong(
  network: Network,
  way: readonly Hop[],
  rows: readonly PlaceIndex[],
  hops: readonly Hop[],
): ShownCorridor['tracks'] {
  const ends = new Map(way.map(({ section }, row) => [section, [row, row + 1] as const]));
  for (const { section, from, to } of hops) {
    if (!ends.has(section) && rows.includes(from) && rows.includes(to)) ends.set(section, nearestRows(rows, from, to)!);
  }
  return [...ends].flatMap(([section, [one, other]]) =>
    network.sections[section]!.tracks.map((index) => {
      const { id, from } = network.tracks[index]!;
      return from === rows[one] ? { id, from: one, to: other } : { id, from: other, to: one };
    }),
  );
}
