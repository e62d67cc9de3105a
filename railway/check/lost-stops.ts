import { groupBy, sum } from '../collections.ts';
import { continuesTrip } from '../plan/journeys.ts';
import type { Trip } from '../timetable/timetable.ts';
import type { Coverage } from './coverage.ts';

/** The value of the timetabled stops that are owed and not made, each trip's cheapest multiplied by `factors`. */
export function lostStops({ owed, served, isUnderWay }: Coverage, factors: readonly number[]): number {
  const isMade = ({ calls }: Trip, index: number): boolean => {
    if (served.get(calls[index]!)?.run.stops) return true;
    // A train that takes up the trip there stands at the stop, however the trip came to it.
    const before = calls[index + 1] && served.get(calls[index + 1]!)?.before;
    return !!before && (before.stabled || !continuesTrip(before));
  };
  const lost: { trip: Trip; value: number }[] = [];
  const owe = (trip: Trip, index: number): void => {
    const { stops, value } = trip.calls[index]!;
    if (stops && !isMade(trip, index)) lost.push({ trip, value });
  };
  for (const { trip, index, call } of owed) {
    if (index === 1 && !isUnderWay(call)) owe(trip, 0);
    owe(trip, index);
  }
  return sum(groupBy(lost, ({ trip }) => trip).values(), (stops) => {
    stops.sort((a, b) => a.value - b.value);
    return sum(stops.entries(), ([rank, { value }]) => value * (factors[rank] ?? 1));
  });
}
