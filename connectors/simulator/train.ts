import type { PlaceIndex, PlatformIndex, Stopping, TrackIndex } from '../../railway/network.ts';
import type { Instant } from '../../railway/time.ts';
import { stoppingOf } from '../../railway/timetable/stopping.ts';
import type { Call, CallRef, Trip, TripKey } from '../../railway/timetable/timetable.ts';

/** One call of one trip. */
export interface TripCall {
  readonly trip: Trip;
  readonly call: number;
}

/** One crossing of one section, as the timetable or a plan books it. */
export interface Step {
  readonly from: PlaceIndex;
  readonly to: PlaceIndex;
  readonly track: TrackIndex;
  /** The platform that it leaves by, if it comes out of the stabling. */
  readonly fromPlatform: PlatformIndex | null;
  readonly platform: PlatformIndex | null;
  readonly stops: boolean;
  /** The train goes into the stabling afterwards. */
  readonly stables: boolean;
  /** The call that it leads to; null for an empty run. */
  readonly serves: TripCall | null;
  /** It brings the train up to a failed one, which it is to push. */
  readonly rescues?: boolean;
  /** The times are a plan's, and not the timetable's. */
  readonly planned: boolean;
  readonly departure: Instant;
  readonly arrival: Instant;
}

/** A vehicle as it really is. */
export interface Train {
  readonly id: string;
  state: 'running' | 'standing' | 'stabled';
  /** Where it is, or is running to. */
  place: PlaceIndex;
  /** The step under way, or the one that brought it here. Null until it first moves. */
  last: Step | null;
  /** When it entered its track, or else when it arrived. */
  since: Instant;
  /** When a running train will arrive, if the signals let it. */
  arriving: Instant;
  /** The steps still to start. */
  work: Step[];
  /** The trip after `work`, which leads on to the rest of a duty. */
  later: TripKey | null;
  /** How it makes its last step. */
  stopping: Stopping;
  /** The plan in force takes it out of service. */
  withdrawn: boolean;
  /** The failed train that it is to push, or is pushing. That one counts as stabled once the two are coupled. */
  pushes: Train | null;
}

/** Of a train that nothing has happened to. */
export const SOUND = { stopping: 3, withdrawn: false, pushes: null } as const;

/** A change in a train's state. `step` is the one that it starts or ends. */
export interface Move {
  readonly kind: 'departed' | 'arrived' | 'stabled' | 'coupled';
  readonly time: Instant;
  readonly train: string;
  readonly step: Step;
  /** The platform that it leaves or reaches. */
  readonly platform: PlatformIndex | null;
  /** False where it only passes. */
  readonly atStop: boolean;
  /** Of a failed train that is `coupled`: the one that takes it from here on. */
  readonly pusher?: string;
}

/** Null for a train that has nothing to do. */
export function nextMove({ state, last, work }: Train): Exclude<Move['kind'], 'coupled'> | null {
  if (state === 'running') return 'arrived';
  if (state === 'standing' && last!.stables) return 'stabled';
  return work.length > 0 ? 'departed' : null;
}

/** When its next arrival or departure is booked. */
export function bookedTime({ state, last, work }: Train): Instant {
  return state === 'running' ? last!.arrival : (work[0]?.departure ?? Number.MAX_SAFE_INTEGER);
}

export function callOf({ trip, call }: TripCall): Call {
  return trip.calls[call]!;
}

/** The call that a run leaves from. */
export function callBefore({ trip, call }: TripCall): TripCall {
  return { trip, call: call - 1 };
}

export function callKey({ trip, call }: TripCall | CallRef): string {
  return `${call} ${typeof trip === 'string' ? trip : trip.key}`;
}

/** Whether `next` carries on the trip that `last` served. */
export function continues(last: Step, next: Step | undefined): boolean {
  return !!last.serves && !!next?.serves && callKey(last.serves) === callKey(callBefore(next.serves));
}

/** Whether a train that does not stop at the end of `last` goes straight on with `next`, as what it came as. */
export function runsThrough(last: Step, next: Step | undefined): boolean {
  return !!next && !last.stops && !last.stables && (continues(last, next) || (!last.serves && !next.serves));
}

/** How a train makes a step, having made `last`. */
export function stoppingAfter(last: Step | null, step: Step): Stopping {
  return stoppingOf(!last || !runsThrough(last, step), step.stops);
}

/** The failed train that this one is coming up to, or is about to. No signal keeps the two apart. */
export function rescued({ state, last, work, pushes }: Train): Train | null {
  return (state === 'running' ? last : work[0])?.rescues && pushes?.state !== 'stabled' ? pushes : null;
}

/** A step as it is made after `last`, which may or may not have left the train in the stabling. */
export function leaving(last: Step | null, step: Step): Step {
  if (last && !last.stables) return { ...step, fromPlatform: null };
  const timetabled = step.serves && callOf(callBefore(step.serves)).platform;
  return { ...step, fromPlatform: step.fromPlatform ?? timetabled ?? last?.platform ?? null };
}

export function timetabledStep(trip: Trip, call: number): Step {
  const [origin, end] = [trip.calls[call - 1]!, trip.calls[call]!];
  return {
    from: origin.place,
    to: end.place,
    track: end.track!,
    fromPlatform: call === 1 ? origin.platform : null,
    platform: end.platform,
    stops: end.stops,
    stables: call === trip.calls.length - 1 && !trip.keepsPlatform,
    serves: { trip, call },
    planned: false,
    departure: origin.departure,
    arrival: end.arrival,
  };
}

/** The rest of a trip, from one of its calls. */
export function timetabledSteps(trip: Trip, from: number): Step[] {
  return trip.calls.slice(from + 1).map((_, index) => timetabledStep(trip, from + 1 + index));
}

/** A train that is kept outside a station stands at the signal, this far along its track. */
const HOME_SIGNAL = 0.9;

/** How far a train is through its last step, from 0 to 1. */
export function progressOf({ state, since, arriving }: Train, now: Instant): number {
  if (state !== 'running') return 1;
  return now >= arriving ? HOME_SIGNAL : Math.min(HOME_SIGNAL, (now - since) / (arriving - since));
}
