/** One timetabled arrival at a stop, and what became of it. A later record of the same call replaces an earlier one. */
export interface CallRecord {
  readonly serviceDate: string;
  readonly trip: string;
  readonly startTime: string;
  /** Its position among the trip's calls. */
  readonly call: number;
  readonly line: string;
  readonly station: string;
  readonly stationName: string;
  /** The place before it, which stands for the direction. */
  readonly from: string;
  readonly destination: boolean;
  /** The sections since the stop before, and their length. */
  readonly runs: number;
  readonly metres: number;
  readonly timetabled: string;
  /** By the plan in force, and that plan's request. */
  readonly planned: string | null;
  readonly plan: string | null;
  readonly actual: string | null;
  /** An `estimated` time lies between two reports. `unobserved` is said when a call is due, and replaces nothing. */
  readonly status: 'reported' | 'estimated' | 'skipped' | 'cancelled' | 'unobserved';
}

export interface CallsRecorded {
  readonly calls: readonly CallRecord[];
}
