import type { ServiceDate } from '../time.ts';
import type { Schedule, ScheduledTrip } from './schedule.ts';

/** Adds up a measure of the trips that run on each date, without laying out any day. */
export function sumByDate(
  { trips, services }: Pick<Schedule, 'trips' | 'services'>,
  measure: (trip: ScheduledTrip) => number,
): Map<ServiceDate, number> {
  const byService = new Map<string, number>();
  for (const trip of trips) byService.set(trip.service, (byService.get(trip.service) ?? 0) + measure(trip));
  const byDate = new Map<ServiceDate, number>();
  for (const [service, sum] of byService) {
    for (const date of services.get(service) ?? []) byDate.set(date, (byDate.get(date) ?? 0) + sum);
  }
  return byDate;
}
