import type { Ways } from '../layout/ways.ts';
import type { VehicleType } from '../railway.ts';
import type { Rules } from '../rules.ts';
import { type Instant, type Seconds, type ServiceDate, serviceDayOrigin } from '../time.ts';
import { allocate, type DraftCall, type DraftTrip } from './allocate.ts';
import type { Departure } from './departures.ts';
import { chainDuties } from './duties.ts';
import type { Schedule } from './schedule.ts';
import { stepTimes } from './step-times.ts';
import { type Duty, type ServiceDay, type Trip, tripKey } from './timetable.ts';

export interface Setting {
  readonly schedule: Schedule;
  readonly ways: Ways;
  readonly rules: Rules;
  readonly vehicleTypes: readonly VehicleType[];
}

/** Lays a date's departures, given in order, onto the network. */
export function serviceDay(setting: Setting, date: ServiceDate, departures: readonly Departure[]): ServiceDay {
  const { schedule, ways, rules } = setting;
  const origin = serviceDayOrigin(date, schedule.timeZone);
  const routeNames = new Map(schedule.routes.map(({ id, name }) => [id, name]));
  const drafts = new Map(departures.map((departure) => [departure, draftTrip(departure, origin, rules)]));
  allocate(ways, rules, [...drafts.values()]);

  const trips = new Map<Departure, Trip>();
  const duties = chainDuties(departures).map((chain, number): Duty => {
    const duty = `${date.slice(5, 7)}${date.slice(8)}-${number + 1}`;
    const keys = chain.map(({ trip, start }) => tripKey(date, gtfsTime(start), trip.id));
    chain.forEach((departure, position) => {
      const { id, route, shortName, starts } = departure.trip;
      const startTime = gtfsTime(departure.start);
      const type = setting.vehicleTypes.find((each) => each.id === departure.vehicleType);
      trips.set(departure, {
        key: keys[position]!,
        id,
        serviceDate: date,
        startTime,
        name: (starts.length === 1 && shortName) || `${routeNames.get(route) ?? route} ${startTime.slice(0, -3)}`,
        route,
        vehicleType: departure.vehicleType,
        acceleration: type?.acceleration ?? 0,
        braking: type?.braking ?? 0,
        empty: false,
        duty,
        next: keys[position + 1] ?? null,
        keepsPlatform: false,
        calls: drafts.get(departure)!.calls,
      });
    });
    return { id: duty, vehicleType: chain[0]!.vehicleType, trips: chain.map((departure) => trips.get(departure)!) };
  });
  return { date, trips: departures.map((departure) => trips.get(departure)!), duties };
}

function draftTrip({ path, trip, start }: Departure, origin: Instant, rules: Rules): DraftTrip {
  const { arrivals, departures } = stepTimes(path, trip);
  const calls = path.steps.map(({ place, visit }, position): DraftCall => {
    const stopTime = visit && trip.stopTimes[visit.first]!;
    const arrival = origin + start + arrivals[position]!;
    const departure = origin + start + departures[position]!;
    const run = position === 0 ? 0 : arrivals[position]! - departures[position - 1]!;
    return {
      place: place.index,
      platform: null,
      track: null,
      stops: stopTime !== null,
      value: 1,
      sequence: stopTime?.sequence ?? null,
      estimated: stopTime?.estimated ?? true,
      arrival,
      departure,
      earliestArrival: arrival,
      earliestDeparture: departure,
      // The nudge keeps a product such as 100 × 0.29 from losing a whole second to floating point.
      leastRun: run - Math.floor(run * rules.runSupplement + 1e-9),
      leastDwell: Math.min(departure - arrival, rules.leastDwell),
    };
  });
  return { steps: path.steps, calls };
}

export function gtfsTime(seconds: Seconds): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, '0')).join(':');
}
