import type { Spreads } from '../../railway/incident-outlook.ts';
import { EMPTY_TALLY, type RunOutcome, type Tally } from '../../railway/kpis/tally.ts';
import type { TrackIndex } from '../../railway/network.ts';
import type { Instant } from '../../railway/time.ts';
import type { Leg, TripKey } from '../../railway/timetable/timetable.ts';
import type { Control } from './control.ts';
import type { Feed } from './feed.ts';
import type { Habits } from './habits.ts';
import type { Signs, IncidentRecord } from './incidents.ts';
import type { Crowds, GateCount, HeadCount } from './passengers.ts';
import type { Planning, Timing } from './planning.ts';
import type { Booking } from './roster.ts';
import type { Train, Passage } from './train.ts';

/** All that the twin knows. It is JSON but for the maps at this level, and holds nothing of offsets or the wall clock. */
export interface TwinState {
  /** The time of the latest tick. */
  now: Instant;
  readonly feeds: Map<string, Feed>;
  /** By the feed's name for each. */
  readonly trains: Map<string, Train>;
  readonly passages: Map<TrackIndex, Passage>;
  /** By vehicle id. */
  readonly roster: Map<string, Booking>;
  /** The reserves that plans have drawn on, each with the end of that service day. Until then no other is supposed. */
  readonly drawnOn: Map<string, Instant>;
  /** Runs still ahead that the plan in force gives to no vehicle. */
  cancelled: Leg[];
  /** Recent trips that are accounted for, each with the time that it was due to end. */
  readonly worked: Map<TripKey, Instant>;
  /** The runs of the plan in force, by `runKey`. */
  timings: Map<string, Timing>;
  readonly planning: Planning;
  readonly control: Control;
  /** Those that are suspected, confirmed or clearing. */
  incidents: IncidentRecord[];
  /** The latest to be closed. */
  closed: IncidentRecord[];
  /** What became of recent runs, by `runKey`. Older ones are in the tally. */
  readonly outcomes: Map<string, RunOutcome>;
  tally: Tally;
  readonly counts: Counts;
  /** Recent passenger counts, by what they count and when. */
  readonly gateCounts: Map<string, GateCount>;
  readonly headCounts: Map<string, HeadCount>;
  /** The latest estimate. */
  crowds: Crowds | null;
  /** How long incidents last here, as far as history has shown. */
  spreads: Spreads;
  readonly habits: Habits;
  readonly signs: Signs;
}

interface Counts {
  /** Incidents that were suspected. It numbers them. */
  suspicions: number;
  lateReports: number;
  unmatchedReports: number;
  platformChanges: number;
}

export function emptyState(): TwinState {
  return {
    now: 0,
    feeds: new Map(),
    trains: new Map(),
    passages: new Map(),
    roster: new Map(),
    drawnOn: new Map(),
    cancelled: [],
    worked: new Map(),
    timings: new Map(),
    planning: {
      news: false,
      strayed: false,
      requests: 0,
      askedAt: 0,
      failures: 0,
      adopted: 0,
      pending: null,
      proposal: null,
      inForce: null,
      dropped: null,
    },
    control: { taken: [], count: 0, pins: [], changes: 0 },
    incidents: [],
    closed: [],
    outcomes: new Map(),
    tally: EMPTY_TALLY,
    counts: { suspicions: 0, lateReports: 0, unmatchedReports: 0, platformChanges: 0 },
    gateCounts: new Map(),
    headCounts: new Map(),
    crowds: null,
    spreads: {},
    habits: new Map(),
    signs: new Map(),
  };
}
