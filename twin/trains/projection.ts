import type { Position } from '../../railway/geo.ts';
import type { Network } from '../../railway/network.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import type { Spot } from '../state/train.ts';

const METRES_PER_DEGREE = 111_195;
/** A train's length, and the error of its receiver. */
export const STATION_RADIUS = 250;
/** Only stations have coordinates, and the real track strays this far from a straight line between two. */
const LEAST_CORRIDOR = 1500;
const CORRIDOR_SHARE = 0.3;
/** A path that doubles back fits in more than one place. */
const NEARLY_AS_CLOSE = 50;

/** Where on a trip's path a point lies; nowhere if it is off the route. */
export function project(network: Network, trip: Trip, point: Position): Spot[] {
  const fits: { spot: Spot; away: number }[] = [];
  for (let call = 1; call < trip.calls.length; call++) {
    const from = network.places[trip.calls[call - 1]!.place]!.position;
    const to = network.places[trip.calls[call]!.place]!.position;
    const fit = from && to && fitOnRun(from, to, point);
    if (!fit) continue;
    const { fraction, away } = fit;
    fits.push({ spot: fraction === 0 ? { call: call - 1, fraction: 1 } : { call, fraction }, away });
  }
  const closest = Math.min(...fits.map(({ away }) => away));
  return fits.filter(({ away }) => away <= closest + NEARLY_AS_CLOSE).map(({ spot }) => spot);
}

function fitOnRun(from: Position, to: Position, point: Position): { fraction: number; away: number } | null {
  // In metres east and north. Over one section the Earth is flat enough.
  const east = METRES_PER_DEGREE * Math.cos((from.lat * Math.PI) / 180);
  const runX = (to.lon - from.lon) * east;
  const runY = (to.lat - from.lat) * METRES_PER_DEGREE;
  const x = (point.lon - from.lon) * east;
  const y = (point.lat - from.lat) * METRES_PER_DEGREE;
  const length = Math.sqrt(runX ** 2 + runY ** 2);
  const along = length === 0 ? 0 : Math.min(1, Math.max(0, (x * runX + y * runY) / length ** 2));
  const away = Math.sqrt((x - along * runX) ** 2 + (y - along * runY) ** 2);
  if (away > Math.max(LEAST_CORRIDOR, CORRIDOR_SHARE * length)) return null;
  const radius = Math.min(STATION_RADIUS, length / 4);
  if (along * length <= radius) return { fraction: 0, away };
  return { fraction: (1 - along) * length <= radius ? 1 : along, away };
}
