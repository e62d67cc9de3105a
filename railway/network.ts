import type { Seconds } from './time.ts';

declare const indexOf: unique symbol;
type Index<Of extends string> = number & { readonly [indexOf]: Of };

export type PlaceIndex = Index<'place'>;
export type PlatformIndex = Index<'platform'>;
export type SectionIndex = Index<'section'>;
export type TrackIndex = Index<'track'>;

/** The infrastructure, as plain data. Each item's `index` is its position in its list. */
export interface Network {
  readonly places: readonly Place[];
  readonly platforms: readonly Platform[];
  readonly sections: readonly Section[];
  readonly tracks: readonly Track[];
}

export type PlaceKind = 'station' | 'junction' | 'crossover' | 'siding' | 'depot';

export interface Place {
  readonly index: PlaceIndex;
  readonly id: string;
  readonly name: string;
  readonly kind: PlaceKind;
  /** Its GTFS stop ids. */
  readonly stops: readonly string[];
  readonly position: { readonly lat: number; readonly lon: number } | null;
  /** None means unlimited room. */
  readonly platforms: readonly PlatformIndex[];
  /** Lets a train move between a platform and any track of a section at either of that platform's ends. */
  readonly crossover: boolean;
  readonly turning: Turning | null;
  /** How many trains can lay over off the platforms. Needs `turning`. */
  readonly stabling: number;
  /** Vehicles may begin or end their work in this stabling, but not go through it. */
  readonly layovers?: false;
  /** The crossover and the turning were inferred, and no operator has confirmed them. */
  readonly assumed: boolean;
  /** The least time between two trips of a vehicle that goes straight on, where that is more than a dwell. */
  readonly changeTime?: Seconds;
}

export interface Turning {
  /** Least time from arrival to departure for a train that reverses or goes through the stabling. */
  readonly time: Seconds;
  /** Only a train that arrives over one of these sections can reverse or be stabled. */
  readonly from: readonly SectionIndex[];
}

/** A track inside a place, which holds one train, stopping or passing. */
export interface Platform {
  readonly index: PlatformIndex;
  readonly id: string;
  readonly place: PlaceIndex;
  /** The GTFS stop that passengers know it by. */
  readonly stop: string | null;
  /**
   * The tracks joined to each of its ends, the end that trains normally enter by first. A train that leaves over a
   * section at the end that it came in by has reversed.
   */
  readonly ends: readonly [readonly TrackIndex[], readonly TrackIndex[]];
  /** It has no platform face, so passengers cannot get on or off. */
  readonly through?: true;
  /** If given, only a train that arrives over one of these sections can reverse on this platform. */
  readonly turnsFrom?: readonly SectionIndex[];
}

/** Lines that share no track have separate sections, even between the same two places. */
export interface Section {
  readonly index: SectionIndex;
  readonly id: string;
  readonly between: readonly [PlaceIndex, PlaceIndex];
  readonly tracks: readonly TrackIndex[];
  readonly metres: number;
  /** The least run time of a train that serves no trip. */
  readonly runTime: Seconds;
}

export interface Track {
  readonly index: TrackIndex;
  readonly id: string;
  readonly section: SectionIndex;
  /** Its normal direction. */
  readonly from: PlaceIndex;
  readonly to: PlaceIndex;
  readonly bothWays: boolean;
  /** Holds a single train: the next, in either direction, waits as for an opposing train. */
  readonly oneAtATime: boolean;
  /** Least time between following trains, on entering and again on leaving. */
  readonly headway: Seconds;
  /** For trains in its normal direction, and for those against it. */
  readonly byStopping?: readonly [StoppingTimes, StoppingTimes];
}

/** How a train crosses a section: 2 if it sets off from a stop, plus 1 if it stops at the far end. */
export type Stopping = 0 | 1 | 2 | 3;

/** Limits that depend on where trains stop. */
export interface StoppingTimes {
  /** By `Stopping`. */
  readonly runTimes?: readonly Seconds[];
  /** By 4 times the `Stopping` of the train in front, plus that of the train behind. They replace `headway`. */
  readonly headways?: readonly Seconds[];
}
