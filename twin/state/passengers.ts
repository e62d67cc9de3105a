import type { PlaceIndex } from '../../railway/network.ts';
import type { DemandSource } from '../../railway/passengers/demand.ts';
import type { Reading } from '../../railway/passengers/readings.ts';
import type { Instant } from '../../railway/time.ts';

/** How many came in through one gate, or through all of a station's. */
export interface GateCount {
  readonly place: PlaceIndex;
  readonly device: string;
  readonly from: Instant;
  readonly until: Instant;
  readonly entered: number;
}

/** How many were at a station, or on a train, as one device saw it. */
export type HeadCount = Reading & { readonly subject: string; readonly device: string };

/** Where the passengers are thought to be. Places are given by id, and trains as the feed names them. */
export interface Crowds {
  readonly at: string;
  /** What the estimate rests on, besides the counts. */
  readonly demand: DemandSource;
  readonly trains: readonly TrainLoad[];
  readonly platforms: readonly PlatformQueue[];
}

export interface TrainLoad {
  readonly train: string | null;
  readonly trip: string;
  readonly load: number;
  readonly capacity: number;
  /** Where it will first leave people behind. */
  readonly overflows: { readonly place: string; readonly time: string } | null;
}

export interface PlatformQueue {
  readonly place: string;
  readonly towards: string;
  readonly waiting: number;
  /** Assumed: as many as the largest train that calls there holds. */
  readonly room: number;
  readonly overflowsAt: string | null;
}
