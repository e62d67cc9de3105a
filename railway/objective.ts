import type { Seconds } from './time.ts';

/**
 * What a plan is charged for: counts, minutes or the values of stops. An empty trip counts only towards `changes`,
 * `reroutes` and the terms after them.
 */
export interface Terms {
  /** Minutes late, summed over every arrival at a timetabled stop, made or skipped. */
  readonly delay: number;
  /** Minutes late, summed over every departure from a timetabled stop, made or skipped. */
  readonly departureDelay: number;
  /** Minutes early, summed over those arrivals and departures. */
  readonly earliness: number;
  /** Minutes late, summed over every arrival at a trip's last call. */
  readonly destinationDelay: number;
  /** Minutes late, summed over every arrival at which a vehicle leaves a trip short of its last call. */
  readonly curtailedDelay: number;
  /** Minutes beyond the delay limit, summed over the arrivals that `delay` counts. */
  readonly overLimit: number;
  /** Minutes late at those of them that are due from the recovery deadline on, and 60 for each such stop that is cancelled. */
  readonly afterDeadline: number;
  /** Runs still owed that no vehicle serves. */
  readonly cancelledRuns: number;
  /** Those of them that lead to a turning place or to a trip's last call: one for each stretch between two such. */
  readonly cancelledSegments: number;
  /** The value of the timetabled stops that a train runs through. */
  readonly skippedStops: number;
  /** The value of the timetabled stops that are skipped or cancelled, after `lostStopFactors`. */
  readonly lostStops: number;
  /** Stops at calls that the timetable passes. */
  readonly addedStops: number;
  /** Minutes by which each interval between departures differs from the one before, more or less than is timetabled. */
  readonly headwayDeviation: number;
  /** Minutes by which intervals between arrivals exceed their standard. */
  readonly headwayExcess: number;
  /** Times that a vehicle leaves a trip short of its last call, so that its passengers must get off. */
  readonly shortTurns: number;
  /** Times that the next run that a vehicle serves, or the duty that it resumes, is not the one booked to follow. */
  readonly changes: number;
  /** Runs that serve a trip on another track, or into another platform, than they are booked to. */
  readonly reroutes: number;
  /** Runs that serve no trip. */
  readonly emptyRuns: number;
  /** Reserves that are given a run or another duty. */
  readonly reservesUsed: number;
  /** Minutes by which vehicles reach the duties that they resume after `readyBy`. */
  readonly lateAtEnd: number;
  /** Duties that no vehicle resumes. */
  readonly misplacedVehicles: number;
  /** For each pin, the runs that break it. With `reorder` switched off, also the runs that go out of turn. */
  readonly brokenPins: number;
  /** Minutes by which passengers reach their destinations later than on a normal day. Giving up is charged too. */
  readonly passengerDelay: number;
  /** The same in generalised time, which weighs waiting and changing. */
  readonly generalisedDelay: number;
  /** Times that a passenger is left behind by a train, more than on a normal day. */
  readonly leftBehind: number;
}

/** The price of one unit of each term. The objective is the weighted sum. */
export type Weights = Terms;

/** How terms are counted. */
export interface Counting {
  /** Less lateness than this at a stop is not counted in `delay` or `departureDelay`; this much is counted whole. */
  readonly delayThreshold: Seconds;
  /** Likewise for `destinationDelay` and `curtailedDelay`. */
  readonly destinationThreshold: Seconds;
  /** A trip's lost stops are put in rising order of value and multiplied by these, and any more by 1. */
  readonly lostStopFactors: readonly number[];
}

export interface Objective extends Counting {
  readonly weights: Weights;
}

export const PLAIN_COUNTING: Counting = { delayThreshold: 0, destinationThreshold: 0, lostStopFactors: [] };

/** In minutes of delay at one stop. */
const PUNCTUALITY: Weights = {
  delay: 1,
  departureDelay: 0,
  earliness: 0,
  destinationDelay: 0,
  curtailedDelay: 0,
  overLimit: 20,
  afterDeadline: 20,
  cancelledRuns: 20,
  cancelledSegments: 0,
  skippedStops: 15,
  lostStops: 0,
  addedStops: 1,
  headwayDeviation: 0,
  headwayExcess: 0,
  // A trainload put off to wait for the next train, against the few who alight late at any one stop.
  shortTurns: 40,
  changes: 10,
  reroutes: 1,
  emptyRuns: 3,
  reservesUsed: 30,
  // Lateness left at the end spoils a whole further trip, and a missing vehicle a round trip.
  lateAtEnd: 30,
  misplacedVehicles: 1500,
  brokenPins: 1e6,
  passengerDelay: 0,
  generalisedDelay: 0,
  leftBehind: 0,
};

