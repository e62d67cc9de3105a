import type { Position } from '../../railway/geo.ts';
import type { PlatformIndex, TrackIndex } from '../../railway/network.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef, TripKey, Trip } from '../../railway/timetable/timetable.ts';
import type { TrainLife } from '../life-cycles.ts';

/** What a feed reports under one name: a real vehicle, or merely a trip's number. */
export interface Train {
  name: string;
  life: TrainLife;
  /** The feed that last spoke of it. */
  source: string;
  /** Once other feeds know it too: the feed that `name` is from, and what each of the others calls it. */
  namedBy?: string;
  aliases?: Alias[];
  /** Its booking in the roster. */
  vehicle: string | null;
  /** Null until it is seen to run. */
  fix: Fix | null;
  heardAt: Instant;
  movedAt: Instant;
  /** When it last reported a position, as opposed to an arrival or a departure. */
  positionedAt: Instant | null;
  /** Its coordinates when it last moved, so that jitter and creeping do not count as running. */
  anchor: Position | null;
  /** Its reported departure, until an arrival is reported. */
  left?: CallRef & { readonly time: Instant };
  /** The first and the latest of its coordinates on one run. */
  timed?: CallRef & { readonly first: Mark; readonly last: Mark };
  /** When it should have moved, if it has not. */
  overdueSince: Instant | null;
  /** When it last had a good reason to wait. */
  excusedAt: Instant;
  /** Against the timetable, when it last moved. */
  delay: Seconds;
}

type Mark = readonly [fraction: number, time: Instant];

export interface Alias {
  readonly source: string;
  readonly name: string;
  heardAt: Instant;
  trip: TripKey | null;
}

/** The run that a train is on, or that brought it to where it stands. */
export interface Fix extends CallRef {
  readonly track: TrackIndex;
  readonly platform: PlatformIndex | null;
  readonly entered: Instant;
  /** The share of the run that is behind it. */
  readonly fraction: number;
  readonly arrived: Instant | null;
}

/** A point along a trip: on the way to a call or, with a fraction of 1, at it. */
export interface Spot {
  readonly call: number;
  readonly fraction: number;
}

/** Grows along a trip, by one for each call. */
export function progress({ call, fraction }: Spot): number {
  return call - 1 + fraction;
}

export function reportsPositions({ positionedAt, heardAt }: Train): boolean {
  return positionedAt !== null && heardAt - positionedAt < 300;
}

export function isUnderWay({ life }: Train): boolean {
  return life === 'inService' || life === 'held' || life === 'stalled';
}

/** When trains were last known to use a track. */
export interface Passage {
  readonly entered: Instant;
  /** When the last train to leave it had entered. */
  readonly through: Instant;
}

export interface Match extends Spot {
  readonly trip: Trip;
}
