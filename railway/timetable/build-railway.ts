import { ensure } from '../collections.ts';
import type { Layout } from '../layout/layout.ts';
import type { Railway } from '../railway.ts';
import { type Instant, type Seconds, type ServiceDate, serviceDayOrigin } from '../time.ts';
import { type Departure, type Departures, departuresOf, departuresOn, servicesByDate } from './departures.ts';
import { pathsOf } from './paths.ts';
import { patternsOf } from './patterns.ts';
import { Router } from './router.ts';
import type { Schedule } from './schedule.ts';
import { serviceDay, type Setting } from './service-day.ts';
import { type ServiceDay, splitTripKey, type Timetable, type Trip, type TripKey } from './timetable.ts';

/** Yesterday, today and tomorrow. A large railway's day takes tens of megabytes. */
const DAYS_KEPT = 3;
/** No service day's origin is further than this from midnight UTC. */
const GREATEST_OFFSET = 15 * 3600;

/** Throws a `LayoutError` if some trip cannot run on the layout. */
export function buildRailway(schedule: Schedule, layout: Layout): Railway {
  const { network, rules, vehicleTypes, reserves = [] } = layout;
  const router = new Router(network);
  const patterns = patternsOf(schedule, (stop) => router.placeOf(stop));
  const departures = departuresOf(pathsOf(router, patterns), vehicleTypes);
  const timetable = new LazyTimetable({ schedule, ways: router.ways, rules, vehicleTypes }, departures);
  const { name, timeZone, routes } = schedule;
  return { name, timeZone, network, rules, routes, vehicleTypes, reserves, gauges: [], timetable };
}

/** From a day's first departure to its last arrival, counted from its origin. */
interface Span {
  readonly leaves: Seconds;
  readonly arrives: Seconds;
}

interface BuiltDay {
  readonly day: ServiceDay;
  readonly trips: ReadonlyMap<TripKey, Trip>;
}

/** Builds each service day when it is first asked for, and keeps the latest few. */
class LazyTimetable implements Timetable {
  readonly dates: readonly ServiceDate[];
  private readonly setting: Setting;
  private readonly departures: Departures;
  private readonly services: ReadonlyMap<ServiceDate, readonly string[]>;
  private readonly spans: readonly (Span & { date: ServiceDate; midnight: Instant })[];
  private readonly origins = new Map<ServiceDate, Instant>();
  private readonly built = new Map<ServiceDate, BuiltDay>();
  private lastUsed: BuiltDay | undefined;
  private lastAsked: { from: Instant; until: Instant; days: readonly ServiceDay[] } | undefined;

  constructor(setting: Setting, departures: Departures) {
    this.setting = setting;
    this.departures = departures;
    this.services = servicesByDate(setting.schedule, departures);
    this.dates = [...this.services.keys()];
    const spans = new Map([...departures].map(([service, ofService]) => [service, spanOf(ofService)]));
    this.spans = [...this.services].map(([date, services]) => ({
      date,
      midnight: Date.parse(date) / 1000,
      ...spanOf(services.map((service) => spans.get(service)!)),
    }));
  }

  day(date: ServiceDate): ServiceDay {
    return this.build(date)?.day ?? { date, trips: [], duties: [] };
  }

  daysDuring(from: Instant, until: Instant): ServiceDay[] {
    // Every report of a train asks, and most are of the same second as the last.
    if (this.lastAsked?.from !== from || this.lastAsked.until !== until) {
      const overlaps = ({ leaves, arrives }: Span, origin: Instant, leeway: Seconds): boolean =>
        origin + leaves - leeway <= until && origin + arrives + leeway >= from;
      const days = this.spans
        .filter((span) => overlaps(span, span.midnight, GREATEST_OFFSET) && overlaps(span, this.originOf(span.date), 0))
        .map(({ date }, _, all) => this.build(date, Math.max(DAYS_KEPT, all.length))!.day);
      this.lastAsked = { from, until, days };
    }
    return this.lastAsked.days.slice();
  }

  trip(key: TripKey): Trip | undefined {
    return this.lastUsed?.trips.get(key) ?? this.build(splitTripKey(key).serviceDate)?.trips.get(key);
  }

  private originOf(date: ServiceDate): Instant {
    return ensure(this.origins, date, () => serviceDayOrigin(date, this.setting.schedule.timeZone));
  }

  /** Days that are asked for together need `room` for them all, or each would push out the next. */
  private build(date: ServiceDate, room = DAYS_KEPT): BuiltDay | undefined {
    const services = this.services.get(date);
    if (!services) return undefined;
    const built = this.built.get(date) ?? this.layOut(date, departuresOn(services, this.departures));
    const isNew = !this.built.delete(date);
    this.built.set(date, (this.lastUsed = built));
    // A map keeps its keys in order of insertion, so the first is the one least recently used.
    while (isNew && this.built.size > room) this.built.delete(this.built.keys().next().value!);
    return built;
  }

  private layOut(date: ServiceDate, departures: readonly Departure[]): BuiltDay {
    const day = serviceDay(this.setting, date, departures);
    return { day, trips: new Map(day.trips.map((trip) => [trip.key, trip])) };
  }
}

function spanOf(spans: readonly Span[]): Span {
  return {
    leaves: spans.reduce((least, { leaves }) => Math.min(least, leaves), Infinity),
    arrives: spans.reduce((most, { arrives }) => Math.max(most, arrives), -Infinity),
  };
}
