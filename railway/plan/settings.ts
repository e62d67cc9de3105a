import type { Measure } from '../measures.ts';
import type { PlaceIndex } from '../network.ts';
import { PLAIN_COUNTING, type Counting } from '../objective.ts';
import type { Pin } from '../pin.ts';
import type { Instant, Seconds } from '../time.ts';

/** What the control room asks of a plan, besides its weights. */
export interface PlanSettings extends Counting {
  readonly measuresOff: readonly Measure[];
  readonly pins: readonly Pin[];
  /** Lateness beyond this is charged as `overLimit`. */
  readonly delayLimit: Seconds | null;
  /** What is due from then on should run to time, and is charged as `afterDeadline` if it does not. */
  readonly recoveryDeadline: Instant | null;
  /** Stands in for the railway's `runExtension` and `runExtensionShare`. A problem's rules have it applied. */
  readonly runExtension: { readonly seconds: Seconds; readonly share: number } | null;
  /** Where `headwayExcess` is measured. With none it is measured at every stop, against the timetable's intervals. */
  readonly gauges: readonly GaugeReading[];
  /** The most calls that a controller can make in a minute; null for no limit. */
  readonly instructionRate: number | null;
  /** Where passengers count: by what share a plan may cost the operator more than the cheapest baseline does. */
  readonly allowance: number;
  /** The most scenarios that stand for uncertain ends. With 1, a plan is made for the expected ends alone. */
  readonly scenarios: number;
  /** Lengthens the railway's `leadTime`, for a plan that must first be approved. A problem's rules have it applied. */
  readonly leadTime: Seconds | null;
}

/** A railway's gauge, as it stands when the plan begins. */
export interface GaugeReading {
  readonly place: PlaceIndex;
  readonly from: readonly PlaceIndex[];
  /** An interval's standard is the larger of those in force at its two arrivals; one with neither is not counted. */
  readonly standards: readonly { readonly start: Instant; readonly end: Instant; readonly interval: Seconds }[];
  /** The last arrival before the window. */
  readonly last: Instant | null;
}

export const DEFAULT_PLAN_SETTINGS: PlanSettings = {
  ...PLAIN_COUNTING,
  measuresOff: [],
  pins: [],
  delayLimit: null,
  recoveryDeadline: null,
  runExtension: null,
  gauges: [],
  instructionRate: null,
  allowance: 2,
  scenarios: 7,
  leadTime: null,
};

export const USUAL_INSTRUCTION_RATE = 2;
export const MOST_SCENARIOS = 25;

/** Enough of the service to show whether it runs to time again. */
export const PAST_DEADLINE: Seconds = 1800;
