import { type Incident, slowedUntil } from '../../railway/incident.ts';
import { handoverOf, type SituationOptions, situationWith } from '../../railway/plan/booked.ts';
import type { Situation, Start, Vehicle } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import { leastRunWith, stoppingOf } from '../../railway/timetable/stopping.ts';
import type { Duty, Trip } from '../../railway/timetable/timetable.ts';
import type { Snapshot } from './read-snapshot.ts';
import type { Passage } from './realised.ts';

/** From the snapshot to the end of its service day, with any `further` incidents as well as its own. */
export function snapshotSituation(
  railway: Railway,
  snapshot: Snapshot,
  further: readonly Incident[] = [],
  options: Omit<SituationOptions, 'until'> = {},
): Situation {
  const { now, day, origin, realised } = snapshot;
  const incidents = [...snapshot.incidents, ...further];
  const until = day.trips.reduce((last, trip) => Math.max(last, trip.calls.at(-1)!.arrival), now) + 1;
  // A unit whose duty is done may be the one that a later duty starts with, so it is no spare.
  const working = day.duties
    .map((duty) => ({ duty, vehicle: vehicleOn(duty, { ...snapshot, incidents }) }))
    .filter(({ vehicle }) => vehicle.booked.length > 0);
  const pastStop = (trip: Trip, call: number): Instant | null => {
    const passages = realised.get(trip.key);
    return passages?.[call] && hasStopped(passages, call) ? origin + passages[call].arrival : null;
  };
  return situationWith(
    railway,
    {
      now,
      until,
      incidents,
      vehicles: working.map(({ vehicle }) => vehicle),
      handovers: working.map(({ duty }) => handoverOf(railway, duty, until)),
    },
    { ...options, days: [day], pastStop },
  );
}

/** There is no record of activities: a train that stood, or still stands, has stopped. */
export function hasStopped(passages: readonly Passage[], call: number): boolean {
  const { arrival, departure } = passages[call]!;
  return call === 0 || departure === null || departure > arrival;
}

function vehicleOn({ id, vehicleType: type, trips }: Duty, snapshot: Snapshot): Vehicle {
  const current = trips.findLastIndex(({ key }) => snapshot.realised.has(key));
  const trip = trips[current];
  const passages = trip ? snapshot.realised.get(trip.key)! : [];
  const start: Start = trip
    ? startOn(trip, passages, snapshot)
    : { kind: 'stabled', place: trips[0]!.calls[0]!.place, arrival: null };
  const booked = trips
    .slice(Math.max(current, 0))
    .map((each) => ({ trip: each.key, from: each === trip ? passages.length - 1 : 0, to: each.calls.length - 1 }))
    .filter(({ from, to }) => from < to);
  return { id, train: trip?.id ?? null, type, start, booked, resumes: id };
}

function startOn(trip: Trip, passages: readonly Passage[], { network, now, origin, incidents }: Snapshot): Start {
  const call = passages.length - 1;
  const { arrival, departure, platform } = passages[call]!;
  if (departure === null) {
    const { place, track } = trip.calls[call]!;
    const arrived = { time: origin + arrival, track: track!, call: { trip: trip.key, call } };
    return { kind: 'standing', place, platform, arrival: arrived };
  }
  const next = trip.calls[call + 1]!;
  const [track, entered] = [next.track!, origin + departure];
  const least = leastRunWith(
    trip,
    call + 1,
    network.tracks[track]!,
    stoppingOf(hasStopped(passages, call), next.stops),
  );
  const slowed = slowedUntil(incidents, { track, departure: entered }, least);
  return { kind: 'running', track, entered, earliestArrival: Math.max(now, entered + least, slowed) };
}
