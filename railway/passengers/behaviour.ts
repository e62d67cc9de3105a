import type { Seconds } from '../time.ts';

/** Each level includes those before it. With `none`, people learn of a change only when they meet it. */
export const INFORMATION = ['none', 'stations', 'trains', 'crowding'] as const;

/** How passengers choose, board and give up. */
export interface Behaviour {
  readonly information: (typeof INFORMATION)[number];
  /** In generalised time, a second of waiting counts as this many of riding. */
  readonly waitWeight: number;
  /** And each change of train counts as this much. */
  readonly changePenalty: Seconds;
  /** At least 1. */
  readonly leastChange: Seconds;
  /** Whoever expects to arrive later than this gives up, and is charged this much. */
  readonly patience: Seconds;
  /** Passengers a second, for a whole train. Null fills an empty train in `FILLING_TIME`. */
  readonly boardingRate: number | null;
  /** The most that boarding lengthens a dwell by, before the doors close. */
  readonly longestOverrun: Seconds;
  /** A train is announced as crowded from this share of its capacity. */
  readonly crowdedAt: number;
}

const FILLING_TIME: Seconds = 75;

export const USUAL_BEHAVIOUR: Behaviour = {
  information: 'trains',
  waitWeight: 2,
  changePenalty: 600,
  leastChange: 60,
  patience: 3600,
  boardingRate: null,
  longestOverrun: 60,
  crowdedAt: 0.8,
};

export function boardingRateOf({ boardingRate }: Behaviour, capacity: number): number {
  return boardingRate ?? capacity / FILLING_TIME;
}
