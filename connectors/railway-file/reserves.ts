import { didYouMean } from '../../railway/nearest.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import type { Reserve } from '../../railway/railway.ts';
import type { YamlFile } from '../text/yaml-file.ts';
import type { RailwayEntries } from './schema.ts';

/** The spare units that a railway file counts, numbered from 1 at each place. */
export function reservesOf(file: YamlFile<RailwayEntries>): Reserve[] {
  return file.value.places.flatMap(({ id, stabling }, place) => {
    const types = [...countsAt(file, place)].flatMap(([type, count]) => Array<string>(count).fill(type));
    if (types.length > stabling) {
      const cause = `reserves stand in the stabling, so ${id} needs "stabling: ${types.length}" or more`;
      throw file.fault(['places', place, 'reserves'], cause);
    }
    return types.map((vehicleType, nth) => ({
      id: `reserve-${id}-${nth + 1}`,
      place: place as PlaceIndex,
      vehicleType,
    }));
  });
}

function countsAt(file: YamlFile<RailwayEntries>, place: number): ReadonlyMap<string, number> {
  const at = ['places', place, 'reserves'];
  const { reserves } = file.value.places[place]!;
  const types = file.value.vehicles.map(({ id }) => id);
  if (typeof reserves === 'number') {
    if (reserves === 0) return new Map();
    if (types.length === 1) return new Map([[types[0]!, reserves]]);
    throw file.fault(at, `say which vehicle type they are, like "reserves: { ${types[0] ?? 'unit'}: ${reserves} }"`);
  }
  for (const type of reserves.keys()) {
    if (types.includes(type)) continue;
    throw file.fault([...at, type], `there is no vehicle type with the id "${type}"${didYouMean(type, types)}`);
  }
  return reserves;
}
