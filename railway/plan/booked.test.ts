import { expect, test } from 'vitest';
import { at, railwayFromGrid } from '../testing/lines.ts';
import { blockage, Draft, fourStations, problemAt, turnedShort } from '../testing/plans.ts';
import { situationAt, windowEnd } from './booked.ts';
import { legsOf } from './legs.ts';

const railway = fourStations();

function firstVehicleAt(clock: string) {
  const { situation, trips } = problemAt(railway, clock);
  const { start, booked } = situation.vehicles[0]!;
  return { start, booked: booked.map(({ trip, from, to }) => `${trips.get(trip)!.id} ${from}-${to}`) };
}

test.each([
  ['08:00:00', { kind: 'stabled', arrival: null }, ['east1 0-3', 'west2 0-3']],
  ['08:00:01', { kind: 'running', entered: at('08:00') }, ['east1 0-3', 'west2 0-3']],
  ['08:02:00', { kind: 'running', earliestArrival: at('08:02') }, ['east1 0-3', 'west2 0-3']],
  ['08:02:01', { kind: 'standing', arrival: { time: at('08:02') } }, ['east1 1-3', 'west2 0-3']],
  ['08:03:00', { kind: 'standing' }, ['east1 1-3', 'west2 0-3']],
  ['08:08:00', { kind: 'running' }, ['east1 2-3', 'west2 0-3']],
  ['08:08:01', { kind: 'stabled', arrival: { time: at('08:08'), call: { call: 3 } } }, ['west2 0-3']],
])('an event at %s is still to come', (clock, start, booked) => {
  expect(firstVehicleAt(clock)).toMatchObject({ start, booked });
});

test('only duties with a trip in the window have a vehicle', () => {
  const count = (now: string, until: string) => situationAt(railway, at(now), [], { until: at(until) }).vehicles.length;
  expect([count('07:00', '08:00'), count('07:00', '08:07'), count('07:00', '08:08'), count('08:23', '08:30')]).toEqual([
    0, 2, 3, 0,
  ]);
});

test('a handover is due a turning time before the next trip, or never', () => {
  expect(problemAt(railway, '08:01').situation.handovers.map(({ readyBy }) => readyBy)).toEqual([
    at('08:33'),
    at('08:33'),
    null,
  ]);
});

test('a timetabled turn that is too short does not make a punctual vehicle late', () => {
  const tight = railwayFromGrid('trip block A B \n out one 08:28 08:30 \n back one 08:33 08:31');
  expect(problemAt(tight, '08:00').situation.handovers).toMatchObject([{ readyBy: at('08:30') }]);
});

test("yesterday's trains are still there after midnight", () => {
  const late = railwayFromGrid('trip A B \n last 24:10 24:20', { dates: ['2026-03-01'] });
  expect(situationAt(late, at('00:15'), []).vehicles).toMatchObject([{ start: { kind: 'running' } }]);
});

test('the window runs an hour past the last incident', () => {
  const incidents = [blockage(railway, 'A..B', '08:00', '30m'), blockage(railway, 'C..D', '08:05', '10m')];
  expect([windowEnd(at('08:00'), []), windowEnd(at('08:00'), incidents)]).toEqual([at('09:00'), at('09:30')]);
  expect(() => situationAt(railway, at('08:00') - 30 * 86_400, incidents)).toThrow(/over 48h after the plan begins/);
});

test('the legs of a working are the parts of trips that it serves', () => {
  const named = (draft: Draft) =>
    legsOf(draft.plan.vehicles[0]!).map(({ trip, from, to }) => [draft.problem.trips.get(trip)!.id, from, to]);
  expect(named(turnedShort())).toEqual([
    ['east1', 0, 1],
    ['west1', 2, 3],
    ['east2', 0, 3],
  ]);
});
