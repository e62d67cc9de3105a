import { sum } from '../collections.ts';
import type { Terms } from '../objective.ts';
import { isLastCall, originOf, type Move, type Stay } from '../plan/journeys.ts';
import type { PlanSettings } from '../plan/settings.ts';
import type { Seconds } from '../time.ts';
import type { Call } from '../timetable/timetable.ts';

/** Or cancelling would be the cheap way to meet a deadline. */
const CANCELLED_STOP: Seconds = 3600;

type DelayTerms = Pick<
  Terms,
  'delay' | 'departureDelay' | 'earliness' | 'destinationDelay' | 'curtailedDelay' | 'overLimit' | 'afterDeadline'
>;

/** Of the passenger runs that are served, the calls that are cancelled, and the stays at which trains end short. */
export function delayTerms(
  { delayThreshold, destinationThreshold, delayLimit, recoveryDeadline }: PlanSettings,
  served: readonly Move[],
  cancelled: readonly Call[],
  endedShort: readonly Stay[],
): DelayTerms {
  const isAfterDeadline = (call: Call): boolean => call.stops && call.arrival >= (recoveryDeadline ?? Infinity);
  const arrivals = served.filter(({ serves }) => serves!.call.stops).map(lateness);
  const departures = served
    .filter(({ serves, underWay }) => !underWay && originOf(serves!).stops)
    .map(({ run, serves }) => run.departure - originOf(serves!).departure);
  const destinations = served.filter(({ serves }) => isLastCall(serves!)).map(lateness);
  const curtailments = endedShort.map(({ arrival, arrivedAs }) => arrival! - arrivedAs!.call.arrival);
  const overdue = served.filter(({ serves }) => isAfterDeadline(serves!.call)).map(lateness);
  return {
    delay: minutesLate(arrivals, delayThreshold),
    departureDelay: minutesLate(departures, delayThreshold),
    earliness: sum(arrivals.concat(departures), (late) => Math.max(0, -late)) / 60,
    destinationDelay: minutesLate(destinations, destinationThreshold),
    curtailedDelay: minutesLate(curtailments, destinationThreshold),
    overLimit: sum(arrivals, (late) => Math.max(0, late - (delayLimit ?? Infinity))) / 60,
    afterDeadline: minutesLate(overdue, 0) + (cancelled.filter(isAfterDeadline).length * CANCELLED_STOP) / 60,
  };
}

/** On arrival; negative if it is early. */
export function lateness({ run, serves }: Move): Seconds {
  return run.arrival - serves!.call.arrival;
}

function minutesLate(latenesses: readonly Seconds[], threshold: Seconds): number {
  return sum(latenesses, (late) => (late >= threshold ? late : 0)) / 60;
}