/** In passenger minutes. What happens to trains is charged only for the work and the later trouble that it makes. */
const PASSENGERS: Weights = {
  ...PUNCTUALITY,
  delay: 0.5,
  overLimit: 200,
  afterDeadline: 200,
  cancelledRuns: 10,
  shortTurns: 50,
  changes: 100,
  reroutes: 5,
  emptyRuns: 10,
  reservesUsed: 100,
  lateAtEnd: 60,
  misplacedVehicles: 30_000,
  brokenPins: 1e8,
  passengerDelay: 1,
  leftBehind: 1,
};

export function countsPassengers({ passengerDelay, generalisedDelay, leftBehind }: Weights): boolean {
  return passengerDelay + generalisedDelay + leftBehind > 0;
}

/** What a plan costs the operator is its `punctuality` score. */
export function operatorWeights({ brokenPins }: Weights): Weights {
  return { ...PUNCTUALITY, brokenPins };
}

export const TERMS = Object.keys(PUNCTUALITY) as (keyof Terms)[];

/** Only the given terms are charged, and broken pins. */
export function onlyWeights(given: Partial<Weights>): Weights {
  const none = Object.fromEntries(TERMS.map((term) => [term, 0])) as Record<keyof Terms, number>;
  return { ...none, brokenPins: PUNCTUALITY.brokenPins, ...given };
}

function plain(weights: Weights): Objective {
  return { ...PLAIN_COUNTING, weights };
}

/** The competition demands that stock balances, so no saving may pay for a misplaced vehicle. */
function ras2022(headwayExcess: number): Objective {
  const weights = { lostStops: 1, destinationDelay: 125, curtailedDelay: 125, headwayExcess, misplacedVehicles: 1e7 };
  const counting = { delayThreshold: 0, destinationThreshold: 180, lostStopFactors: [35, 15] };
  return { ...counting, weights: onlyWeights({ ...weights, brokenPins: 1e8 }) };
}

/** Where an objective counts only runs, plans that keep as many would otherwise be full of needless moves. */
const TIE_BREAKS = { delay: 0.005, shortTurns: 0.5, changes: 0.1, reroutes: 0.01, emptyRuns: 0.1 };

export const OBJECTIVES = {
  passengers: plain(PASSENGERS),
  punctuality: plain(PUNCTUALITY),
  regularity: plain({ ...PUNCTUALITY, delay: 0.1, cancelledRuns: 5, headwayDeviation: 0.5, headwayExcess: 2 }),
  service: plain({ ...PUNCTUALITY, delay: 0.05, shortTurns: 10, changes: 1, skippedStops: 20, emptyRuns: 1 }),
  // Each study's own objective, with the limits that it makes rules charged as costs. Its page gives the source.
  'vienna-u6': plain(
    onlyWeights({
      cancelledRuns: 1,
      skippedStops: 2,
      ...TIE_BREAKS,
      overLimit: 1,
      afterDeadline: 1,
      lateAtEnd: 5,
      misplacedVehicles: 100,
    }),
  ),
  'beijing-line-7': plain(
    onlyWeights({
      delay: 60 / 7920,
      departureDelay: 60 / 7920,
      earliness: 60 / 7920,
      headwayDeviation: 60 / 3884,
      cancelledSegments: 1 / 5.99,
      skippedStops: 1,
      lateAtEnd: 0.25,
      misplacedVehicles: 10,
    }),
  ),
  'dutch-network': plain(
    onlyWeights({
      delay: 1,
      departureDelay: 1,
      cancelledRuns: 100,
      skippedStops: 50,
      overLimit: 100,
      afterDeadline: 100,
      lateAtEnd: 100,
      misplacedVehicles: 5000,
    }),
  ),
  ras2022: ras2022(150),
  'ras2022-no-frequency': ras2022(0),
} satisfies Record<string, Objective>;

export type ObjectiveName = keyof typeof OBJECTIVES;

/** The others are studies' own, which know nothing of a control room's limits. */
export const GENERAL_OBJECTIVES: readonly ObjectiveName[] = ['passengers', 'punctuality', 'regularity', 'service'];
