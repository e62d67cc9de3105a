import { DisjointSets, ensure, leastBy, totalOf } from '../collections.ts';
import type { Seconds } from '../time.ts';
import type { Pattern } from '../timetable/patterns.ts';
import { metresApart, type Station } from './stations.ts';

/** How much further than the straight line an express is believed to go, to follow a stopping train's way. */
const GREATEST_DETOUR = 1.3;
/** Metres a second, to turn a time into a distance, or the reverse, where the feed gives only one. */
const USUAL_SPEED = 12;

/** A section to be: two stations that trains of one line run between, passing no other. */
export interface Link {
  readonly between: readonly [Station, Station];
  readonly metres: number;
  readonly runTime: Seconds;
}

/** What a pattern does at a station. */
export interface Movement {
  readonly station: Station;
  /** Null where it passes. */
  readonly stop: string | null;
  /** Null where it starts. */
  readonly from: Link | null;
  /** Null where it ends. */
  readonly to: Link | null;
}

export interface Itinerary {
  readonly pattern: Pattern;
  readonly movements: readonly Movement[];
}

/** Every station on each pattern's way. Routes that share no stop id, even through other routes, share no link. */
export function itinerariesOf(patterns: readonly Pattern[], stations: readonly Station[]): Itinerary[] {
  const stationOf = new Map(stations.flatMap((station) => station.stops.map((stop) => [stop, station])));
  const lineOf = routesSharing(patterns.map(({ route, visits }) => [route, visits.map(({ stop }) => stop)]));
  const lines = new Map<string, Line>();
  const calling = patterns.map((pattern) => {
    const line = ensure(lines, lineOf.find(pattern.route), () => new Line());
    const calls = pattern.visits.map(({ stop }) => stationOf.get(stop)!);
    line.add(pattern, calls);
    return { pattern, line, calls };
  });
  return calling.map(({ pattern, line, calls }) => ({ pattern, movements: movementsOf(pattern, line, calls) }));
}

/** Groups the routes that use any same thing. */
export function routesSharing(uses: readonly (readonly [string, readonly unknown[]])[]): DisjointSets<string> {
  const routes = new DisjointSets<string>();
  const firstUser = new Map<unknown, string>();
  for (const [route, things] of uses) {
    for (const thing of things) {
      const first = ensure(firstUser, thing, () => route);
      routes.join(first, route);
    }
  }
  return routes;
}

function movementsOf(pattern: Pattern, line: Line, calls: readonly Station[]): Movement[] {
  const points = calls.flatMap((station, position) => {
    const passed = position === 0 ? [] : line.wayBetween(calls[position - 1]!, station).slice(1, -1);
    return [
      ...passed.map((other) => ({ station: other, stop: null })),
      { station, stop: pattern.visits[position]!.stop },
    ];
  });
  const links = points.slice(1).map(({ station }, run) => line.linkBetween(points[run]!.station, station));
  return points.map((point, position) => ({
    ...point,
    from: links[position - 1] ?? null,
    to: links[position] ?? null,
  }));
}

/** The stopping patterns of routes that share stops, and so may share track. */
class Line {
  private readonly calls = new Map<Station, { stations: readonly Station[]; position: number }[]>();
  private readonly runs = new Map<string, { seconds: Seconds; count: number }>();
  private readonly ways = new Map<string, readonly Station[]>();
  private readonly links = new Map<string, Link>();

  add({ visits, trips }: Pattern, stations: readonly Station[]): void {
    stations.forEach((station, position) => {
      ensure(this.calls, station, () => []).push({ stations, position });
      if (position === 0) return;
      const [left, reached] = [visits[position - 1]!.last, visits[position]!.first];
      const runs = ensure(this.runs, pairKey(stations[position - 1]!, station), () => ({ seconds: 0, count: 0 }));
      for (const { stopTimes } of trips) runs.seconds += stopTimes[reached]!.arrival - stopTimes[left]!.departure;
      runs.count += trips.length;
    });
  }

  linkBetween(a: Station, b: Station): Link {
    return ensure(this.links, pairKey(a, b), () => {
      const metres = this.metres(a, b);
      return { between: [a, b], metres, runTime: this.meanRun(a, b) || Math.ceil(metres / USUAL_SPEED) };
    });
  }

  /** Every station from one of a pattern's stops to its next, both included. It is the same way in both directions. */
  wayBetween(a: Station, b: Station): readonly Station[] {
    if (a.index > b.index) return this.wayBetween(b, a).toReversed();
    return ensure(this.ways, pairKey(a, b), () => {
      const ways = this.stoppingWays(a, b)
        .map((stops) => [a, ...stops.slice(1).flatMap((stop, run) => this.wayBetween(stops[run]!, stop).slice(1))])
        .filter((way) => new Set(way).size === way.length);
      return leastBy(ways, (way) => totalOf(this.runLengths(way))) ?? [a, b];
    });
  }

  /** The stops of other patterns from `a` to `b`, where those lie near enough to the straight line. */
  private stoppingWays(a: Station, b: Station): Station[][] {
    const direct = this.metres(a, b);
    const found: Station[][] = [];
    for (const { stations, position } of this.calls.get(a)!) {
      const [ahead, behind] = [stations.indexOf(b, position), stations.lastIndexOf(b, position)];
      if (ahead > position + 1) found.push(stations.slice(position, ahead + 1));
      if (behind >= 0 && behind < position - 1) found.push(stations.slice(behind, position + 1).reverse());
    }
    return found.filter((stops) => {
      const lengths = this.runLengths(stops);
      // That each part is shorter than the whole also ends the recursion.
      return totalOf(lengths) <= GREATEST_DETOUR * direct && lengths.every((metres) => metres < direct);
    });
  }

  private runLengths(stations: readonly Station[]): number[] {
    return stations.slice(1).map((station, run) => this.metres(stations[run]!, station));
  }

  private metres(a: Station, b: Station): number {
    return metresApart(a, b) ?? Math.max(1, this.meanRun(a, b)) * USUAL_SPEED;
  }

  private meanRun(a: Station, b: Station): Seconds {
    const { seconds, count } = this.runs.get(pairKey(a, b))!;
    return Math.round(seconds / count);
  }
}

function pairKey(a: Station, b: Station): string {
  return `${Math.min(a.index, b.index)} ${Math.max(a.index, b.index)}`;
}
