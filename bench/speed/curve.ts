import type { Seconds } from '../../railway/time.ts';

/** Each better score that a search found, and when. */
export type Curve = readonly (readonly [seconds: Seconds, score: number])[];

/** Scores are reported to this much. */
const ROUNDING = 1e-3;

/** Infinite if it never got there. */
export function timeToReach(curve: Curve, score: number): Seconds {
  return curve.find(([, found]) => found <= score + ROUNDING)?.[0] ?? Infinity;
}

/** How far a score is above the best, as a share of that. */
export function gapOf(score: number, best: number): number {
  return score - best <= ROUNDING ? 0 : (score - best) / best;
}
