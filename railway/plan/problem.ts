import type { Railway } from '../railway.ts';
import { exceptionsAmong } from '../timetable/exceptions.ts';
import { isExtra, tripOf } from '../timetable/extra-trips.ts';
import type { Trip, TripKey } from '../timetable/timetable.ts';
import type { Problem, Situation } from './situation.ts';

/** Gathers from the railway all that is needed to solve or judge a situation. */
export function problemOf(railway: Railway, situation: Situation): Problem {
  const { timeZone, network } = railway;
  const { runExtension } = situation.settings;
  const rules = runExtension
    ? { ...railway.rules, runExtension: runExtension.seconds, runExtensionShare: runExtension.share }
    : railway.rules;
  const trips = new Map<TripKey, Trip>();
  for (const key of tripsNamedIn(situation)) {
    const trip = tripOf(railway, key);
    if (!trip) throw new Error(`The situation names trip ${key}, which is not in the timetable`);
    trips.set(key, trip);
  }
  const timetabled = [...trips.values()].filter(({ key }) => !isExtra(key));
  return { timeZone, network, rules, situation, trips, exceptions: exceptionsAmong(network, rules, timetabled) };
}

function* tripsNamedIn({ vehicles, uncovered }: Situation): Iterable<TripKey> {
  for (const { start, booked } of vehicles) {
    if (start.kind !== 'running' && start.arrival) yield start.arrival.call.trip;
    for (const leg of booked) yield leg.trip;
  }
  for (const leg of uncovered) yield leg.trip;
}
