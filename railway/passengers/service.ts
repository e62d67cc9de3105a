import type { Network, PlaceIndex } from '../network.ts';
import type { Instant, Seconds } from '../time.ts';
import type { Trip, TripKey } from '../timetable/timetable.ts';

/** Passengers stay on a train that goes on the same way as another trip, if it leaves within this. */
const LONGEST_SAT_THROUGH: Seconds = 300;

/** Past times are estimates. A run that leaves this long before the last one arrived was made by another train. */
const LOOSELY_TIMED: Seconds = 120;

/** A train from one stop to its next. */
export interface Hop {
  readonly trip: TripKey;
  /** The call that it leaves. */
  readonly call: number;
  readonly from: PlaceIndex;
  /** The first place after `from`, which tells the direction. */
  readonly towards: PlaceIndex;
  readonly to: PlaceIndex;
  /** Where its trip is timetabled to go on to from `to`; null at the trip's end. */
  readonly beyond: PlaceIndex | null;
  readonly departure: Instant;
  readonly arrival: Instant;
  readonly capacity: number;
  readonly vehicle: string | null;
  /** The position of the hop that passengers can stay aboard for, or -1. */
  next: number;
}

/** What passengers can ride. */
export type Service = readonly Hop[];

/** The passenger trips of some period. */
export interface Offer {
  readonly network: Network;
  readonly trips: readonly Trip[];
  readonly capacities: ReadonlyMap<string, number>;
}

export interface Made {
  readonly departure: Instant;
  readonly arrival: Instant;
  readonly stops: boolean;
  /** Its train then goes into the stabling, so nobody can stay aboard. */
  readonly stables?: boolean;
  /** If it is known. */
  readonly vehicle: string | null;
}

/** How the run to a call is made; null if it is cancelled. */
export type Running = (trip: Trip, call: number) => Made | null;

export function onTime({ calls, keepsPlatform }: Trip, call: number): Made {
  const { arrival, stops } = calls[call]!;
  return {
    departure: calls[call - 1]!.departure,
    arrival,
    stops,
    stables: call === calls.length - 1 && !keepsPlatform,
    vehicle: null,
  };
}

/** One vehicle's hops on one trip. */
interface Ride {
  readonly trip: Trip;
  readonly first: number;
  last: number;
  cameFrom: PlaceIndex;
  stables?: boolean;
}

export function serviceOf(offer: Offer, running: Running): Service {
  const hops: Hop[] = [];
  const rides = offer.trips.flatMap((trip) => ridesOf(offer, trip, running, hops));
  const starting = new Map<PlaceIndex, Set<Ride>>();
  for (const ride of rides) {
    const { from } = hops[ride.first]!;
    starting.set(from, (starting.get(from) ?? new Set()).add(ride));
  }
  for (const { trip, last, cameFrom } of rides.filter(({ stables }) => !stables)) {
    const end = hops[last]!;
    for (const ride of starting.get(end.to) ?? []) {
      const { vehicle, departure, towards, call } = hops[ride.first]!;
      if (departure < end.arrival || departure > end.arrival + LONGEST_SAT_THROUGH || towards === cameFrom) continue;
      const isNextOfDuty = end.beyond === null && call === 0 && ride.trip.key === trip.next;
      if (vehicle !== null && end.vehicle !== null ? vehicle !== end.vehicle : !isNextOfDuty) continue;
      end.next = ride.first;
      starting.get(end.to)!.delete(ride);
      break;
    }
  }
  return hops;
}

function ridesOf({ network, capacities }: Offer, trip: Trip, running: Running, hops: Hop[]): Ride[] {
  const { calls, key } = trip;
  const capacity = capacities.get(trip.vehicleType) ?? Infinity;
  const rides: Ride[] = [];
  let ride: Ride | null = null;
  let left: { call: number; departure: Instant } | null = null;
  let made = running(trip, 1);
  for (let call = 1; call < calls.length; call++) {
    const onward = call + 1 < calls.length ? running(trip, call + 1) : null;
    const goesOn =
      !!made && !!onward && made.vehicle === onward.vehicle && onward.departure > made.arrival - LOOSELY_TIMED;
    if (made) left ??= { call: call - 1, departure: Math.max(made.departure, ride ? hops[ride.last]!.arrival : 0) };
    const { place: to } = calls[call]!;
    // A train that ends between stations has put its passengers off at its last stop.
    if (made && left && (goesOn ? made.stops : network.places[to]!.kind === 'station' || calls[call]!.stops)) {
      if (ride) hops[ride.last]!.next = hops.length;
      else rides.push((ride = { trip, first: hops.length, last: 0, cameFrom: to }));
      ride.last = hops.length;
      ride.stables = made.stables;
      ride.cameFrom = calls[call - 1]!.place;
      hops.push({
        trip: key,
        call: left.call,
        from: calls[left.call]!.place,
        towards: calls[left.call + 1]!.place,
        to,
        beyond: calls[call + 1]?.place ?? null,
        departure: left.departure,
        arrival: Math.max(made.arrival, left.departure),
        capacity,
        vehicle: made.vehicle,
        next: -1,
      });
      left = null;
    }
    if (!goesOn) [ride, left] = [null, null];
    made = onward;
  }
  return rides;
}
