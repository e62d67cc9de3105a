import type { Blockage, Incident } from '../../railway/incident.ts';
import type { IncidentReport } from '../../railway/incident-report.ts';
import type { Amendment, Site } from '../../railway/incident-summary.ts';
import type { TrackIndex, PlaceIndex } from '../../railway/network.ts';
import type { Signature } from '../../railway/room/picture.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import type { IncidentLife } from '../life-cycles.ts';

/** An incident, and the story of how the twin came to know of it. */
export interface IncidentRecord<Fault extends Incident = Incident> {
  life: IncidentLife;
  fault: Fault;
  /** Where it was thought to be before each widening. */
  readonly earlierExtents: Extent[];
  /** What an operator said of it. Null if it was only detected. */
  report: IncidentReport | null;
  /** The trains at the front of its queues, whose standing still shows that it lasts. */
  heads: Head[];
  evidence: Evidence[];
  /** Of a detected blockage: the run that its first train was to make, and where that stood, if the feed could tell. */
  first?: { readonly run: CallRef; readonly stood: 'at' | 'between' | null };
  /** A train that runs over its tracks after this shows that it has cleared. */
  watchedFrom: Instant;
  /** How many trains were late anyway. */
  readonly lateBefore: number;
  detectedAt: Instant;
  confirmedAt: Instant | null;
  clearedAt: Instant | null;
  closedAt: Instant | null;
  /** Whether it closed with the trains back on time. Null if no feed could tell. */
  regained: boolean | null;
  amendments: Amendment[];
  /** Fixed when it closes, since the railway may change afterwards; and for a failed train, which moves on, at once. */
  site?: Site;
  acknowledged?: Signature;
  /** From the costs and the learned durations. */
  excluded?: boolean;
  mergedInto?: { readonly id: string; readonly confirmedAt: Instant } | null;
}

export type BlockageRecord = IncidentRecord<Blockage>;

export interface Head {
  train: string;
  /** Its `movedAt` when it was found stuck. */
  readonly movedAt: Instant;
  /** The blocked track that it is stuck on; null if it stands short of the blockage. */
  readonly inside: TrackIndex | null;
}

export interface Evidence {
  readonly train: string | null;
  /** An older snapshot has neither. */
  readonly station?: string;
  readonly time?: Instant;
  readonly text: string;
}

export type Extent = Pick<Blockage, 'between' | 'tracks'>;

/** Something odd that one train did, and got over. It stands until a train goes through there as usual. */
export interface Sign {
  /** A long stay at `place` before `run`, a slow `run` from there, or no word of the stop there. */
  readonly kind: 'stay' | 'run' | 'pass';
  readonly train: string;
  readonly run: CallRef;
  readonly place: PlaceIndex;
  readonly track: TrackIndex;
  /** When it ended. */
  readonly time: Instant;
  readonly took: Seconds;
  /** Against the usual time. A train that does not stop gains. */
  readonly lost: Seconds;
  /** The call of its trip that the train ahead had just reached, when a stay ended. */
  readonly releasedBy: number | null;
}

/** By what and where. */
export type Signs = Map<string, Sign[]>;
