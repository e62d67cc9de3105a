import { compareText, ensure } from '../collections.ts';
import { LayoutError } from '../layout/layout.ts';
import type { VehicleType } from '../railway.ts';
import type { Seconds, ServiceDate } from '../time.ts';
import type { Path } from './paths.ts';
import type { Schedule, ScheduledTrip } from './schedule.ts';

/** One departure of a scheduled trip. Its times are from the origin of whichever day it runs on. */
export interface Departure {
  readonly trip: ScheduledTrip;
  readonly path: Path;
  readonly vehicleType: string;
  /** What the trip's own times count from. */
  readonly start: Seconds;
  readonly leaves: Seconds;
  readonly arrives: Seconds;
}

/** Each service's departures. */
export type Departures = ReadonlyMap<string, readonly Departure[]>;

export function departuresOf(paths: readonly Path[], vehicleTypes: readonly VehicleType[]): Departures {
  const types = new Map(vehicleTypes.flatMap(({ id, routes }) => routes.map((route) => [route, id])));
  const departures = new Map<string, Departure[]>();
  for (const path of paths) {
    const { route, visits, trips } = path.pattern;
    const vehicleType = types.get(route);
    if (vehicleType === undefined) throw new LayoutError(`route "${route}" has trips, but no vehicle type lists it`);
    for (const trip of trips) {
      const ofService = ensure(departures, trip.service, () => []);
      for (const start of new Set(trip.starts)) {
        const leaves = start + trip.stopTimes[visits[0]!.last]!.departure;
        const arrives = start + trip.stopTimes[visits.at(-1)!.first]!.arrival;
        ofService.push({ trip, path, vehicleType, start, leaves, arrives });
      }
    }
  }
  return departures;
}

/** The services that have departures on each date, in order of date. */
export function servicesByDate(schedule: Schedule, departures: Departures): Map<ServiceDate, string[]> {
  const services = new Map<ServiceDate, string[]>();
  for (const service of [...departures.keys()].sort()) {
    for (const date of schedule.services.get(service) ?? []) ensure(services, date, () => []).push(service);
  }
  return new Map([...services].sort(([a], [b]) => compareText(a, b)));
}

/** The departures of a day on which these services run, in order. */
export function departuresOn(services: readonly string[], departures: Departures): Departure[] {
  return services
    .flatMap((service) => departures.get(service) ?? [])
    .sort((a, b) => a.leaves - b.leaves || a.arrives - b.arrives || compareText(a.trip.id, b.trip.id));
}
