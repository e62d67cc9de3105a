import type { PlaceIndex, PlatformIndex, TrackIndex } from '../network.ts';
import type { Instant } from '../time.ts';
import type { Call, CallRef, Trip } from '../timetable/timetable.ts';
import { bookedWays, type Way } from './bookings.ts';
import type { Plan, Run, Working } from './plan.ts';
import type { Problem, Vehicle } from './situation.ts';

/** A working set against its vehicle and the timetable: what the checker, the evaluator and the displays all read. */
export interface Journey {
  readonly vehicle: Vehicle;
  readonly working: Working;
  readonly moves: readonly Move[];
  /** One after each move, and one before the first unless that is under way. */
  readonly stays: readonly Stay[];
}

/** One call of one trip. */
export interface TripCall {
  readonly trip: Trip;
  readonly index: number;
  readonly call: Call;
}

export interface Move {
  readonly vehicle: Vehicle;
  readonly run: Run;
  /** The call that it leads to; null for an extra or empty run. */
  readonly serves: TripCall | null;
  /** It entered its track before `now`. */
  readonly underWay: boolean;
  /** Null if it serves no trip. */
  readonly booked: Way | null;
  /** The vehicle was off its booked track or platform at `now`, and has not yet got back to a booked platform. */
  readonly astray: boolean;
  /** Null if it is under way. */
  readonly before: Stay | null;
  readonly after: Stay;
}

/** A vehicle's time at a place, on a platform and then perhaps in the stabling. */
export interface Stay {
  readonly vehicle: Vehicle;
  readonly place: PlaceIndex;
  readonly platform: PlatformIndex | null;
  /** Null for opening stock, as are `track` and `arrivedAs`. */
  readonly arrival: Instant | null;
  readonly track: TrackIndex | null;
  readonly arrivedAs: TripCall | null;
  /** Null if the vehicle is already there at `now`. */
  readonly previous: Move | null;
  readonly next: Move | null;
  /** It is in the stabling from the start, or goes there at `stabledAt`. */
  readonly stabled: boolean;
  readonly stabledAt: Instant | null;
}

/** The journey of each of the situation's vehicles that the plan has a working for. */
export function journeysOf(problem: Problem, plan: Plan): Journey[] {
  const workings = new Map(plan.vehicles.toReversed().map((working) => [working.id, working]));
  const wayOf = bookedWays(problem);
  return problem.situation.vehicles.flatMap((vehicle) => {
    const working = workings.get(vehicle.id);
    return working ? [journeyOf(problem, vehicle, working, wayOf)] : [];
  });
}

// `flatMap` takes many times longer than `concat` over a large railway's runs.
export function movesOf(journeys: readonly Journey[]): Move[] {
  return ([] as Move[]).concat(...journeys.map((journey) => journey.moves));
}

export function staysOf(journeys: readonly Journey[]): Stay[] {
  return ([] as Stay[]).concat(...journeys.map((journey) => journey.stays));
}

export function tripCall(problem: Pick<Problem, 'trips'>, ref: CallRef | null | undefined): TripCall | null {
  const trip = ref && problem.trips.get(ref.trip);
  const call = ref && trip?.calls[ref.call];
  return trip && call ? { trip, index: ref.call, call } : null;
}

/** The call that a run sets out from, given the call that it leads to. */
export function originOf({ trip, index }: TripCall): Call {
  return trip.calls[index - 1]!;
}

export function isLastCall({ trip, index }: TripCall): boolean {
  return index === trip.calls.length - 1;
}

/** The vehicle goes on with the trip that it arrived as. */
export function continuesTrip({ arrivedAs, next }: Stay): boolean {
  return !!arrivedAs && next?.serves?.trip === arrivedAs.trip && next.serves.index === arrivedAs.index + 1;
}

/** Its passengers must get off here. Those of a vehicle that is stabled from the start have already done so. */
export function endsShort(stay: Stay): boolean {
  const alreadyEmpty = !stay.previous && stay.vehicle.start.kind === 'stabled';
  const { arrivedAs } = stay;
  return !!arrivedAs && !arrivedAs.trip.empty && !isLastCall(arrivedAs) && !continuesTrip(stay) && !alreadyEmpty;
}

type Unfinished<Item> = { -readonly [Field in keyof Item]: Item[Field] };

function journeyOf(problem: Problem, vehicle: Vehicle, working: Working, wayOf: (call: Call) => Way): Journey {
  const moves: Move[] = [];
  let before = firstStay(problem, vehicle, working);
  const stays: Stay[] = before ? [before] : [];
  let astray = startsAstray(problem, vehicle, wayOf);
  for (const run of working.runs) {
    const serves = run.serves?.call ? tripCall(problem, run.serves) : null;
    const booked = serves && wayOf(serves.call);
    const after = stayAfter(vehicle, run, serves);
    const move: Move = { vehicle, run, serves, underWay: !before, booked, astray, before, after };
    after.previous = move;
    if (before) before.next = move;
    moves.push(move);
    stays.push(after);
    before = after;
    astray &&= run.platform !== booked?.platform;
  }
  return { vehicle, working, moves, stays };
}

function startsAstray(problem: Problem, { start, booked: [leg] }: Vehicle, wayOf: (call: Call) => Way): boolean {
  if (start.kind === 'stabled') return false;
  const at = tripCall(
    problem,
    start.kind === 'standing' ? start.arrival.call : leg && { trip: leg.trip, call: leg.from + 1 },
  );
  if (!at) return false;
  return start.kind === 'standing' ? start.platform !== wayOf(at.call).platform : start.track !== wayOf(at.call).track;
}

function firstStay(problem: Problem, vehicle: Vehicle, working: Working): Unfinished<Stay> | null {
  const { start } = vehicle;
  if (start.kind === 'running') return null;
  const standing = start.kind === 'standing';
  return {
    vehicle,
    place: start.place,
    platform: standing ? start.platform : null,
    arrival: start.arrival?.time ?? null,
    track: start.arrival?.track ?? null,
    arrivedAs: tripCall(problem, start.arrival?.call),
    previous: null,
    next: null,
    stabled: !standing || working.stabledAt !== null,
    stabledAt: standing ? working.stabledAt : null,
  };
}

function stayAfter(vehicle: Vehicle, run: Run, serves: TripCall | null): Unfinished<Stay> {
  return {
    vehicle,
    place: run.to,
    platform: run.platform,
    arrival: run.arrival,
    track: run.track,
    arrivedAs: serves,
    previous: null,
    next: null,
    stabled: run.stabledAt !== null,
    stabledAt: run.stabledAt,
  };
}
