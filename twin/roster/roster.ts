import type { Reserve } from '../../railway/railway.ts';
import { isExtra } from '../../railway/timetable/extra-trips.ts';
import type { CallRef, Leg, Trip, TripKey } from '../../railway/timetable/timetable.ts';
import type { Booking } from '../state/roster.ts';
import type { Fix, Train, Match } from '../state/train.ts';
import type { World } from '../world.ts';

export function bookingOf({ state }: World, { vehicle }: Train): Booking | undefined {
  return vehicle === null ? undefined : state.roster.get(vehicle);
}

export function fixOf({ state }: World, { train, supposed }: Booking): Fix | null {
  return train === null ? supposed : state.trains.get(train)!.fix;
}

/** The reserve that a vehicle is, or is to become, if it has no other work left. */
export function reserveOf({ railway }: World, { legs, resumes }: Booking): Reserve | undefined {
  return legs.length === 0 ? railway.reserves.find(({ id }) => id === resumes) : undefined;
}

/** A train's own booking, or the one waiting under its name. */
export function bookingFor(world: World, train: Train): Booking | undefined {
  const namesake = world.state.roster.get(train.name);
  return bookingOf(world, train) ?? (namesake?.train === null ? namesake : undefined);
}

/** Makes a train's work start from where it has been seen. What is seen outranks what was booked. */
export function bookOnto(world: World, train: Train, { trip, call, fraction }: Match): void {
  const from = fraction === 1 ? call : call - 1;
  if (train.vehicle === null && from === trip.calls.length - 1 && !bookingFor(world, train)) return;
  const booking = bookingOf(world, train) ?? enrol(world, train, trip, from);
  const index = booking.legs.findIndex((leg) => leg.trip === trip.key && leg.from <= from && call <= leg.to);
  if (index >= 0) booking.legs.splice(0, index + 1, { ...booking.legs[index]!, from });
  else takeOver(world, booking, trip, from);
  if (booking.legs[0]?.to === from) booking.legs.shift();
  markWorked(world, trip);
}

/** Parts a train from its vehicle. The rest of the trip that it was on goes unobserved. */
export function release(world: World, train: Train): void {
  const booking = bookingOf(world, train);
  train.vehicle = null;
  if (!booking) return;
  booking.train = null;
  if (reserveOf(world, booking)) return;
  booking.legs = fromNextOrigin(booking.legs, (leg) => leg.trip !== train.fix?.trip);
  if (booking.legs.length === 0) world.state.roster.delete(booking.id);
}

/** The legs from the first that starts at a trip's origin, where an unseen vehicle can be supposed to wait. */
export function fromNextOrigin(legs: readonly Leg[], wanted: (leg: Leg) => boolean): Leg[] {
  const index = legs.findIndex((leg) => leg.from === 0 && wanted(leg));
  return index < 0 ? [] : legs.slice(index);
}

/** A trip that has been seen or planned needs no vehicle to be supposed for it. */
export function markWorked({ state }: World, trip: Trip): void {
  state.worked.set(trip.key, trip.calls.at(-1)!.arrival);
}

/** The runs of some legs, for a reader who wants only the first few. */
export function* runsAhead(legs: readonly Leg[]): Iterable<CallRef> {
  for (const { trip, from, to } of legs) for (let call = from + 1; call <= to; call++) yield { trip, call };
}

export function wholeTrip(trip: Trip): Leg {
  return { trip: trip.key, from: 0, to: trip.calls.length - 1 };
}

export function bookedTrips({ state }: World): Set<TripKey> {
  const legs = [...state.roster.values()].flatMap((booking) => booking.legs);
  return new Set([...legs, ...state.cancelled].map((leg) => leg.trip));
}

/** A duty's trips from `first` on, until one that is spoken for. */
export function restOfDuty(world: World, first: TripKey | null, booked: ReadonlySet<TripKey>): Leg[] {
  const legs: Leg[] = [];
  for (let key = first; key !== null && !booked.has(key) && !world.state.worked.has(key); key = world.trip(key).next) {
    legs.push(wholeTrip(world.trip(key)));
  }
  return legs;
}

