import type { Plan, Policy } from '../railway/plan/plan.ts';
import type { Hedging } from '../railway/plan/scenarios.ts';
import type { Seconds } from '../railway/time.ts';

/** By the clock, or by work (moves tried and solver nodes), which gives one result for one seed. */
export type Limit = { readonly seconds: Seconds } | { readonly work: number };

export interface SearchOptions {
  readonly policy: Policy;
  readonly limit: Limit;
  readonly seed?: number;
  /** How many searches run side by side, each in its own thread. */
  readonly threads?: number;
  /** Ends the search early; the best plan so far stands. */
  readonly signal?: AbortSignal;
  /** Hears of each checked plan that beats the last. */
  readonly onImproved?: (objective: number, seconds: number) => void;
  /** Hears of each stage as it ends. */
  readonly onStage?: (stage: Stage) => void;
}

/** A stretch of solving or checking, in milliseconds since the epoch. */
export interface Stage {
  readonly name: `solve ${Policy}` | 'check';
  readonly policy: Policy;
  readonly thread: number;
  readonly from: number;
  readonly until: number;
}

export interface Outcome {
  /** The best plan that passed the checker. */
  readonly plan: Plan;
  /** The checked `hold` plan, which gains are measured against. */
  readonly hold: Plan;
  /** The checked `contingency` plan and how soon it came, unless the policy is `hold`. */
  readonly playbook?: { readonly plan: Plan; readonly seconds: Seconds };
  /**
   * No plan scores lower, whatever its links, tracks, platforms, stops, stabling, orders and holds, so long as it keeps
   * the search's own habits. A vehicle runs empty only between steps that do not meet, and then by the router's way. It
   * stops where it leaves a trip, comes out of a stabling by its usual platform, goes into one only if there is room, and
   * is left on a platform only if so booked. No run takes longer than the run extension allows. Null unless the problem
   * is small or order is all there is to choose, and null if trains may run early, passengers count or an end is uncertain.
   */
  readonly bound: number | null;
  /** If the plan was chosen over scenarios. */
  readonly hedging?: Hedging;
  readonly firstPlanSeconds: number;
  readonly seconds: number;
  /** What went wrong on the way, such as a thread that died. */
  readonly warnings: readonly string[];
}
