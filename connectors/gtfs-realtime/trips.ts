import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { nearestTrip, tripsNamed } from '../../railway/timetable/trip-names.ts';
import type { Decoded, Entry } from '../feeds/decoder.ts';
import { TRIP_IS, type StopTimeUpdate, type TripDescriptor } from './messages.ts';

const UNTIMETABLED = [TRIP_IS.added, TRIP_IS.duplicated, TRIP_IS.new];
const DAY = 24 * 3600;

export interface NamedTrip {
  readonly trip: Trip | undefined;
  /** What to call it in an event. */
  readonly name: string | undefined;
  /** `trip` is just one of the departures that it could be. */
  readonly isVague?: boolean;
}

/** An added trip may borrow the id of one in the timetable, and must not be taken for it. */
export function tripIn(
  { timetable }: Railway,
  descriptor: TripDescriptor = {},
  time: Instant,
  ownId?: string,
): NamedTrip {
  const { tripId, startDate, startTime, scheduleRelationship = TRIP_IS.scheduled } = descriptor;
  if (!tripId) return { trip: undefined, name: undefined };
  if (UNTIMETABLED.includes(scheduleRelationship)) return { trip: undefined, name: `${ownId ?? tripId} (added)` };
  const serviceDate = startDate ? startDate.replace(/^(\d{4})(\d\d)/, '$1-$2-') : undefined;
  const trip = nearestTrip(
    timetable,
    { name: tripId, serviceDate, startTime },
    time,
    serviceDate || isCancelled(descriptor) ? DAY : undefined,
  );
  const isFrequent = trip && tripsNamed(timetable, trip.id, time).some((other) => other.startTime !== trip.startTime);
  if (!isFrequent) return { trip, name: trip?.id ?? tripId };
  // Several departures are under way at once. With no start time, only the train's place can tell which this is.
  const isVague = trip.startTime !== startTime?.padStart(8, '0');
  return { trip, name: isVague ? trip.id : trip.name, isVague };
}

export function isCancelled({ scheduleRelationship }: TripDescriptor = {}): boolean {
  return scheduleRelationship === TRIP_IS.cancelled || scheduleRelationship === TRIP_IS.deleted;
}

export function cancellation(entry: Entry, { trip, name, isVague }: NamedTrip, time: Instant): Decoded {
  if (isVague)
    return entry.refusal('unknown-trip', `the cancelled trip "${name}" needs the start_time of one of its departures`);
  if (!trip) return entry.refusal('unknown-trip', `the cancelled trip "${name}" is not in the timetable`);
  const data = { trip: trip.id, serviceDate: trip.serviceDate, startTime: trip.startTime };
  return entry.event('trip.cancelled', time, data, data);
}

/** By its sequence if that agrees with its stop, since a ring calls at one stop twice; or else the stop's next call. -1 for none. */
export function callIn(
  { network }: Railway,
  { calls }: Trip,
  { stopSequence, stopId }: StopTimeUpdate,
  after = -1,
): number {
  const isAtStop = (call: number): boolean => {
    const { id, stops } = network.places[calls[call]!.place]!;
    return !stopId || id === stopId || stops.includes(stopId);
  };
  const numbered = calls.findIndex(({ sequence }) => sequence === stopSequence);
  if (numbered >= 0 && isAtStop(numbered)) return numbered;
  return stopId ? calls.findIndex(({ stops }, call) => call > after && stops && isAtStop(call)) : -1;
}

/** Part of the way to a call from the stop before it. */
export function placeBefore({ network }: Railway, { calls }: Trip, call: number, fraction: number): object {
  const before = fraction < 1 ? calls.findLastIndex(({ stops }, at) => stops && at < call) : -1;
  const idAt = (at: number): string => network.places[calls[at]!.place]!.id;
  return before < 0
    ? { from: idAt(call), to: idAt(call), fraction: 1 }
    : { from: idAt(before), to: idAt(call), fraction };
}
