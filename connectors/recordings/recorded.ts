import type { RawInput } from '../../railway/events.ts';
import type { Instant } from '../../railway/time.ts';

/** One item of a recording. */
export interface Recorded extends RawInput {
  /** What it claims, for putting files in order; null if it cannot be read. */
  readonly time: Instant | null;
}

export type Recording = AsyncIterable<Recorded>;
