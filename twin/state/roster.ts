import type { FailedTrain } from '../../railway/incident.ts';
import type { Leg, CallRef } from '../../railway/timetable/timetable.ts';
import type { Fix } from './train.ts';

/**
 * One vehicle's work to the end of its day: the legs of the plan in force, then the trips of the duty that it resumes.
 * Each leg starts where the last ended, and no run is in two bookings.
 */
export interface Booking {
  readonly id: string;
  readonly type: string;
  /** Null for a vehicle that the timetable implies, but that no feed has shown. */
  train: string | null;
  /** Where such a vehicle is supposed to be. */
  supposed: Fix | null;
  legs: Leg[];
  resumes: string | null;
  failure: Failure | null;
}

/** Why a vehicle is withdrawn, and how far that has got. It outlasts the incident. */
export interface Failure {
  fault: FailedTrain;
  /** The plan in force takes it to a stabling. */
  planned: boolean;
  /** The vehicle that is to push it, and that one's run up to it. */
  pusher: { readonly vehicle: string; readonly approach: CallRef } | null;
  /** It is in a stabling, or is one train with its pusher, and plans know no more of it. */
  out: boolean;
}
