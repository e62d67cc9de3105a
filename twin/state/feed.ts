import type { PlaceIndex } from '../../railway/network.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { FeedLife } from '../life-cycles.ts';

export type ReportKind = 'arrival' | 'departure' | 'position';

/** One source of train reports. */
export interface Feed {
  readonly source: string;
  life: FeedLife;
  /** What a train failed to do before this is no evidence. */
  liveSince: Instant;
  /** When it was first heard, or came back from being down. */
  upSince: Instant;
  heardAt: Instant;
  movedAt: Instant;
  /** A moving average of the time from one batch of reports to the next. */
  usualGap: Seconds;
  /** And from one position of a train to its next, once there have been two. */
  positionGap?: Seconds;
  /** Of its recent arrivals and departures: how many, and how many came with the one before them missing. */
  reports: number;
  gaps: number;
  /** Of its recent reports of any kind: how many, and how many fitted no trip. */
  heard: number;
  unmatched: number;
  /** The kinds of report that it has been known to send. */
  readonly sends: Record<ReportKind, boolean>;
  /** Those at which it has reported an arrival or a departure. Some feeds cover only the main stations. */
  readonly places: PlaceIndex[];
}
