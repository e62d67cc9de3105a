import type { Network, PlatformIndex } from '../../railway/network.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import type { Row } from '../text/csv-table.ts';
import { platformIn } from './names.ts';
import { requiredText, secondsOrNull } from './tables.ts';

/** What happened at one call. Times are from the day's origin. */
export interface Passage {
  readonly arrival: Seconds;
  /** Null while the train is still there. */
  readonly departure: Seconds | null;
  readonly platform: PlatformIndex | null;
}

export function timesOf(row: Row): { arrival: Seconds | null; departure: Seconds | null } {
  return { arrival: secondsOrNull(row, 'arrival_seconds'), departure: secondsOrNull(row, 'departure_seconds') };
}

/** A course's passages, one for each call from its origin on. There are none until it has left there. */
export function passagesOf(network: Network, trip: Trip, rows: readonly Row[], origin: number): Passage[] {
  const passages: Passage[] = [];
  for (const row of rows) {
    const { departure, arrival: given } = timesOf(row);
    const arrival = given ?? departure;
    if (arrival === null) continue;
    const index = callOf(network, trip, row, passages.length);
    const previous = passages.at(-1);
    if (previous?.departure === null) throw row.fault(`${trip.id} is here, but has not left the node before`);
    if (arrival < (previous?.departure ?? 0) || (departure ?? arrival) < arrival) {
      throw row.fault(`the times of ${trip.id} run backwards here`);
    }
    // Some courses lack their first node. They are taken to have passed it on time, or as soon as they must have.
    for (const call of trip.calls.slice(passages.length, index)) {
      const within = (time: number): Seconds => Math.max(previous?.departure ?? 0, Math.min(time - origin, arrival));
      passages.push({ arrival: within(call.arrival), departure: within(call.departure), platform: call.platform });
    }
    const { place, platform: planned } = trip.calls[index]!;
    const platform = platformIn(row, network, network.places[place]!) ?? planned;
    passages.push({ arrival, departure: index === trip.calls.length - 1 ? null : departure, platform });
  }
  return passages[0]?.departure === null ? [] : passages;
}

/** Rows are matched by node and not by `SEQ`, which is off where one is missing. A shunt visits a node twice. */
function callOf({ places }: Network, { id, calls }: Trip, row: Row, from: number): number {
  const node = requiredText(row, 'node');
  const index = calls.findIndex((call, position) => position >= from && places[call.place]!.id === node);
  if (index < 0) throw row.fault(`${node} is not on the ${from > 0 ? 'rest of the ' : ''}planned route of ${id}`);
  return index;
}

/** There is no record of activities: a train that stood, or still stands, has stopped. */
export function hasStopped(passages: readonly Passage[], call: number): boolean {
  const { arrival, departure } = passages[call]!;
  return call === 0 || departure === null || departure > arrival;
}
