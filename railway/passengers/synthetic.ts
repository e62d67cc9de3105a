import { ensure, totalOf } from '../collections.ts';
import type { PlaceIndex } from '../network.ts';
import type { Railway } from '../railway.ts';
import { hourOf, localDate, type Instant } from '../time.ts';
import type { ServiceDay, Trip } from '../timetable/timetable.ts';
import { DAY_SHAPE, type DailyDemand, patternOf } from './demand.ts';
import { Gravity, type Link } from './gravity.ts';

/** In the busiest hour, one rider in ten is on a stretch whose trains are at least this full. */
const PEAK_LOAD = 0.7;
const FULLEST_SHARE = 0.1;
/** An assignment's work grows with their number. */
const MOST_DESTINATIONS = 100;

const known = new WeakMap<readonly Trip[], DailyDemand>();

/** The railway's own demand if it has one, or else a synthetic one that suits the timetable of that day. */
export function dailyDemand(railway: Railway, time: Instant): DailyDemand {
  if (railway.demand) return railway.demand;
  const { trips } = dayNear(railway, time);
  return ensure(known, trips, () => synthetic(railway, trips));
}

export function capacitiesOf({ vehicleTypes }: Railway): Map<string, number> {
  return new Map(vehicleTypes.map(({ id, capacity }) => [id, capacity]));
}

function dayNear({ timetable, timeZone }: Railway, time: Instant): ServiceDay {
  const today = localDate(time, timeZone);
  return timetable.day(timetable.dates.findLast((date) => date <= today) ?? timetable.dates[0]!);
}

function synthetic(railway: Railway, trips: readonly Trip[]): DailyDemand {
  const gravity = new Gravity(trips);
  const origins = gravity.stations.toSorted((a, b) => a - b);
  const every = Math.ceil(origins.length / MOST_DESTINATIONS);
  const destinations = gravity.stations.filter((_, at) => at % every === 0).sort((a, b) => a - b);
  const pulls = origins.map((origin) => gravity.pulls(origin, destinations));
  const flows = flowsOf(gravity, origins, destinations, pulls);
  const room = roomByHour(railway, gravity.links);
  const limits = DAY_SHAPE.map((_, hour) => scaleAtPeakLoad(flows, (link) => room.get(link)![hour]!));
  const peak = Math.max(...limits);
  const hours = DAY_SHAPE.map((share, hour) => {
    const scale = Math.min(limits[hour]!, (peak * share) / Math.max(...DAY_SHAPE));
    return { entries: pulls.map((row) => scale * totalOf(row)), pattern: 0 };
  });
  return { source: 'synthetic', origins, destinations, patterns: [patternOf(pulls)], hours };
}

function flowsOf(
  gravity: Gravity,
  origins: readonly PlaceIndex[],
  destinations: readonly PlaceIndex[],
  pulls: readonly number[][],
): Map<Link, number> {
  const flows = new Map<Link, number>();
  for (const [at, origin] of origins.entries()) {
    const passing = new Map(destinations.map((destination, column) => [destination, pulls[at]![column]!]));
    for (const [place, { by }] of [...gravity.from(origin)].reverse()) {
      const flow = passing.get(place);
      if (!by || !flow) continue;
      flows.set(by, (flows.get(by) ?? 0) + flow);
      passing.set(by.from, (passing.get(by.from) ?? 0) + flow);
    }
  }
  return flows;
}

function roomByHour(railway: Railway, links: readonly Link[]): Map<Link, number[]> {
  const capacities = capacitiesOf(railway);
  return new Map(
    links.map((link) => {
      const room = DAY_SHAPE.map(() => 0);
      for (const { trip, call } of link.trips) {
        room[hourOf(trip.calls[call]!.departure, railway.timeZone)]! += capacities.get(trip.vehicleType) ?? 0;
      }
      return [link, room];
    }),
  );
}

/** The fullest link of all may be a rare express or a depot run, which says nothing of the rest. */
function scaleAtPeakLoad(flows: ReadonlyMap<Link, number>, roomOn: (link: Link) => number): number {
  const served = [...flows].filter(([link]) => roomOn(link) > 0);
  served.sort(([a, flowA], [b, flowB]) => roomOn(a) / flowA - roomOn(b) / flowB);
  let left = FULLEST_SHARE * totalOf(served.map(([, flow]) => flow));
  const limit = served.find(([, flow]) => (left -= flow) <= 0);
  return limit ? (PEAK_LOAD * roomOn(limit[0])) / limit[1] : 0;
}
