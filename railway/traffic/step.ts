import type { PlaceIndex, PlatformIndex, Stopping, Track } from '../network.ts';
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

/** What begins from `start` until `end` takes `least`. */
export interface Band {
  readonly start: Seconds;
  readonly end: Seconds;
  readonly least: Seconds;
}

/**
 * One piece of a vehicle's path: its start (`running`, `standing` or `stabled`), a run, or a handover. The ways of
 * making one owed run, by other tracks and with other stops, are steps with one id. All times are seconds from now.
 */
export interface Step {
  readonly id: number;
  /** Steps with one serial can follow, and be followed by, the same steps. */
  readonly serial: number;
  readonly kind: 'running' | 'standing' | 'stabled' | 'run' | 'handover';
  readonly vehicleType: string;
  readonly from: PlaceIndex;
  readonly to: PlaceIndex;
  /** The track that it reaches `to` by. Null for opening stock and handovers. */
  readonly track: Track | null;
  /** Null also for an empty run. */
  readonly call: CallRef | null;
  readonly platform: PlatformIndex | null;
  /** The platform that it leaves by if its vehicle comes out of the stabling. */
  readonly fromPlatform: PlatformIndex | null;
  readonly carriesPassengers: boolean;
  /** The timetable has it stop at `from`, and at `to`. */
  readonly boards: boolean;
  readonly dueToStop: boolean;
  readonly stops: boolean;
  readonly stopping: Stopping;
  readonly endsTrip: boolean;
  readonly onTimetabledTrack: boolean;
  readonly atTimetabledPlatform: boolean;
  /** It takes another track or platform than it is booked to. */
  readonly rerouted: boolean;
  /** It is not booked to take the other direction's track, but does. */
  readonly singleLine: boolean;
  /** For a handover, `readyBy`. */
  readonly dueDeparture: Seconds;
  readonly dueArrival: Seconds;
  /** For what is past, the time that it happened. */
  readonly earliestDeparture: Seconds;
  readonly earliestArrival: Seconds;
  /** Before it departs, for a vehicle that comes from another trip; and after it arrives, for one that goes straight on. */
  readonly dwellBefore: Seconds;
  readonly dwellAfter: Seconds;
  /** From its arrival until its vehicle is empty. */
  readonly emptying: Seconds;
  readonly leastRun: Seconds;
  readonly longestRun: Seconds;
  /** The slow stretches that it crosses, and the long dwells that it arrives for. */
  readonly slowBands: readonly Band[] | null;
  readonly dwellBands: readonly Band[] | null;
  readonly trackExcuse: Excuse | null;
  readonly platformExcuse: Excuse | null;
  readonly fromPlatformExcuse: Excuse | null;
  /** For a handover. */
  readonly duty: string | null;
  /** It is part of a withdrawal, which leaves no choice of its way. */
  readonly fixed: boolean;
  /** What its vehicle must do afterwards: go into the stabling, or wait to be pushed there. */
  readonly afterwards: 'stabled' | 'pushed' | null;
  /** The step whose track and platform it shares, as a failed train does with the one that pushes it. */
  readonly coupledTo: number;
  /** The next run of the same trip, if that is owed. */
  onward: number;
  /** What is booked to follow it. */
  booked: number;
}

export type StepFields = Pick<Step, 'id' | 'kind' | 'vehicleType' | 'to'> & Partial<Step>;

// Each step has three events, and makes up to three uses of a resource. Both are numbered from the step's id.

export const departureOf = (step: number): number => 3 * step;
export const arrivalOf = (step: number): number => 3 * step + 1;
export const stablingOf = (step: number): number => 3 * step + 2;

export const trackUse = (step: number): number => 3 * step;
export const platformUse = (step: number): number => 3 * step + 1;
export const fromPlatformUse = (step: number): number => 3 * step + 2;

export const stepOf = (eventOrUse: number): number => (eventOrUse / 3) | 0;

export function isEmptyRun(step: Step): boolean {
  return step.kind === 'run' && step.call === null;
}

/** It is handed over where it stands. It leaves the plan at the handover's `earliestDeparture`, which is timed as a move into the stabling. */
export function staysOnPlatform(step: Step, after: Step | undefined): boolean {
  return after?.kind === 'handover' && after.earliestDeparture > -FAR && step.kind !== 'stabled' && !step.afterwards;
}

/** Going on to `after` puts its passengers off short of their trip's end. */
export function endsShort(step: Step, after: number): boolean {
  return (
    step.carriesPassengers && !step.endsTrip && step.kind !== 'stabled' && (after === NONE || after !== step.onward)
  );
}

/** Makes a step, or with no `serial` a copy of one. Spelling out every field gives all steps one shape, which the inner loops depend on for speed. */
export function makeStep(given: StepFields, serial = given.serial!): Step {
  return {
    id: given.id,
    serial,
    kind: given.kind,
    vehicleType: given.vehicleType,
    from: given.from ?? given.to,
    to: given.to,
    track: given.track ?? null,
    call: given.call ?? null,
    platform: given.platform ?? null,
    fromPlatform: given.fromPlatform ?? null,
    carriesPassengers: given.carriesPassengers ?? false,
    boards: given.boards ?? true,
    dueToStop: given.dueToStop ?? true,
    stops: given.stops ?? true,
    stopping: given.stopping ?? 3,
    endsTrip: given.endsTrip ?? true,
    onTimetabledTrack: given.onTimetabledTrack ?? false,
    atTimetabledPlatform: given.atTimetabledPlatform ?? false,
    rerouted: given.rerouted ?? false,
    singleLine: given.singleLine ?? false,
    dueDeparture: (given.dueDeparture ?? -FAR) | 0,
    dueArrival: (given.dueArrival ?? -FAR) | 0,
    earliestDeparture: (given.earliestDeparture ?? -FAR) | 0,
    earliestArrival: (given.earliestArrival ?? -FAR) | 0,
    dwellBefore: (given.dwellBefore ?? 0) | 0,
    dwellAfter: (given.dwellAfter ?? 0) | 0,
    emptying: (given.emptying ?? 0) | 0,
    leastRun: (given.leastRun ?? 0) | 0,
    longestRun: (given.longestRun ?? FAR) | 0,
    slowBands: given.slowBands ?? null,
    dwellBands: given.dwellBands ?? null,
    trackExcuse: given.trackExcuse ?? null,
    platformExcuse: given.platformExcuse ?? null,
    fromPlatformExcuse: given.fromPlatformExcuse ?? null,
    duty: given.duty ?? null,
    fixed: given.fixed ?? false,
    afterwards: given.afterwards ?? null,
    coupledTo: given.coupledTo ?? NONE,
    onward: given.onward ?? NONE,
    booked: given.booked ?? NONE,
  };
}
