import type { Plan, Policy } from '../railway/plan/plan.ts';
import type { Hedging } from '../railway/plan/scenarios.ts';
import type { Problem } from '../railway/plan/situation.ts';
import type { Stage } from './request.ts';

/** What a solver thread is asked to do. */
export interface Job {
  readonly problem: Problem;
  readonly policy: Policy;
  readonly seed: number;
  /** It may be stopped, or someone is watching, so better plans are sent as they are found. */
  readonly isFollowed: boolean;
  /** The name of the channel on which the threads of one search tell each other what they find. */
  readonly channel?: string;
  /** The memory of the search's `CheckDesk`. */
  readonly desk: SharedArrayBuffer;
  /** When to stop, in milliseconds since the epoch, or after how much work. */
  readonly limit: { readonly deadline: number } | { readonly work: number };
}

/** What it says back: any number of plans and stages, and then that it is done. */
export type Report =
  | { readonly kind: 'plan'; readonly policy: Policy; readonly plan: Plan; readonly hedging?: Hedging }
  | { readonly kind: 'stage'; readonly stage: Stage }
  | { readonly kind: 'done'; readonly bound: number | null };
