import { excessWait } from './headways.ts';
import type { Tally } from './tally.ts';

const PUNCTUALITY_STANDARD = 'under 3 minutes late, at each recorded stop; cancelled runs are counted apart';

/** How the service ran. A figure is null until there is something to measure it by. */
export interface ServiceKpis {
  /** The arrivals at stops that were observed. */
  readonly arrivals: number;
  /** From 0 to 1. */
  readonly punctuality: number | null;
  readonly punctualityStandard: string;
  /** The share of arrivals under one minute late. */
  readonly onTime: number | null;
  /** The mean over stops and directions, each weighted by its number of headways. */
  readonly excessWaitMinutes: number | null;
  /** A run crosses one section. */
  readonly cancelledRuns: number;
  /** Summed over the arrivals. An early one makes up for nothing. */
  readonly delayMinutes: number;
}

export function kpisOf(tally: Tally): ServiceKpis {
  const { arrivals, cancelledRuns } = tally;
  return {
    arrivals,
    punctuality: ratio(tally.punctual, arrivals),
    punctualityStandard: PUNCTUALITY_STANDARD,
    onTime: ratio(tally.onTime, arrivals),
    excessWaitMinutes: excessWaitMinutes(tally),
    cancelledRuns,
    delayMinutes: Math.round(tally.delay / 6) / 10,
  };
}

function excessWaitMinutes({ stops }: Tally): number | null {
  let [minutes, headways] = [0, 0];
  for (const { actual, timetabled } of stops) {
    const excess = excessWait(actual, timetabled);
    if (excess === null) continue;
    minutes += (excess / 60) * actual.count;
    headways += actual.count;
  }
  return ratio(minutes, headways);
}

function ratio(part: number, whole: number): number | null {
  // Adding zero turns a rounded -0, which JSON cannot carry, into 0.
  return whole === 0 ? null : Math.round((part / whole) * 1000) / 1000 + 0;
}
