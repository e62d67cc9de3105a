import { type Incident, slowedUntil } from '../../railway/incident.ts';
import { handoverOf, type SituationOptions, situationWith } from '../../railway/plan/booked.ts';
import type { Situation, Start, Vehicle } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import { leastRunWith, stoppingOf } from '../../railway/timetable/stopping.ts';
import type { Duty, Trip } from '../../railway/timetable/timetable.ts';
import type { Snapshot } from './read-snapshot.ts';
import { hasStopped, type Passage } from './realised.ts';
import { Wakes } from './wakes.ts';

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
  const wakes = new Wakes(snapshot);
  // A unit whose duty is done may be the one that a later duty starts with, so it is no spare.
  const working = day.duties
    .map((duty) => ({ duty, vehicle: vehicleOn(duty, { ...snapshot, incidents }, wakes) }))
    .filter(({ vehicle }) => vehicle.booked.length > 0);
  const vehicles = working.map(({ vehicle }) => vehicle);
  const handovers = working.map(({ duty }) => handoverOf(railway, duty, until));
  const pastStop = (trip: Trip, call: number): Instant | null => {
    const passages = realised.get(trip.key);
    return passages?.[call] && hasStopped(passages, call) ? origin + passages[call].arrival : null;
  };
  return situationWith(
    railway,
    { now, until, incidents: [...incidents, ...wakes.closures(vehicles)], vehicles, handovers },
    { ...options, days: [day], pastStop },
  );
}

function vehicleOn({ id, vehicleType: type, trips }: Duty, snapshot: Snapshot, wakes: Wakes): Vehicle {
  const current = trips.findLastIndex(({ key }) => snapshot.realised.has(key));
  const trip = trips[current];
  const passages = trip ? snapshot.realised.get(trip.key)! : [];
  const start: Start = trip
    ? startOn(trip, passages, snapshot, wakes)
    : { kind: 'stabled', place: trips[0]!.calls[0]!.place, arrival: null };
  const booked = trips
    .slice(Math.max(current, 0))
    .map((each) => ({ trip: each.key, from: each === trip ? passages.length - 1 : 0, to: each.calls.length - 1 }))
    .filter(({ from, to }) => from < to);
  return { id, train: trip?.id ?? null, type, start, booked, resumes: id };
}

function startOn(trip: Trip, passages: readonly Passage[], snapshot: Snapshot, wakes: Wakes): Start {
  const { network, now, origin, incidents } = snapshot;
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
  const earliestArrival = Math.max(now, entered + least, slowed, wakes.platformsFreeAt(trip, call + 1));
  return { kind: 'running', track, entered, earliestArrival };
}
