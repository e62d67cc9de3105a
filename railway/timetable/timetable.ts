import type { PlaceIndex, PlatformIndex, TrackIndex } from '../network.ts';
import type { Instant, Seconds, ServiceDate } from '../time.ts';

/** The schedule laid onto the network. A service day depends on no other day, so it is the same whoever asks. */
export interface Timetable {
  /** Every date with a trip, in order. */
  readonly dates: readonly ServiceDate[];
  day(date: ServiceDate): ServiceDay;
  /** The service days whose first departure to last arrival overlaps this period. */
  daysDuring(from: Instant, until: Instant): ServiceDay[];
  trip(key: TripKey): Trip | undefined;
}

export interface ServiceDay {
  readonly date: ServiceDate;
  /** In order of departure. */
  readonly trips: readonly Trip[];
  readonly duties: readonly Duty[];
}

/** One vehicle's day. Each trip starts where the last ended, and no sooner. */
export interface Duty {
  /** Unique among neighbouring days. A vehicle is named after the duty that it starts the day on. */
  readonly id: string;
  readonly vehicleType: string;
  readonly trips: readonly Trip[];
}

/** Names one departure of a trip on one day. */
export type TripKey = string & { readonly tripKey: unique symbol };

export function tripKey(serviceDate: ServiceDate, startTime: string, id: string): TripKey {
  return `${serviceDate} ${startTime} ${id}` as TripKey;
}

export function splitTripKey(key: TripKey): { serviceDate: ServiceDate; startTime: string; id: string } {
  const idAt = key.indexOf(' ', 11);
  return { serviceDate: key.slice(0, 10), startTime: key.slice(11, idAt), id: key.slice(idAt + 1) };
}

export interface Trip {
  readonly key: TripKey;
  readonly id: string;
  readonly serviceDate: ServiceDate;
  /** As GTFS writes it: `08:15:00`, or `25:30:00`. */
  readonly startTime: string;
  /** What a controller calls it: its number, or its route and starting time. */
  readonly name: string;
  readonly route: string;
  /** The type of vehicle that it needs. */
  readonly vehicleType: string;
  /** What a stop adds to the run after it, and to the run before it, on a track with no run times of its own. */
  readonly acceleration: Seconds;
  readonly braking: Seconds;
  /** It carries no passengers, so nothing is charged for delaying, curtailing or cancelling it. */
  readonly empty: boolean;
  readonly duty: string;
  /** The next trip of its duty. */
  readonly next: TripKey | null;
  /** Its vehicle waits for `next` on the platform, and is not stabled. */
  readonly keepsPlatform: boolean;
  /** Every place on its way, stopping or not. Run `n` leads from call `n - 1` to call `n`. */
  readonly calls: readonly Call[];
}

export interface Call {
  readonly place: PlaceIndex;
  /** Null where the place has unlimited room. */
  readonly platform: PlatformIndex | null;
  /** The track that it arrives by; null at the first call. */
  readonly track: TrackIndex | null;
  readonly stops: boolean;
  /** What the stop is worth, for the terms that count stops by value. */
  readonly value: number;
  /** The GTFS `stop_sequence`; null for a pass. */
  readonly sequence: number | null;
  /** The times are interpolated: a pass, or a blank in the feed. */
  readonly estimated: boolean;
  /** Due times, which lateness is measured from. They are equal at the first and at the last call. */
  readonly arrival: Instant;
  readonly departure: Instant;
  /** The soonest that a plan may aim for. In a published timetable these are the due times. */
  readonly earliestArrival: Instant;
  readonly earliestDeparture: Instant;
  /** Of the run that leads here, if it stops as timetabled; 0 at the first call. */
  readonly leastRun: Seconds;
  readonly leastDwell: Seconds;
}

export interface CallRef {
  readonly trip: TripKey;
  /** A position in the trip's `calls`. */
  readonly call: number;
}

/** The part of a trip from one of its calls to a later one. */
export interface Leg {
  readonly trip: TripKey;
  readonly from: number;
  readonly to: number;
}

/** Somewhere that the timetable itself breaks a rule. It excuses only what it names. */
export type Exception = PairException | TurnException | StablingException;

/**
 * Two calls that come too close on a platform, or whose incoming runs come too close on a track. While both keep that
 * platform or track, in either order, `gap` stands in for the rule's limit.
 */
export interface PairException {
  readonly rule: 'headway' | 'platform';
  readonly calls: readonly [CallRef, CallRef];
  /** Null where the timetable has them overlap or overtake: the rule then does not hold between these two. */
  readonly gap: Seconds | null;
}

/** A trip's vehicle has only `gap` from its last call to the start of `next`. */
export interface TurnException {
  readonly rule: 'turn';
  readonly trip: TripKey;
  readonly next: TripKey;
  readonly gap: Seconds;
}

/** The timetable lays over more trains here at once than the layout has room for. */
export interface StablingException {
  readonly rule: 'stabling';
  readonly place: PlaceIndex;
  readonly trains: number;
}
