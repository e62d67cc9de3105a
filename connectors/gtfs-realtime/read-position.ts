import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import type { Decoded, Entry } from '../feeds/decoder.ts';
import { VEHICLE_IS, type VehiclePosition } from './messages.ts';
import { callIn, placeBefore, tripIn, type NamedTrip } from './trips.ts';

/** How far a train is taken to have come, by `current_status`. */
const FRACTIONS = [0.9, 1, 0.5];
/** The share of a train's capacity that each `occupancy_status` is assumed to mean, from empty to full. */
const LOADS = [0.02, 0.15, 0.35, 0.65, 0.9, 1];
/** A load that has not changed is reported again this often. */
const LOAD_EVERY = 300;

export function readPosition(entry: Entry, railway: Railway, vehicle: VehiclePosition, time: Instant): Decoded[] {
  const named = tripIn(railway, vehicle.trip, time);
  const train = vehicle.vehicle?.id || vehicle.vehicle?.label || named.name;
  if (!train) return [entry.refusal('bad-record', 'the position names neither a vehicle nor a trip')];
  const where = whereIs(railway, named, vehicle);
  if (!where) return [entry.refusal('no-position', 'it has no coordinates, and no stop that places it')];
  const route = vehicle.trip?.routeId || undefined;
  const events = [entry.event('train.positioned', time, { train, trip: named.name, route, ...where })];

  const { occupancyPercentage, occupancyStatus = -1 } = vehicle;
  const load = occupancyPercentage === undefined ? LOADS[occupancyStatus] : occupancyPercentage / 100;
  const type = railway.vehicleTypes.find(({ id }) => id === named.trip?.vehicleType);
  if (load === undefined || !type) return events;
  const count = { train, onBoard: Math.round(load * type.capacity) };
  return [...events, entry.event('passengers.counted', time, count, [count, Math.floor(time / LOAD_EVERY)])];
}

function whereIs(railway: Railway, { trip }: NamedTrip, vehicle: VehiclePosition): object | null {
  const {
    position: { latitude, longitude } = {},
    stopId,
    currentStopSequence,
    currentStatus = VEHICLE_IS.inTransit,
  } = vehicle;
  const degrees = (float: number): number => Math.round(float * 1e6) / 1e6;
  // A receiver with no fix says 0, 0.
  if (latitude !== undefined && longitude !== undefined && (latitude || longitude))
    return { lat: degrees(latitude), lon: degrees(longitude) };
  const call = trip ? callIn(railway, trip, { stopId, stopSequence: currentStopSequence }) : -1;
  if (call >= 0) return placeBefore(railway, trip!, call, FRACTIONS[currentStatus] ?? 0.5);
  return stopId ? { from: stopId, to: stopId, fraction: 1 } : null;
}
