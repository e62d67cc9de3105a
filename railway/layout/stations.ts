import { ensure } from '../collections.ts';
import { metresBetween } from '../geo.ts';
import type { Place, PlaceIndex } from '../network.ts';
import type { Pattern } from '../timetable/patterns.ts';
import type { Schedule, Stop } from '../timetable/schedule.ts';

export type Station = Pick<Place, 'index' | 'id' | 'name' | 'stops' | 'position'>;

export function stationIdOf(schedule: Schedule, stop: string): string {
  return schedule.stops.get(stop)?.parent?.id ?? stop;
}

/** A station for each parent station, and for each stop without one, in the order that the patterns reach them. */
export function stationsOf(schedule: Schedule, patterns: readonly Pattern[]): Station[] {
  const stations = new Map<string, Set<Stop>>();
  for (const { trips } of patterns) {
    for (const { stop } of trips[0]!.stopTimes) {
      ensure(stations, stationIdOf(schedule, stop), () => new Set()).add(schedule.stops.get(stop)!);
    }
  }
  return [...stations].map(([id, members], index) => {
    const stops = [...members];
    return {
      index: index as PlaceIndex,
      id,
      name: stops[0]!.parent?.name ?? stops[0]!.name,
      stops: stops.map((stop) => stop.id).sort(),
      position: centreOf(stops),
    };
  });
}

/** In a straight line; null if that is unknown, as it is where a feed gives every stop the same position. */
export function metresApart({ position: a }: Station, { position: b }: Station): number | null {
  return (a && b && Math.round(metresBetween(a, b))) || null;
}

function centreOf(stops: readonly Stop[]): Station['position'] {
  const positions = stops.flatMap(({ position }) => position ?? []);
  if (positions.length === 0) return null;
  const mean = (axis: 'lat' | 'lon'): number =>
    Number((positions.reduce((sum, position) => sum + position[axis], 0) / positions.length).toFixed(6));
  return { lat: mean('lat'), lon: mean('lon') };
}
