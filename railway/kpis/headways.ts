import type { Instant, Seconds } from '../time.ts';

/** A longer gap is a break in the service, or in the recording, and nobody waits through it. */
export const LONGEST_HEADWAY: Seconds = 3 * 3600;

/** The gaps between successive trains at one stop, summed. */
export interface Headways {
  readonly last: Instant | null;
  readonly count: number;
  readonly sum: Seconds;
  readonly sumOfSquares: number;
}

export const NO_HEADWAYS: Headways = { last: null, count: 0, sum: 0, sumOfSquares: 0 };

/** Adds the times of more trains, in any order. */
export function withTrains(headways: Headways, times: readonly Instant[]): Headways {
  let { last, count, sum, sumOfSquares } = headways;
  for (const time of times.toSorted((a, b) => a - b)) {
    const gap = last === null ? Infinity : time - last;
    if (gap < 0) continue;
    last = time;
    if (gap > LONGEST_HEADWAY) continue;
    count += 1;
    sum += gap;
    sumOfSquares += gap * gap;
  }
  return { last, count, sum, sumOfSquares };
}

/** How much longer than timetabled a passenger who comes at random waits. It can be negative. */
export function excessWait(actual: Headways, timetabled: Headways): Seconds | null {
  return actual.sum > 0 && timetabled.sum > 0 ? meanWait(actual) - meanWait(timetabled) : null;
}

function meanWait({ sum, sumOfSquares }: Headways): Seconds {
  return sumOfSquares / (2 * sum);
}
