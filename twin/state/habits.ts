import type { Instant, Seconds } from '../../railway/time.ts';

/** A leg runs from the arrival at one stop to the arrival at the next. */
export type Sample = readonly [lateAtStart: Seconds, took: Seconds, timetabled: Seconds, ended?: Instant];

/** The latest times of each leg, by the ids of its two stations. */
export type Habits = Map<string, Sample[]>;
