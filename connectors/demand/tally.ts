import { ensure } from '../../railway/collections.ts';
import type { PlaceIndex } from '../../railway/network.ts';

/** The hour of a count that is for a whole day. */
export const ALL_DAY = -1;

/** Counts by hour, station and, for journeys, destination. Counts for the same are added, and dates are averaged. */
export class Tally {
  private readonly hours = new Map<number, Map<PlaceIndex, Map<PlaceIndex | null, number>>>();
  /** By station, the dates on which it was counted. */
  private readonly dates = new Map<PlaceIndex | null, Set<string>>();

  get isEmpty(): boolean {
    return this.hours.size === 0;
  }

  get isHourly(): boolean {
    return !this.hours.has(ALL_DAY);
  }

  get stations(): PlaceIndex[] {
    const named = [...this.hours.values()].flatMap((from) => [...from].flatMap(([place, to]) => [place, ...to.keys()]));
    return [...new Set(named)].filter((place) => place !== null);
  }

  /** A journey that is not listed on some date was not made, but a gate that is not listed was not counted. */
  add(date: string, hour: number, station: PlaceIndex, destination: PlaceIndex | null, count: number): void {
    const counter = destination === null ? station : null;
    this.dates.set(counter, (this.dates.get(counter) ?? new Set<string>()).add(date));
    const stations = ensure(this.hours, hour, () => new Map());
    const counts = stations.get(station) ?? new Map<PlaceIndex | null, number>();
    stations.set(station, counts.set(destination, (counts.get(destination) ?? 0) + count));
  }

  /** Null if it is not listed. */
  mean(hour: number, station: PlaceIndex, destination: PlaceIndex | null = null): number | null {
    const count = this.hours.get(hour)?.get(station)?.get(destination);
    return count === undefined ? null : count / this.dates.get(destination === null ? station : null)!.size;
  }
}
