import type { Network } from './network.ts';
import type { Rules } from './rules.ts';
import type { Route } from './timetable/schedule.ts';
import type { Timetable } from './timetable/timetable.ts';

export interface Railway {
  readonly name: string;
  readonly timeZone: string;
  readonly network: Network;
  readonly rules: Rules;
  readonly routes: readonly Route[];
  readonly vehicleTypes: readonly VehicleType[];
  readonly timetable: Timetable;
}

export interface VehicleType {
  readonly id: string;
  /** Passengers. */
  readonly capacity: number;
  /** The routes that it serves. Each route has one type. */
  readonly routes: readonly string[];
}
