/** What a plan is charged for. Each term is a count or a number of minutes. */
export interface Terms {
  /** Minutes late, summed over every arrival at a stop. */
  readonly delay: number;
  /** Minutes late, summed over every arrival at a trip's last call. */
  readonly destinationDelay: number;
  /** Runs still owed that no vehicle serves. */
  readonly cancelledRuns: number;
  /** Times that a vehicle leaves a trip short of its last call, so that its passengers must get off. */
  readonly shortTurns: number;
  /** Times that a vehicle's next run, or the duty that it resumes, is not the one booked to follow: each is a call. */
  readonly changes: number;
  /** Minutes by which vehicles reach the duties that they resume after `readyBy`. */
  readonly lateAtEnd: number;
  /** Duties that no vehicle resumes. */
  readonly misplacedVehicles: number;
}

/** The price of one unit of each term. The objective is the weighted sum, in minutes of delay at one stop. */
export type Weights = Terms;

export const OBJECTIVES = {
  punctuality: {
    delay: 1,
    destinationDelay: 0,
    cancelledRuns: 20,
    // A trainload put off to wait for the next train, against the few who alight late at any one stop.
    shortTurns: 40,
    changes: 10,
    // Lateness left at the end spoils a whole further trip, and a missing vehicle a round trip.
    lateAtEnd: 30,
    misplacedVehicles: 1500,
  },
} as const satisfies Record<string, Weights>;

export type ObjectiveName = keyof typeof OBJECTIVES;
