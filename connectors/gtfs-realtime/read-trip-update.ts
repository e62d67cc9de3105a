import type { Railway } from '../../railway/railway.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import type { Decoded, Entry } from '../feeds/decoder.ts';
import { STOP_IS, type StopTimeUpdate, type TripUpdate } from './messages.ts';
import { callIn, cancellation, isCancelled, placeBefore, tripIn } from './trips.ts';

/** A trip that is due to start later than this has no train yet. */
const STARTS_WITHIN: Seconds = 120;

export interface Expected {
  readonly call: number;
  readonly arrival: Instant;
  readonly departure: Instant;
  /** What the feed itself says of this call, if it is not merely carried on from an earlier one. */
  readonly update?: StopTimeUpdate;
}

/** The times that have passed are reports. Those to come say only where the train is now. */
export function readTripUpdate(entry: Entry, railway: Railway, update: TripUpdate, time: Instant): Decoded[] {
  const named = tripIn(railway, update.trip, time, update.tripProperties?.tripId);
  if (isCancelled(update.trip)) return [cancellation(entry, named, time)];
  const { trip, name } = named;
  const who = {
    train: update.vehicle?.id || update.vehicle?.label || name,
    trip: name,
    route: update.trip?.routeId || undefined,
  };
  if (!who.train) return [entry.refusal('bad-record', 'the update names neither a vehicle nor a trip')];
  if (!trip) return [nearNextStop(entry, who, update, time)];

  const expected = expectedTimes(railway, trip, update);
  const stationAt = (call: number): string => railway.network.places[trip.calls[call]!.place]!.id;
  const events = expected.flatMap(({ call, arrival, departure, update }) => {
    const data = { ...who, station: update?.stopId || stationAt(call) };
    return [
      ...(update?.arrival && call > 0 && arrival <= time ? [entry.event('train.arrived', arrival, data)] : []),
      ...(update?.departure && call < trip.calls.length - 1 && departure <= time
        ? [entry.event('train.departed', departure, data)]
        : []),
    ];
  });
  const next = expected.find(({ departure }) => departure > time);
  const fraction = next && fractionTo(trip, next, expected[expected.indexOf(next) - 1], time);
  if (next && fraction !== undefined)
    events.push(entry.event('train.positioned', time, { ...who, ...placeBefore(railway, trip, next.call, fraction) }));
  if (events.length > 0) return events;
  return [
    next
      ? entry.routine('not-started', 'the trip has yet to start')
      : entry.routine('no-times', 'it gives no time for a stop still to come'),
  ];
}

/** A delay carries on through stops that are skipped or not mentioned, and ends at NO_DATA. Earlier stops are unknown. */
export function expectedTimes(
  railway: Railway,
  trip: Trip,
  { stopTimeUpdate = [], delay: tripDelay }: TripUpdate,
): Expected[] {
  const updates = new Map<number, StopTimeUpdate>();
  let last = -1;
  for (const update of stopTimeUpdate) {
    const call = callIn(railway, trip, update, last);
    if (call >= 0) updates.set((last = call), update);
  }
  let delay = updates.size === 0 ? tripDelay : undefined;
  return trip.calls.flatMap(({ stops, arrival: dueIn, departure: dueOut }, call) => {
    const update = updates.get(call);
    if (update?.scheduleRelationship === STOP_IS.noData) delay = undefined;
    if (!stops || update?.scheduleRelationship === STOP_IS.skipped || update?.scheduleRelationship === STOP_IS.noData)
      return [];
    const [lateIn, lateOut] = [lateness(update?.arrival, dueIn), lateness(update?.departure, dueOut)];
    const arrivalDelay = lateIn ?? lateOut ?? delay;
    delay = lateOut ?? arrivalDelay;
    return delay === undefined ? [] : { call, arrival: dueIn + arrivalDelay!, departure: dueOut + delay, update };
  });
}

function lateness({ time, delay }: StopTimeUpdate['arrival'] = {}, due: Instant): Seconds | undefined {
  return time ? time - due : delay;
}

/** Undefined if it is not yet on its way. */
function fractionTo({ calls }: Trip, next: Expected, before: Expected | undefined, time: Instant): number | undefined {
  if (next.arrival <= time) return 1;
  const stop = calls.findLastIndex(({ stops }, call) => stops && call < next.call);
  if (stop < 0) return next.departure - time <= STARTS_WITHIN ? 1 : undefined;
  const left = before?.departure ?? next.arrival - (calls[next.call]!.arrival - calls[stop]!.departure);
  if (stop === 0 && left - time > STARTS_WITHIN) return undefined;
  return Math.max(0, Math.floor((100 * (time - left)) / Math.max(1, next.arrival - left)) / 100);
}

/** With no timetable for it, all that can be said is which stop it is to reach next. */
function nearNextStop(entry: Entry, who: object, { stopTimeUpdate = [] }: TripUpdate, time: Instant): Decoded {
  const timeAt = ({ arrival, departure }: StopTimeUpdate): Instant => departure?.time ?? arrival?.time ?? 0;
  const { stopId } = stopTimeUpdate.find((update) => update.stopId && timeAt(update) >= time) ?? {};
  if (!stopId)
    return entry.refusal('unknown-trip', 'the trip is not in the timetable, and no stop is given a time to come');
  return entry.event('train.positioned', time, { ...who, from: stopId, to: stopId, fraction: 1 });
}
