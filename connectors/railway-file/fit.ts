import { didYouMean } from '../../railway/nearest.ts';
import type { Schedule } from '../../railway/timetable/schedule.ts';
import type { YamlFile } from '../text/yaml-file.ts';
import { Register } from './register.ts';
import type { RailwayEntries } from './schema.ts';

/** Checks that a railway file provides for every route and stop of its timetable. */
export function checkFit(file: YamlFile<RailwayEntries>, schedule: Schedule): void {
  checkVehicles(file, schedule);
  checkStops(file, schedule);
}

function checkVehicles(file: YamlFile<RailwayEntries>, schedule: Schedule): void {
  const ids = new Register(file, 'vehicle type');
  const routes = new Set(schedule.routes.map(({ id }) => id));
  const typeOf = new Map<string, string>();
  for (const [index, type] of file.value.vehicles.entries()) {
    ids.declare(type.id, ['vehicles', index]);
    for (const [nth, route] of type.routes.entries()) {
      const at = ['vehicles', index, 'routes', nth];
      if (!routes.has(route)) throw file.fault(at, `the timetable has no route "${route}"${didYouMean(route, routes)}`);
      if (typeOf.has(route)) throw file.fault(at, `route "${route}" already has the type "${typeOf.get(route)}"`);
      typeOf.set(route, type.id);
    }
  }
  const unserved = schedule.routes.find(({ id }) => !typeOf.has(id));
  if (unserved) throw file.fault(['vehicles'], `no vehicle type serves route "${unserved.id}"`);
}

/** A place may list a stop that no train calls at: a station outlasts any one timetable. */
function checkStops(file: YamlFile<RailwayEntries>, schedule: Schedule): void {
  const { places } = file.value;
  const placeOf = new Map<string, number>();
  for (const [index, place] of places.entries()) {
    for (const [nth, stop] of place.stops.entries()) {
      const other = placeOf.get(stop);
      if (other !== undefined) {
        throw file.fault(['places', index, 'stops', nth], `stop "${stop}" already belongs to ${places[other]!.id}`);
      }
      placeOf.set(stop, index);
    }
  }
  for (const { id, name, parent } of schedule.stops.values()) {
    if (placeOf.has(id)) continue;
    const likely = places.findIndex((place) => [id, parent?.id].includes(place.id) || place.name === name);
    const at = likely < 0 ? ['places'] : ['places', likely, 'stops'];
    throw file.fault(at, `trains call at stop "${id}" (${name}), but no place lists it under "stops"`);
  }
}
