import type { PlaceIndex, TrackIndex } from './network.ts';
import type { Instant, Seconds } from './time.ts';
import type { Trip, TripKey } from './timetable/timetable.ts';

export type Incident =
  Blockage | FailedTrain | SlowStretch | OneAtATime | StationDwell | TrainDwell | LateStart | ClosedStation | Crowding;

interface Occurrence {
  readonly id: string;
  readonly start: Instant;
  /** The expected end. */
  readonly end: Instant;
  /** If the end is uncertain: the chance of each, or the usual spread for its kind. */
  readonly outlook?: readonly PossibleEnd[] | 'usual';
  /** The usual spread, where this railway's history has shown it. */
  readonly spread?: Spread;
  readonly cause: string;
  readonly note?: string;
  readonly reference?: string;
}

/** A log-logistic distribution of lengths. The larger its shape, the narrower it is. */
export interface Spread {
  readonly median: Seconds;
  readonly shape: number;
}

export interface PossibleEnd {
  readonly end: Instant;
  readonly probability: number;
}

interface OnStretch {
  readonly between: readonly [PlaceIndex, PlaceIndex];
  readonly tracks: readonly TrackIndex[];
}

/** No train may enter `tracks` from `start` until `end`. One already on them runs on, unless it is `stalled`. */
export interface Blockage extends Occurrence, OnStretch {
  readonly kind: 'blockage';
  /** Vehicles that neither arrive, depart nor are stabled from `start` until `end`. */
  readonly stalled: readonly string[];
}

/** A vehicle is stalled wherever it is until `end`. It closes no track but by standing on it. */
export interface FailedTrain extends Occurrence {
  readonly kind: 'failed-train';
  readonly vehicle: string;
  /** Without one, it then resumes. */
  readonly withdrawal?: Withdrawal;
}

/** A failed train goes empty to a stabling, and stays out for the rest of the plan. */
export interface Withdrawal {
  /** Under its own power, or coupled to another train that has been emptied. */
  readonly ending: 'limps' | 'pushed';
  /** Null leaves the choice to the plan. */
  readonly to: PlaceIndex | null;
  /** Each run takes at least this many times its usual least, rounded up. */
  readonly slowness: number;
  /** From when both the other train has come and the incident has ended, until the two can move. */
  readonly couplingTime: Seconds;
}

/** Meanwhile a train enters one of `lines` only when the last has left it: run off it, or gone into a stabling. */
export interface OneAtATime extends Occurrence, OnStretch {
  readonly kind: 'one-at-a-time';
  /** `tracks`, sorted into those that lead one after another through the stretch. */
  readonly lines: readonly (readonly TrackIndex[])[];
}

/** A train that arrives meanwhile and goes on with its trip does not stop. Trains may still start, end and turn there. */
export interface ClosedStation extends Occurrence {
  readonly kind: 'closed-station';
  readonly place: PlaceIndex;
}

/** As a `StationDwell`, but a stop that is due there meanwhile may not be skipped, unless the station is closed. */
export interface Crowding extends Occurrence {
  readonly kind: 'crowding';
  readonly place: PlaceIndex;
  readonly dwell: Seconds;
}

/** A train that enters one of `tracks` meanwhile needs longer over it. */
export interface SlowStretch extends Occurrence, OnStretch {
  readonly kind: 'slow-stretch';
  /** One for each of `tracks`. */
  readonly runTimes: readonly Seconds[];
}

/** A train that arrives meanwhile, at a stop on its way, stands for `dwell` or until the incident ends. */
export interface StationDwell extends Occurrence {
  readonly kind: 'station-dwell';
  readonly place: PlaceIndex;
  readonly dwell: Seconds;
}

/** The train that makes this call stands for as long as the incident lasts, however late it comes. */
export interface TrainDwell extends Occurrence {
  readonly kind: 'train-dwell';
  readonly trip: TripKey;
  readonly call: number;
}

/** A trip cannot leave its origin before `end`, whichever vehicle works it. */
export interface LateStart extends Occurrence {
  readonly kind: 'late-start';
  readonly trip: TripKey;
}

export function isDuring({ start, end }: Incident, time: Instant): boolean {
  return start <= time && time < end;
}

export function closedBy(incident: Incident): readonly TrackIndex[] {
  return incident.kind === 'blockage' ? incident.tracks : [];
}

/** The first moment, from `time` on, at which none of the incidents closes the track. */
export function whenOpen(incidents: readonly Incident[], track: TrackIndex, time: Instant): Instant {
  const closure = incidents.find((each) => time >= each.start && time < each.end && closedBy(each).includes(track));
  return closure ? whenOpen(incidents, track, closure.end) : time;
}

export function stalledBy(incident: Incident): readonly string[] {
  if (incident.kind === 'failed-train') return [incident.vehicle];
  return incident.kind === 'blockage' ? incident.stalled : [];
}

/** The tracks that it closes, slows or rations. */
export function tracksOf(incident: Incident): readonly TrackIndex[] {
  return 'tracks' in incident ? incident.tracks : [];
}

/**
 * The soonest that slow stretches let a run end, or `-Infinity` if none bears on it. No train is slower than one that
 * waited for the incident to end, so leaving later never means arriving sooner.
 */
export function slowedUntil(
  incidents: readonly Incident[],
  { track, departure }: { readonly track: TrackIndex; readonly departure: Instant },
  leastRun: Seconds,
): Instant {
  return latest(incidents, (incident) => {
    if (incident.kind !== 'slow-stretch' || !isDuring(incident, departure)) return -Infinity;
    const runTime = incident.runTimes[incident.tracks.indexOf(track)] ?? -Infinity;
    return Math.min(departure + runTime, incident.end + leastRun);
  });
}

/**
 * The soonest that long dwells let a train leave a call that it reached at `arrival`, or `-Infinity`. It `stops` as
 * timetabled, unless that is given.
 */
export function detainedUntil(
  incidents: readonly Incident[],
  trip: Trip,
  call: number,
  arrival: Instant,
  stops = trip.calls[call]!.stops,
): Instant {
  if (!stops || call === trip.calls.length - 1) return -Infinity;
  const { place } = trip.calls[call]!;
  return latest(incidents, (incident) => {
    if (incident.kind === 'train-dwell' && incident.trip === trip.key && incident.call === call) {
      return arrival + incident.end - incident.start;
    }
    const applies = 'dwell' in incident && incident.place === place && isDuring(incident, arrival);
    return applies ? Math.min(arrival + incident.dwell, incident.end) : -Infinity;
  });
}

/** The soonest that late starts let a trip leave its origin, or `-Infinity`. */
export function keptInUntil(incidents: readonly Incident[], trip: TripKey): Instant {
  return latest(incidents, (each) => (each.kind === 'late-start' && each.trip === trip ? each.end : -Infinity));
}

function latest(incidents: readonly Incident[], timeOf: (incident: Incident) => Instant): Instant {
  return incidents.reduce((time, incident) => Math.max(time, timeOf(incident)), -Infinity);
}
