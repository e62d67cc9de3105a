import type { Railway } from '../railway.ts';
import type { Instant, Seconds } from '../time.ts';
import type { TripKey } from '../timetable/timetable.ts';
import { type Behaviour, USUAL_BEHAVIOUR } from './behaviour.ts';
import { type Demand, demandDuring } from './demand.ts';
import type { Reading } from './readings.ts';
import type { Offer } from './service.ts';
import { capacitiesOf, dailyDemand } from './synthetic.ts';

/** Those who set out this long ago may still be aboard. */
export const LOOK_BACK: Seconds = 3600;
/** Trains are on offer for this long afterwards, so that the last to set out can arrive. */
const LOOK_AHEAD: Seconds = 2 * 3600;

/** A plan's last trips run on past its window, and cancelling them must not look free. */
export const PAST_WINDOW: Seconds = 2700;

/** What a situation knows of passengers. */
export interface Riders {
  /** From `LOOK_BACK` before the present to `PAST_WINDOW` after the window. */
  readonly demand: Demand;
  readonly behaviour: Behaviour;
  /** The trips that have not run to time in that past, which is why queues and loads are not the usual ones. */
  readonly past: readonly PastRunning[];
  readonly readings: readonly Reading[];
}

export interface PastRunning {
  readonly trip: TripKey;
  /** The lateness of each run from the first; null for one that was not made. */
  readonly late: readonly (Seconds | null)[];
}

/** On a railway that has run to time. */
export function ridersAt(railway: Railway, now: Instant, until: Instant, behaviour = USUAL_BEHAVIOUR): Riders {
  const demand = demandDuring(dailyDemand(railway, now), railway.timeZone, now - LOOK_BACK, until);
  return { demand, behaviour, past: [], readings: [] };
}

/** The trips that those who set out in a period might take. */
export function offerDuring(railway: Railway, from: Instant, until: Instant): Offer {
  const trips = railway.timetable
    .daysDuring(from, until + LOOK_AHEAD)
    .flatMap((day) => day.trips)
    .filter(({ empty, calls }) => !empty && calls.at(-1)!.arrival >= from && calls[0]!.departure < until + LOOK_AHEAD);
  return { network: railway.network, trips, capacities: capacitiesOf(railway) };
}
