import { compareText, ensure } from '../collections.ts';
import type { Schedule, ScheduledTrip } from './schedule.ts';

/** The trips of one route that call at the same stops. */
export interface Pattern {
  readonly route: string;
  readonly visits: readonly Visit[];
  readonly trips: readonly ScheduledTrip[];
}

/** Successive stop times at one place are one visit: it arrives at the `first` and leaves at the `last`. */
export interface Visit {
  readonly stop: string;
  readonly first: number;
  readonly last: number;
}

/** The patterns of the trips that run on some day: by route, longest first, whatever the order of the feed's rows. */
export function patternsOf(schedule: Schedule, placeOf: (stop: string) => unknown): Pattern[] {
  const running = schedule.trips.filter(
    ({ starts, service }) => starts.length && schedule.services.get(service)?.length,
  );
  return groupAlike(running)
    .map((trips) => ({ route: trips[0]!.route, visits: visitsOf(trips[0]!, placeOf), trips }))
    .sort(
      (a, b) =>
        compareText(a.route, b.route) || b.visits.length - a.visits.length || compareText(stopsOf(a), stopsOf(b)),
    );
}

/** A trip that never leaves its first place uses no track, and so is no part of the timetable. */
export function travels(pattern: Pattern): boolean {
  return pattern.visits.length > 1;
}

/** Trips are first sorted roughly, since a key made of every stop would cost more than comparing them. */
function groupAlike(trips: readonly ScheduledTrip[]): ScheduledTrip[][] {
  const roughly = new Map<string, ScheduledTrip[][]>();
  for (const trip of trips) {
    const { route, stopTimes } = trip;
    const groups = ensure(roughly, JSON.stringify([route, stopTimes.length, stopTimes[0]!.stop]), () => []);
    const group = groups.find(([other]) =>
      other!.stopTimes.every(({ stop }, position) => stop === stopTimes[position]!.stop),
    );
    if (group) group.push(trip);
    else groups.push([trip]);
  }
  return [...roughly.values()].flat();
}

function stopsOf({ trips }: Pattern): string {
  return JSON.stringify(trips[0]!.stopTimes.map(({ stop }) => stop));
}

function visitsOf(trip: ScheduledTrip, placeOf: (stop: string) => unknown): Visit[] {
  const visits: { stop: string; first: number; last: number }[] = [];
  trip.stopTimes.forEach(({ stop }, position) => {
    const previous = visits.at(-1);
    if (previous && placeOf(previous.stop) === placeOf(stop)) previous.last = position;
    else visits.push({ stop, first: position, last: position });
  });
  return visits;
}
