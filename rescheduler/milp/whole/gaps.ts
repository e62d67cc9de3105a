import type { Seconds } from '../../../railway/time.ts';
import { type Programme, scaled, type Sum, sumOf } from '../programme.ts';
import type { Moment } from './course-model.ts';

export type Gap = readonly [from: Moment, to: Moment, least: Seconds];

export const NOW: Moment = { time: [], soonest: 0, latest: 0, isPast: true };

export function canKeep(gaps: readonly Gap[]): boolean {
  return gaps.every(([from, to, least]) => from.soonest + least <= to.latest);
}

/** A binary that can be 1 only if all the gaps are kept. Nothing if they cannot be. */
export function keeping(programme: Programme, gaps: readonly Gap[]): Sum {
  if (!canKeep(gaps)) return [];
  const kept = sumOf([programme.binary(false)]);
  for (const [from, to, least] of gaps) {
    const shortfall = from.latest + least - to.soonest;
    if (shortfall > 0) programme.atLeast(to.time, [...from.time, ...scaled(kept, shortfall)], least - shortfall);
  }
  return kept;
}
