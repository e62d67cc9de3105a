import { z } from 'zod';
import type { Railway } from '../railway.ts';
import { tripOf } from '../timetable/extra-trips.ts';
import { tripKey, type TripKey } from '../timetable/timetable.ts';
import { refuse, type TripFields } from './fields.ts';

export const tripShape = {
  trip: z.string(),
  serviceDate: z.iso.date('is not a date like 2026-03-02'),
  startTime: z.string().regex(/^\d+:\d\d:\d\d$/, 'is not a time like 08:15:00'),
};
export const callNumber = z.int().nonnegative();

export function keyOf({ trip, serviceDate, startTime }: TripFields): TripKey {
  return tripKey(serviceDate, startTime, trip);
}

/** The key of a trip that is in the timetable, or is an extra one, and has this call. */
export function tripWith(railway: Railway, fields: TripFields, call: number): TripKey {
  const trip = tripOf(railway, keyOf(fields));
  if (!trip) refuse(`this railway has no trip "${fields.trip}" at ${fields.startTime} on ${fields.serviceDate}`);
  if (call >= trip.calls.length)
    refuse(`trip "${fields.trip}" has no call ${call}; its last is ${trip.calls.length - 1}`);
  return trip.key;
}
