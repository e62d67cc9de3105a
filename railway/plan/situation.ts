import type { Incident } from '../incident.ts';
import type { Network, PlaceIndex, PlatformIndex, TrackIndex } from '../network.ts';
import type { Weights } from '../objective.ts';
import type { Riders } from '../passengers/riders.ts';
import type { Offer } from '../passengers/service.ts';
import type { Rules } from '../rules.ts';
import type { Instant, Seconds } from '../time.ts';
import type { CallRef, Exception, Leg, Trip, TripKey } from '../timetable/timetable.ts';
import type { PlanSettings } from './settings.ts';

/** How things stand when a plan is asked for. Every policy gets the same situation, so their scores compare. */
export interface Situation {
  /** What happened before this is fixed. */
  readonly now: Instant;
  /** A plan covers the trips due to start before this, each to its end. */
  readonly until: Instant;
  readonly incidents: readonly Incident[];
  readonly vehicles: readonly Vehicle[];
  /** Still owed, but booked to no vehicle. These and the booked legs are all that is owed; none overlap. */
  readonly uncovered: readonly Leg[];
  readonly handovers: readonly Handover[];
  /** Where what is booked differs from the timetable in more than its vehicle and its times. */
  readonly amendments: readonly Amendment[];
  readonly weights: Weights;
  readonly settings: PlanSettings;
  /** Without it, the terms that count passengers are zero. */
  readonly passengers?: Riders;
}

/** How the plan in force makes the run to a call. */
export interface Amendment extends CallRef {
  readonly track: TrackIndex;
  readonly platform: PlatformIndex | null;
  readonly stops: boolean;
}

export interface Vehicle {
  readonly id: string;
  /** What the live feed calls it, if it has been seen. */
  readonly train: string | null;
  readonly type: string;
  readonly start: Start;
  /**
   * What it will do if told nothing: the timetable, or the plan in force. Each leg starts where the last ended, and
   * the first where the vehicle is. A run under way is the first run of the first leg.
   */
  readonly booked: readonly Leg[];
  /** The duty of the handover that it is booked to end at. */
  readonly resumes: string | null;
  /** It is a spare unit that has not yet been brought in. */
  readonly reserve?: boolean;
  /** If a plan is in force, its times for each booked run. They tell the order of trains, and bind nothing. */
  readonly planned?: readonly PlannedTimes[];
}

/** In seconds from the present. */
export type PlannedTimes = readonly [departure: Seconds, arrival: Seconds, stabledAt: Seconds | null];

export type Start = Running | Standing | Stabled;

/** On a track. Trains on one track are in the order in which they entered. */
export interface Running {
  readonly kind: 'running';
  readonly track: TrackIndex;
  readonly entered: Instant;
  /** Judged from where it is; never before `now`. It replaces the least run time. */
  readonly earliestArrival: Instant;
}

export interface Standing {
  readonly kind: 'standing';
  readonly place: PlaceIndex;
  readonly platform: PlatformIndex | null;
  readonly arrival: Arrival;
}

export interface Stabled {
  readonly kind: 'stabled';
  readonly place: PlaceIndex;
  /** Null for opening stock, which is ready to leave and takes up no room. */
  readonly arrival: Arrival | null;
}

/** How a vehicle came to its place. */
export interface Arrival {
  readonly time: Instant;
  readonly track: TrackIndex;
  readonly call: CallRef;
}

/** Where a duty needs a vehicle once the plan is over: the timetable is regained when each has one in time. */
export interface Handover {
  readonly duty: string;
  readonly vehicleType: string;
  readonly place: PlaceIndex;
  /** The duty's first trip after the plan; null if its day is done. */
  readonly next: TripKey | null;
  /** A later arrival delays that trip; null if there is none. */
  readonly readyBy: Instant | null;
  /** That trip leaves from the platform that its vehicle came to, so a plan holds the platform only until `readyBy`. */
  readonly onPlatform?: boolean;
}

/** A situation with all that is needed to solve or judge it, as plain data that can cross to a thread. */
export interface Problem {
  readonly timeZone: string;
  readonly network: Network;
  readonly rules: Rules;
  readonly situation: Situation;
  /** Every trip that the vehicles' starts, their booked legs and the uncovered legs name. */
  readonly trips: ReadonlyMap<TripKey, Trip>;
  readonly exceptions: readonly Exception[];
  /** If the situation has passengers: all that they might ride, before, in and after the window. */
  readonly offer?: Offer;
  /** How long the plan is expected to await approval. The rules' lead time includes it. */
  readonly approvalTime?: Seconds;
}
