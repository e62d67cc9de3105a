import FlatQueue from 'flatqueue';
import { ensure } from '../collections.ts';
import type { PlaceIndex } from '../network.ts';
import type { Seconds } from '../time.ts';
import type { Trip } from '../timetable/timetable.ts';

/** A journey this much longer is less likely by a factor of e. */
const REACH: Seconds = 1800;
/** Shorter rides than this are often walked. */
const WORTH_RIDING: Seconds = 360;

/** Trains that run from one stop straight to another. */
export interface Link {
  readonly from: PlaceIndex;
  readonly to: PlaceIndex;
  seconds: Seconds;
  readonly trips: { readonly trip: Trip; readonly call: number }[];
}

interface Reached {
  readonly seconds: Seconds;
  readonly by: Link | null;
}

/** A first guess at who goes where: between well-served stations, and not too far. */
export class Gravity {
  /** The best served first. */
  readonly stations: readonly PlaceIndex[];
  readonly links: readonly Link[];
  private readonly calls = new Map<PlaceIndex, number>();
  private readonly leaving = new Map<PlaceIndex, Link[]>();

  constructor(trips: readonly Trip[]) {
    for (const trip of trips.filter(({ empty }) => !empty)) {
      const stops = [...trip.calls.keys()].filter((call) => trip.calls[call]!.stops);
      for (const [at, call] of stops.entries()) {
        const { place } = trip.calls[call]!;
        this.calls.set(place, (this.calls.get(place) ?? 0) + 1);
        if (at > 0) this.addRun(trip, stops[at - 1]!, call);
      }
    }
    this.stations = [...this.calls.keys()].sort((a, b) => this.calls.get(b)! - this.calls.get(a)! || a - b);
    this.links = [...this.leaving.values()].flat();
  }

  /** The quickest ride to every station that can be reached, the nearest first. */
  from(origin: PlaceIndex): Map<PlaceIndex, Reached> {
    const reached = new Map<PlaceIndex, Reached>();
    const queue = new FlatQueue<Reached>();
    queue.push({ seconds: 0, by: null }, 0);
    for (let next = queue.pop(); next; next = queue.pop()) {
      const place = next.by?.to ?? origin;
      if (reached.has(place)) continue;
      reached.set(place, next);
      for (const by of this.leaving.get(place) ?? []) {
        queue.push({ seconds: next.seconds + by.seconds, by }, next.seconds + by.seconds);
      }
    }
    return reached;
  }

  /** In proportion to the journeys from an origin to each destination. */
  pulls(origin: PlaceIndex, destinations: readonly PlaceIndex[]): number[] {
    const reached = this.from(origin);
    return destinations.map((destination) => {
      const seconds = reached.get(destination)?.seconds;
      if (destination === origin || seconds === undefined) return 0;
      const masses = this.calls.get(origin)! * this.calls.get(destination)!;
      return masses * Math.min(1, (seconds + 1) / WORTH_RIDING) * Math.exp(-seconds / REACH);
    });
  }

  private addRun(trip: Trip, call: number, next: number): void {
    const [{ place: from, departure }, { place: to, departure: onward }] = [trip.calls[call]!, trip.calls[next]!];
    const links = ensure(this.leaving, from, () => []);
    let link = links.find((each) => each.to === to);
    if (!link) links.push((link = { from, to, seconds: Infinity, trips: [] }));
    link.seconds = Math.min(link.seconds, onward - departure);
    link.trips.push({ trip, call });
  }
}
