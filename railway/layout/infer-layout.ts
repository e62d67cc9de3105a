import { ensure } from '../collections.ts';
import type { VehicleType } from '../railway.ts';
import { MAIN_LINE_RULES, METRO_RULES } from '../rules.ts';
import {
  type Departure,
  type Departures,
  departuresOf,
  departuresOn,
  servicesByDate,
} from '../timetable/departures.ts';
import { pathsOf } from '../timetable/paths.ts';
import { patternsOf, travels } from '../timetable/patterns.ts';
import { Router } from '../timetable/router.ts';
import type { Route, Schedule } from '../timetable/schedule.ts';
import { assemble, type Outline } from './assemble.ts';
import { assumptionsOf } from './assumptions.ts';
import { itinerariesOf, type Itinerary, type Link, routesSharing } from './corridors.ts';
import { directionsOf } from './directions.ts';
import type { Assumption, Layout } from './layout.ts';
import { roomFor } from './room.ts';
import { stationIdOf, stationsOf } from './stations.ts';

/** Passengers in a full train. GTFS does not say, so these are round figures. */
const CAPACITIES = { metro: 1000, rail: 800, tram: 250 } as const;
/** The busiest kinds of day are looked at first, until they come to this many trips. */
const TRIPS_EXAMINED = 150_000;

/** The plainest layout that the schedule can run on. With `all`, trains can turn and change track at every station. */
export function inferLayout(
  schedule: Schedule,
  { crossovers }: { crossovers: 'timetable' | 'all' },
): { layout: Layout; assumptions: Assumption[] } {
  const patterns = patternsOf(schedule, (stop) => stationIdOf(schedule, stop));
  const stations = stationsOf(schedule, patterns);
  const itineraries = itinerariesOf(patterns.filter(travels), stations);
  const outline: Outline = {
    stations,
    links: [...new Set(itineraries.flatMap(linksOf))],
    directions: directionsOf(itineraries),
    turnsEverywhere: crossovers === 'all',
  };
  const rules = commonestMode(schedule.routes) === 'rail' ? MAIN_LINE_RULES : METRO_RULES;
  const vehicleTypes = vehicleTypesOf(schedule, itineraries);

  // The schedule is first run on the plainest network, to see where that is not enough.
  const plain = assemble(outline, rules);
  const paths = pathsOf(new Router(plain), patterns);
  const room = roomFor(plain, rules, paths, kindsOfDay(schedule, departuresOf(paths, vehicleTypes)));
  const layout = { network: assemble(outline, rules, room), rules, vehicleTypes };
  return { layout, assumptions: assumptionsOf({ layout, outline, room, patterns, paths }) };
}

function linksOf({ movements }: Itinerary): Link[] {
  return movements.flatMap(({ to }) => to ?? []);
}

function commonestMode(routes: readonly Route[]): Route['mode'] {
  const count = (mode: Route['mode']): number => routes.filter((route) => route.mode === mode).length;
  return (['metro', 'tram', 'rail'] as const).reduce((best, mode) => (count(mode) > count(best) ? mode : best));
}

/** One type for each group of routes that share track, named after the first of them. */
function vehicleTypesOf(schedule: Schedule, itineraries: readonly Itinerary[]): VehicleType[] {
  const sharing = routesSharing(itineraries.map((itinerary) => [itinerary.pattern.route, linksOf(itinerary)]));
  const groups = new Map<string, Set<string>>();
  for (const { pattern } of itineraries)
    ensure(groups, sharing.find(pattern.route), () => new Set()).add(pattern.route);
  return [...groups.values()].map((group) => {
    const routes = [...group];
    const mode = commonestMode(schedule.routes.filter(({ id }) => group.has(id)));
    return { id: `${mode}-${routes[0]}`, capacity: CAPACITIES[mode], routes };
  });
}

/** The departures of each distinct combination of services, busiest first. */
function kindsOfDay(schedule: Schedule, departures: Departures): Departure[][] {
  const dates = [...servicesByDate(schedule, departures).values()];
  const kinds = [...new Map(dates.map((services) => [JSON.stringify(services), services])).values()]
    .map((services) => ({ services, trips: services.reduce((sum, id) => sum + departures.get(id)!.length, 0) }))
    .sort((a, b) => b.trips - a.trips);
  const days: Departure[][] = [];
  let examined = 0;
  for (const { services, trips } of kinds) {
    if (examined >= TRIPS_EXAMINED) break;
    days.push(departuresOn(services, departures));
    examined += trips;
  }
  return days;
}
