import type { Seconds, ServiceDate } from '../time.ts';

/** What an operator publishes: stops and times, with nothing about tracks. GTFS is read into this. */
export interface Schedule {
  readonly name: string;
  readonly timeZone: string;
  readonly routes: readonly Route[];
  /** The stops that trips call at. */
  readonly stops: ReadonlyMap<string, Stop>;
  /** Every date on which each service runs, in order. */
  readonly services: ReadonlyMap<string, readonly ServiceDate[]>;
  readonly trips: readonly ScheduledTrip[];
}

export interface Route {
  readonly id: string;
  readonly name: string;
  readonly mode: 'metro' | 'tram' | 'rail';
  /** The GTFS `route_type` as given, which may be an extended one. */
  readonly type: number;
  /** Six hexadecimal digits. */
  readonly colour: string | null;
}

export interface Stop {
  readonly id: string;
  readonly name: string;
  readonly position: { readonly lat: number; readonly lon: number } | null;
  readonly parent: { readonly id: string; readonly name: string } | null;
}

export interface ScheduledTrip {
  readonly id: string;
  /** The train number, where there is one. */
  readonly shortName: string | null;
  readonly route: string;
  readonly service: string;
  /** `block_id`, or else `train_id`. */
  readonly block: string | null;
  /** When each departure of this trip leaves its first stop, from the service day's origin. Frequencies give many. */
  readonly starts: readonly Seconds[];
  /** At least two, in order. */
  readonly stopTimes: readonly StopTime[];
}

export interface StopTime {
  readonly stop: string;
  readonly sequence: number;
  /** From the trip's start. Never decreasing along the trip. */
  readonly arrival: Seconds;
  readonly departure: Seconds;
  /** The feed left the time blank. */
  readonly estimated: boolean;
}