/** A new vehicle, named after the duty of its first trip. */
export function addBooking({ state }: World, { duty, vehicleType }: Pick<Trip, 'duty' | 'vehicleType'>): Booking {
  let id = duty;
  for (let copy = 2; state.roster.has(id); copy++) id = `${duty}+${copy}`;
  const booking = { id, type: vehicleType, train: null, supposed: null, legs: [], resumes: null, failure: null };
  state.roster.set(id, booking);
  return booking;
}

function enrol(world: World, train: Train, trip: Trip, from: number): Booking {
  const holder = nextHolder(world, trip, from)?.booking;
  const booking = bookingFor(world, train) ?? (holder?.train === null ? holder : addBooking(world, trip));
  booking.train = train.name;
  booking.supposed = null;
  train.vehicle = booking.id;
  return booking;
}

interface Holder {
  readonly booking: Booking;
  readonly index: number;
  readonly leg: Leg;
}

/** Who is booked to the first run of a trip after one of its calls. */
function nextHolder({ state }: World, trip: Trip, from: number): Holder | undefined {
  let first: Holder | undefined;
  for (const booking of state.roster.values()) {
    for (const [index, leg] of booking.legs.entries()) {
      if (leg.trip === trip.key && leg.to > from && (!first || leg.from < first.leg.from))
        first = { booking, index, leg };
    }
  }
  return first;
}

/** Gives a vehicle the trip that it is really working, with whatever was booked to follow it. */
function takeOver(world: World, taker: Booking, trip: Trip, from: number): void {
  const { state } = world;
  const holder = nextHolder(world, trip, from);
  const given = { legs: taker.legs, resumes: taker.resumes };
  taker.legs = [];
  if (!holder) {
    const later = restOfDuty(world, trip.next, bookedTrips(world));
    taker.legs = [{ ...wholeTrip(trip), from }, ...later];
    taker.resumes = isExtra(trip.key) ? null : trip.duty;
  } else if (holder.booking !== taker && holder.leg.from > from && isOnTrip(world, holder.booking, trip)) {
    taker.legs = [{ trip: trip.key, from, to: holder.leg.from }];
    taker.resumes = null;
  } else {
    const { booking, index, leg } = holder;
    const [legs, resumes] = booking === taker ? [given.legs, given.resumes] : [booking.legs, booking.resumes];
    if (booking !== taker) relieve(world, holder, from, given);
    taker.legs = [{ ...leg, from }, ...legs.slice(index + 1)];
    taker.resumes = resumes;
  }
  state.cancelled = state.cancelled.flatMap((leg) => outside(leg, taker.legs[0]!));
  state.planning.strayed = true;
}

/** Ends a vehicle's work where another has taken it over. If both are at that turning place, they have simply swapped. */
function relieve(
  world: World,
  { booking, index, leg }: Holder,
  at: number,
  given: Pick<Booking, 'legs' | 'resumes'>,
): void {
  const kept = [...booking.legs.slice(0, index), ...(leg.from < at ? [{ ...leg, to: at }] : [])];
  const end = world.call({ trip: leg.trip, call: Math.max(leg.from, Math.min(at, leg.to)) }).place;
  const [offered] = given.legs;
  const meet = offered && at === leg.from && world.call({ trip: offered.trip, call: offered.from }).place === end;
  const swapped = meet && world.railway.network.places[end]!.turning !== null;
  booking.legs = swapped ? [...kept, ...given.legs] : kept;
  booking.resumes = swapped ? given.resumes : null;
}

function isOnTrip({ state }: World, { train }: Booking, trip: Trip): boolean {
  return train !== null && state.trains.get(train)?.fix?.trip === trip.key;
}

/** What is left of a leg without another. */
export function outside(leg: Leg, other: Leg): Leg[] {
  if (leg.trip !== other.trip) return [leg];
  const parts = [
    { ...leg, to: Math.min(leg.to, other.from) },
    { ...leg, from: Math.max(leg.from, other.to) },
  ];
  return parts.filter(({ from, to }) => from < to);
}
