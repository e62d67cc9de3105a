import type { Call } from '../timetable/timetable.ts';
import type { Problem } from './situation.ts';

/** How the run to a call is made. */
export type Way = Pick<Call, 'track' | 'platform' | 'stops'>;

/** How the run to each call is booked: as the plan in force has it, or else as the timetable does. */
export function bookedWays({ situation, trips }: Problem): (call: Call) => Way {
  const amended = new Map(situation.amendments.map((each) => [trips.get(each.trip)?.calls[each.call], each]));
  return (call) => amended.get(call) ?? call;
}
