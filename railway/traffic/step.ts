import type { PlaceIndex, PlatformIndex, Track } from '../network.ts';
import type { Seconds } from '../time.ts';
import type { CallRef } from '../timetable/timetable.ts';

export const NONE = -1;

/** Stands for a moment long before or after the window, and keeps sums within 32 bits. */
export const FAR = 100_000_000;

/** The exceptions that one call has on one resource. */
export interface Excuse {
  readonly gaps: Map<Excuse, Seconds | null>;
  /** Some other call may overlap this one. */
  overlaps: boolean;
}

/**
 * One piece of a vehicle's path: its start (`running`, `standing` or `stabled`), a run still owed, or a handover.
 * All times are seconds from now.
 */
export interface Step {
  readonly id: number;
  readonly kind: 'running' | 'standing' | 'stabled' | 'run' | 'handover';
  readonly vehicleType: string;
  readonly from: PlaceIndex;
  readonly to: PlaceIndex;
  /** The track that it reaches `to` by, and the call that it makes there. Null for opening stock and handovers. */
  readonly track: Track | null;
  readonly call: CallRef | null;
  readonly platform: PlatformIndex | null;
  /** The platform that it leaves by if its vehicle comes out of the stabling. */
  readonly fromPlatform: PlatformIndex | null;
  /** Passengers can get on at `from`, and off at `to`. */
  readonly boards: boolean;
  readonly stops: boolean;
  readonly endsTrip: boolean;
  /** For a handover, `readyBy`. */
  readonly dueDeparture: Seconds;
  readonly dueArrival: Seconds;
  /** For what is past, the time that it happened. */
  readonly earliestDeparture: Seconds;
  readonly earliestArrival: Seconds;
  /** Before it departs. */
  readonly leastDwell: Seconds;
  readonly leastRun: Seconds;
  readonly longestRun: Seconds;
  /** The cost of each second that it arrives late. */
  readonly delayPrice: number;
  readonly trackExcuse: Excuse | null;
  readonly platformExcuse: Excuse | null;
  readonly fromPlatformExcuse: Excuse | null;
  /** For a handover. */
  readonly duty: string | null;
  /** The next run of the same trip, if that is owed. */
  onward: number;
  /** What is booked to follow it. */
  booked: number;
}

// Each step has three events, and makes up to three uses of a resource. Both are numbered from the step's id.

export const departureOf = (step: number): number => 3 * step;
export const arrivalOf = (step: number): number => 3 * step + 1;
export const stablingOf = (step: number): number => 3 * step + 2;

export const trackUse = (step: number): number => 3 * step;
export const platformUse = (step: number): number => 3 * step + 1;
export const fromPlatformUse = (step: number): number => 3 * step + 2;

export const stepOf = (eventOrUse: number): number => (eventOrUse / 3) | 0;

/** Makes a step. Spelling out every field gives all steps one shape, which the inner loops depend on for speed. */
export function makeStep(given: Pick<Step, 'id' | 'kind' | 'vehicleType' | 'to'> & Partial<Step>): Step {
  return {
    id: given.id,
    kind: given.kind,
    vehicleType: given.vehicleType,
    from: given.from ?? given.to,
    to: given.to,
    track: given.track ?? null,
    call: given.call ?? null,
    platform: given.platform ?? null,
    fromPlatform: given.fromPlatform ?? null,
    boards: given.boards ?? true,
    stops: given.stops ?? true,
    endsTrip: given.endsTrip ?? true,
    dueDeparture: (given.dueDeparture ?? -FAR) | 0,
    dueArrival: (given.dueArrival ?? -FAR) | 0,
    earliestDeparture: (given.earliestDeparture ?? -FAR) | 0,
    earliestArrival: (given.earliestArrival ?? -FAR) | 0,
    leastDwell: (given.leastDwell ?? 0) | 0,
    leastRun: (given.leastRun ?? 0) | 0,
    longestRun: (given.longestRun ?? FAR) | 0,
    delayPrice: given.delayPrice ?? 0,
    trackExcuse: given.trackExcuse ?? null,
    platformExcuse: given.platformExcuse ?? null,
    fromPlatformExcuse: given.fromPlatformExcuse ?? null,
    duty: given.duty ?? null,
    onward: NONE,
    booked: NONE,
  };
}
