import { formatDuration, type Instant, type Seconds } from '../../railway/time.ts';

/** How many of the reports that follow one have a say on its time. */
export const WITNESSES = 8;
/** Reports reach a recording this much out of order without anything being wrong. */
const DISORDER: Seconds = 5 * 60;
const LEAST_CONTRADICTIONS = 3;
const LONE: Seconds = 24 * 3600;

/** How far a report may move the clock, or why its time cannot be believed. */
export type Verdict = { readonly reaches: Instant } | { readonly doubt: string };

/**
 * Tells a wrong time from a real gap in a recording: after a real gap, the reports that follow are on its far side too.
 */
export function judgeTime(time: Instant, clock: Instant | null, following: readonly Instant[]): Verdict {
  if (clock !== null && time <= clock) return { reaches: clock };
  // A late report says nothing about what the time is now.
  const witnesses = following.filter((other) => clock === null || other >= clock - DISORDER).sort((a, b) => a - b);
  const median = witnesses[witnesses.length >> 1] ?? time;

  const contradictions = witnesses.filter((other) => other < time - DISORDER).length;
  if (contradictions >= LEAST_CONTRADICTIONS && median < time - DISORDER) {
    return { doubt: `it is ${formatDuration(time - median)} ahead of the reports that follow it` };
  }
  if (isLone(time, clock, witnesses)) return { doubt: 'no other report is within a day of it' };
  return { reaches: Math.min(time, median) };
}

function isLone(time: Instant, clock: Instant | null, witnesses: readonly Instant[]): boolean {
  const isFar = (other: Instant): boolean => Math.abs(other - time) > LONE;
  // Of two reports that disagree at the very start, there is no telling which is wrong.
  return witnesses.every(isFar) && (clock === null ? witnesses.length >= 2 : isFar(clock));
}
