import type { PlatformIndex } from './network.ts';
import type { Instant } from './time.ts';
import type { CallRef } from './timetable/timetable.ts';

/** A decision that a controller has taken, or ruled out, for one run or for several. */
export type Pin = Pinned & Decision;

interface Pinned {
  readonly id: string;
  /** False forbids the decision. */
  readonly must: boolean;
  /** Each named by the call that it leads to. One that is not owed is neither kept nor broken. */
  readonly runs: readonly CallRef[];
  /** A cancelled run does not break it. That is always so of a ban, and of a pin on every train in a period. */
  readonly ifRun: boolean;
}

/** What is true of a run that some vehicle serves. */
export type Decision =
  /** Always. */
  | { readonly decision: 'run' }
  /** It stops at its call. */
  | { readonly decision: 'stop' }
  /** Its vehicle leaves the trip at that call, short of the last. */
  | { readonly decision: 'turn' }
  /** It goes against its track's normal direction. */
  | { readonly decision: 'single-line' }
  | { readonly decision: 'platform'; readonly platform: PlatformIndex }
  | { readonly decision: 'vehicle'; readonly vehicle: string }
  /** It sets off no sooner than `until`. */
  | { readonly decision: 'hold'; readonly until: Instant }
  /** It sets off no later than the run `of` does, or that one is cancelled. */
  | { readonly decision: 'ahead'; readonly of: CallRef };
