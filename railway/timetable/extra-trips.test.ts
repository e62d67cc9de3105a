import { expect, test } from 'vitest';
import { bookEmptyRuns } from '../plan/book-empty-runs.ts';
import { legsOf } from '../plan/legs.ts';
import { at } from '../testing/lines.ts';
import { pushedOffPlatform, turnedBehindPlatform } from '../testing/measures.ts';
import { fourStations, type Draft } from '../testing/plans.ts';
import { isExtra, isPush, tripOf } from './extra-trips.ts';
import type { Trip, TripKey } from './timetable.ts';

const railway = fourStations();
const way = ({ calls }: Trip) => calls.map(({ place }) => railway.network.places[place]!.id).join('');

/** On a railway of its own, which can know of them only by their keys. */
function extrasIn({ problem, plan }: Draft): Trip[] {
  const keys = bookEmptyRuns(railway, problem, plan).vehicles.flatMap((each) => legsOf(each).map(({ trip }) => trip));
  return keys.filter(isExtra).map((key) => tripOf({ ...railway }, key)!);
}

test('a turn behind the platform is two empty trips, the first of which waits for its passengers to get off', () => {
  const trips = extrasIn(turnedBehindPlatform());
  expect(trips.map((trip) => [way(trip), trip.empty, trip.calls[0]!.leastDwell])).toEqual([
    ['BC', true, railway.rules.emptyingTime],
    ['CB', true, 0],
  ]);
});

test('a push is a slow trip of its own, which is not due before the trains are coupled', () => {
  const [push, ...others] = extrasIn(pushedOffPlatform({ slowness: '1.5' })).filter(({ key }) => isPush(key));
  expect([way(push!), push!.calls[0]!.departure, push!.calls[1]!.leastRun, others]).toEqual([
    'BC',
    at('08:14'),
    180,
    [],
  ]);
});

test.each(['0.0|99.2s', '0.0|4.4s', '0.5|0.2s', '77.|0.2s', '0.0'])('the way %s is not of this railway', (hops) => {
  const key = (way: string) => `2026-03-02 08:00:00 empty|v|t|1|${at('08:00')}|0|${way}` as TripKey;
  expect(tripOf(railway, key('0.|0.s'))).toBeDefined();
  expect(tripOf(railway, key(hops))).toBeUndefined();
});
