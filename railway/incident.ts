import type { PlaceIndex, TrackIndex } from './network.ts';
import type { Instant } from './time.ts';

export type Incident = Blockage;

/** No train may enter `tracks` from `start` until `end`. One already on them runs on, unless it is `stalled`. */
export interface Blockage {
  readonly kind: 'blockage';
  readonly id: string;
  readonly between: readonly [PlaceIndex, PlaceIndex];
  readonly tracks: readonly TrackIndex[];
  readonly start: Instant;
  /** The expected end. */
  readonly end: Instant;
  /** Vehicles that neither arrive, depart nor are stabled from `start` until `end`. */
  readonly stalled: readonly string[];
  readonly cause: string;
  readonly note?: string;
  readonly reference?: string;
}
