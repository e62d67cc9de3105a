import type { EventOf } from '../../railway/events.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { nearestTrip } from '../../railway/timetable/trip-names.ts';
import { recordCancellation } from '../ledger.ts';
import { Refusal } from '../refusal.ts';
import { isUnderWay } from '../state/train.ts';
import type { World } from '../world.ts';
import { lose } from './follow.ts';
import { placeNamed } from './sighting.ts';

const WITHIN: Seconds = 24 * 3600;

/** The operator has cancelled a trip, or a part of one. A train that is seen to make a call still outranks this. */
export function cancel(world: World, { data }: EventOf<'trip.cancelled'>, time: Instant): void {
  const { network, timetable } = world.railway;
  const trip = nearestTrip(timetable, { ...data, name: data.trip }, time, WITHIN);
  if (!trip) throw new Refusal('unknown-trip', `no trip "${data.trip}" runs within a day of this`);
  const callAt = (station: string, after = -1): number => {
    const place = placeNamed(network, station);
    const call = trip.calls.findIndex((each, at) => each.place === place && at > after);
    if (call >= 0) return call;
    const where = after < 0 ? '' : ` after "${data.from}"`;
    throw new Refusal('unknown-station', `trip "${data.trip}" does not go through "${station}"${where}`);
  };
  const from = data.from === undefined ? 0 : callAt(data.from);
  const until =
    data.until === undefined ? trip.calls.length - 1 : callAt(data.until, data.from === undefined ? -1 : from);
  for (let call = from + 1; call <= until; call++) recordCancellation(world, { trip: trip.key, call });
  // One that stands where its trip now ends is not stuck.
  for (const train of [...world.state.trains.values()].filter(isUnderWay)) {
    if (train.fix?.trip === trip.key && train.fix.call >= from && train.fix.call < until) lose(world, train);
  }
}
