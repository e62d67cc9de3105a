import type { Circuits } from './circuits.ts';
import type { Network, PlaceIndex } from './network.ts';
import type { DailyDemand } from './passengers/demand.ts';
import type { Rules } from './rules.ts';
import type { Seconds, ServiceDate } from './time.ts';
import type { Route } from './timetable/schedule.ts';
import type { Timetable } from './timetable/timetable.ts';

export interface Railway {
  readonly name: string;
  readonly timeZone: string;
  /** For a timetable that has no dates of its own: the one that a bare time of day is on. */
  readonly usualDate?: ServiceDate;
  readonly network: Network;
  readonly rules: Rules;
  readonly routes: readonly Route[];
  readonly vehicleTypes: readonly VehicleType[];
  readonly reserves: readonly Reserve[];
  /** Where the operator measures the service interval, if it does. */
  readonly gauges: readonly Gauge[];
  readonly timetable: Timetable;
  /** Without one, a synthetic demand stands in. */
  readonly demand?: DailyDemand;
  readonly circuits?: Circuits;
}

/** A spare unit, ready in a place's stabling. Some vehicle of its type must be back there when a plan ends. */
export interface Reserve {
  /** The id of its vehicle, and of the duty that stands for being in reserve. */
  readonly id: string;
  readonly place: PlaceIndex;
  readonly vehicleType: string;
}

/** Passenger trains that arrive at `place` from one of `from`, and stop, should be no further apart than a standard. */
export interface Gauge {
  readonly place: PlaceIndex;
  readonly from: readonly PlaceIndex[];
  /** Each holds from `start` until `end`, which are seconds from the origin of an arrival's service day. */
  readonly standards: readonly { readonly start: Seconds; readonly end: Seconds; readonly interval: Seconds }[];
}

export interface VehicleType {
  readonly id: string;
  /** Passengers. */
  readonly capacity: number;
  /** The routes that it serves. Each route has one type. */
  readonly routes: readonly string[];
  /** What a stop adds to the run after it, and to the run before it. */
  readonly acceleration?: Seconds;
  readonly braking?: Seconds;
}
