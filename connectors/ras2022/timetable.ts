import { compareText, ensure } from '../../railway/collections.ts';
import { addDays, type Instant, type Seconds, type ServiceDate, serviceDayOrigin } from '../../railway/time.ts';
import { gtfsTime } from '../../railway/timetable/service-day.ts';
import { stoppingOf } from '../../railway/timetable/stopping.ts';
import {
  type Call,
  type Duty,
  type ServiceDay,
  splitTripKey,
  type Timetable,
  type Trip,
  tripKey,
  type TripKey,
} from '../../railway/timetable/timetable.ts';
import { DATES, TIME_ZONE, VEHICLE_TYPE } from './competition.ts';
import type { Course } from './courses.ts';
import type { Roster } from './duties.ts';
import { datedDuty, platformNamed } from './names.ts';
import type { MappedNetwork } from './network.ts';

const DAYS_KEPT = 5;
const DAY: Seconds = 24 * 3600;

/** Passenger courses are sorted into routes by their two ends. */
export function routeOf({ empty, direction, visits }: Course): string {
  const ends = [visits[0]!.node.code, visits.at(-1)!.node.code];
  return empty ? 'Empty' : (direction === 'EB' ? ends : ends.reverse()).join('-');
}

/** The tables' one day, on every date. */
export class DailyTimetable implements Timetable {
  readonly dates: ServiceDate[] = [];
  private readonly roster: Roster;
  private readonly mapped: MappedNetwork;
  private readonly leaves: Seconds;
  private readonly arrives: Seconds;
  private readonly built = new Map<ServiceDate, { day: ServiceDay; trips: ReadonlyMap<TripKey, Trip> }>();

  constructor(roster: Roster, mapped: MappedNetwork) {
    this.roster = roster;
    this.mapped = mapped;
    for (let date = DATES.first; date <= DATES.last; date = addDays(date, 1)) this.dates.push(date);
    const courses = roster.duties.flatMap((duty) => duty.courses);
    this.leaves = courses.reduce((first, { visits }) => Math.min(first, visits[0]!.departure), Infinity);
    this.arrives = courses.reduce((last, { visits }) => Math.max(last, visits.at(-1)!.arrival), 0);
  }

  day(date: ServiceDate): ServiceDay {
    return this.build(date)?.day ?? { date, trips: [], duties: [] };
  }

  daysDuring(from: Instant, until: Instant): ServiceDay[] {
    const offset = (time: Instant): number => Math.floor((time - Date.parse(DATES.first) / 1000) / DAY);
    return this.dates
      .slice(Math.max(0, offset(from - this.arrives) - 1), Math.max(0, offset(until) + 2))
      .filter((date) => {
        const origin = serviceDayOrigin(date, TIME_ZONE);
        return origin + this.leaves <= until && origin + this.arrives >= from;
      })
      .map((date) => this.day(date));
  }

  trip(key: TripKey): Trip | undefined {
    return this.build(splitTripKey(key).serviceDate)?.trips.get(key);
  }

  private build(date: ServiceDate): { day: ServiceDay; trips: ReadonlyMap<TripKey, Trip> } | undefined {
    if (!this.built.has(date) && !this.dates.includes(date)) return undefined;
    const built = ensure(this.built, date, () => {
      const duties = this.roster.duties.map(({ id, courses }) => dutyOf(this.mapped, date, id, courses));
      const trips = duties.flatMap((duty) => duty.trips).sort((a, b) => compareText(a.key, b.key));
      return { day: { date, trips, duties }, trips: new Map(trips.map((trip) => [trip.key, trip])) };
    });
    if (this.built.size > DAYS_KEPT) this.built.delete(this.built.keys().next().value!);
    return built;
  }
}

function dutyOf(mapped: MappedNetwork, date: ServiceDate, id: string, courses: readonly Course[]): Duty {
  const [duty, origin] = [datedDuty(date, id), serviceDayOrigin(date, TIME_ZONE)];
  const keys = courses.map((course) => tripKey(date, gtfsTime(course.visits[0]!.departure), course.id));
  const trips = courses.map((course, position): Trip => {
    const [key, next = null] = keys.slice(position);
    return {
      key: key!,
      ...splitTripKey(key!),
      name: course.id,
      route: routeOf(course),
      vehicleType: VEHICLE_TYPE.id,
      acceleration: 0,
      braking: 0,
      empty: course.empty,
      duty,
      next,
      keepsPlatform: next !== null,
      calls: callsOf(mapped, course, origin),
    };
  });
  return { id: duty, vehicleType: VEHICLE_TYPE.id, trips };
}

function callsOf({ network, places, tracks }: MappedNetwork, { visits }: Course, origin: Instant): Call[] {
  return visits.map(({ node, link, track, stops, value, arrival, departure }, index) => {
    const [place, previous] = [places.get(node)!, visits[index - 1]];
    const listed = link && previous ? link.runTimes[stoppingOf(previous.stops, stops)]! : 0;
    return {
      place: place.index,
      platform: platformNamed(network, place, track ?? '') ?? place.platforms[0] ?? null,
      track: link && tracks.get(link)!.index,
      stops,
      value,
      sequence: stops ? index + 1 : null,
      estimated: false,
      arrival: origin + arrival,
      departure: origin + departure,
      earliestArrival: origin + arrival,
      earliestDeparture: origin + departure,
      leastRun: previous ? Math.min(listed, arrival - previous.departure) : 0,
      leastDwell: departure - arrival,
    };
  });
}
