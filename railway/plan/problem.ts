import { LOOK_BACK, offerDuring } from '../passengers/riders.ts';
import type { Railway } from '../railway.ts';
import { exceptionsAmong } from '../timetable/exceptions.ts';
import { isExtra, tripOf } from '../timetable/extra-trips.ts';
import type { Trip, TripKey } from '../timetable/timetable.ts';
import type { Problem, Situation } from './situation.ts';

/** Gathers from the railway all that is needed to solve or judge a situation. */
export function problemOf(railway: Railway, situation: Situation): Problem {
  const { timeZone, network } = railway;
  const { runExtension, leadTime } = situation.settings;
  const rules = {
    ...railway.rules,
    ...(runExtension && { runExtension: runExtension.seconds, runExtensionShare: runExtension.share }),
    ...(leadTime !== null && { leadTime: Math.max(leadTime, railway.rules.leadTime) }),
  };
  const trips = new Map<TripKey, Trip>();
  for (const key of tripsNamedIn(situation)) {
    const trip = tripOf(railway, key);
    if (!trip) throw new Error(`The situation names trip ${key}, which is not in the timetable`);
    trips.set(key, trip);
  }
  const timetabled = [...trips.values()].filter(({ key }) => !isExtra(key));
  const exceptions = exceptionsAmong(network, rules, timetabled);
  const approvalTime = rules.leadTime - railway.rules.leadTime;
  const problem = { timeZone, network, rules, situation, trips, exceptions, ...(approvalTime > 0 && { approvalTime }) };
  if (!situation.passengers) return problem;
  const offer = offerDuring(railway, situation.now - LOOK_BACK, situation.until);
  // A trip may be so late that the timetable has it over long ago.
  const offered = new Set(offer.trips.map(({ key }) => key));
  const overdue = timetabled.filter(({ key, empty }) => !empty && !offered.has(key));
  return { ...problem, offer: { ...offer, trips: [...overdue, ...offer.trips] } };
}

function* tripsNamedIn({ vehicles, uncovered }: Situation): Iterable<TripKey> {
  for (const { start, booked } of vehicles) {
    if (start.kind !== 'running' && start.arrival) yield start.arrival.call.trip;
    for (const leg of booked) yield leg.trip;
  }
  for (const leg of uncovered) yield leg.trip;
}
