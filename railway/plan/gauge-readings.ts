import type { Railway } from '../railway.ts';
import { type Instant, serviceDayOrigin } from '../time.ts';
import type { ServiceDay, Trip } from '../timetable/timetable.ts';
import type { GaugeReading } from './settings.ts';

/** When a trip arrived at one of its calls, if it has done so and stopped there. */
export type PastStop = (trip: Trip, call: number) => Instant | null;

/** The railway's gauges, for a plan that covers these days. */
export function gaugeReadings(
  { gauges, timeZone }: Railway,
  days: readonly ServiceDay[],
  pastStop: PastStop,
): GaugeReading[] {
  return gauges.map(({ place, from, standards }) => {
    let last: Instant | null = null;
    for (const trip of days.flatMap((day) => day.trips).filter(({ empty }) => !empty)) {
      for (let call = 1; call < trip.calls.length; call++) {
        if (trip.calls[call]!.place !== place || !from.includes(trip.calls[call - 1]!.place)) continue;
        const arrival = pastStop(trip, call);
        if (arrival !== null) last = Math.max(last ?? arrival, arrival);
      }
    }
    const dated = days.flatMap(({ date }) => {
      const origin = serviceDayOrigin(date, timeZone);
      return standards.map(({ start, end, interval }) => ({ start: origin + start, end: origin + end, interval }));
    });
    return { place, from, standards: dated, last };
  });
}
