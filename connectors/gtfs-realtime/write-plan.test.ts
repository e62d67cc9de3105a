import bindings from 'gtfs-realtime-bindings';
import { expect, test } from 'vitest';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { Rig } from '../../twin/testing/rig.ts';
import { feedMessage, REALTIME_FEEDS } from './write-plan.ts';

const { FeedMessage } = bindings.transit_realtime;
const line = shuttleLine({ turnAt: ['C', 'F'] });
const rig = new Rig(line, '07:50', { replan: true }).simulate().run('08:00');
rig.send('08:00', 'incident.declared', { incident: 'a', kind: 'blockage', between: ['D', 'E'], duration: '40m' });
const { plan } = rig.solve();
const published = (feed: keyof typeof REALTIME_FEEDS, document = plan) =>
  FeedMessage.toObject(FeedMessage.decode(feedMessage(REALTIME_FEEDS[feed](line, document), at('08:00'))), {
    longs: Number,
  });

test("trip updates keep the reference's rules, and give each stop that the plan makes at its time", () => {
  const { header, entity } = published('trip-updates');
  expect(header).toEqual({ gtfsRealtimeVersion: '2.0', incrementality: 0, timestamp: at('08:00') });
  expect(new Set(entity.map(({ id }) => id)).size).toBe(entity.length);
  const arrivals = new Set<number>();
  for (const { trip, stopTimeUpdate = [] } of entity.map(({ tripUpdate }) => tripUpdate)) {
    const timetabled = line.timetable.day('2026-03-02').trips.find(({ id }) => id === trip.tripId);
    expect([trip.startDate, timetabled === undefined, stopTimeUpdate.length === 0]).toEqual([
      '20260302',
      trip.scheduleRelationship === 8,
      trip.scheduleRelationship === 3,
    ]);
    const sequences = stopTimeUpdate.map(({ stopSequence }) => stopSequence);
    expect(sequences).toEqual([...new Set<number>(sequences)].sort((a, b) => a - b));
    const times = stopTimeUpdate.flatMap(({ arrival, departure, scheduleRelationship, stopId }) => {
      expect([arrival === undefined, timetabled !== undefined || stopId !== undefined]).toEqual([
        scheduleRelationship === 1,
        true,
      ]);
      return arrival ? [arrival.time, departure.time] : [];
    });
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    for (const time of times) arrivals.add(time);
  }
  const made = plan.vehicles.flatMap(({ runs }) => runs.filter(({ trip, stops }) => trip && stops));
  expect(made.filter(({ arrival }) => !arrivals.has(Date.parse(arrival) / 1000))).toEqual([]);
});

test('a trip that is turned on both sides of the blockage is shortened, and its far part is added', () => {
  const updates = published('trip-updates').entity.map(({ tripUpdate }) => tripUpdate);
  const added = updates.find(({ trip }) => trip.scheduleRelationship === 8 && trip.tripId.startsWith('A'));
  const own = updates.find(({ trip }) => trip.tripId === added.trip.tripId.split('~')[0]);
  expect(added.stopTimeUpdate.map(({ stopId }) => stopId)).toEqual(['F', 'G', 'H']);
  expect(own.stopTimeUpdate.slice(-5).map(({ scheduleRelationship }) => scheduleRelationship)).toEqual([1, 1, 1, 1, 1]);
});

test('a trip with an added stop is replaced by its whole journey, and one that is only late is not', () => {
  const mixed = railwayFromGrid(
    ['trip A B C D E', 'fast 08:00 08:03 08:06 - 08:11', 'slow 08:10 08:13 08:16 08:19 08:22'].join('\n'),
  );
  const own = new Rig(mixed, '07:50', { replan: true }).simulate().run('08:05');
  own.send('08:05', 'incident.declared', { incident: 'a', kind: 'station-dwell', station: 'C', dwell: '2m' });
  const held = own.solve().plan;
  const vehicles = held.vehicles.map((vehicle) => ({
    ...vehicle,
    runs: vehicle.runs.map((run) => ({ ...run, stops: true })),
  }));
  const bytes = feedMessage(REALTIME_FEEDS['trip-updates'](mixed, { ...held, vehicles }), at('08:05'));
  const updates = FeedMessage.toObject(FeedMessage.decode(bytes)).entity.map(({ tripUpdate }) => tripUpdate);
  const [fast, slow] = ['fast', 'slow'].map((id) => updates.find(({ trip }) => trip.tripId === id));
  expect([fast.trip.scheduleRelationship, slow.trip.scheduleRelationship]).toEqual([5, 0]);
  expect(
    fast.stopTimeUpdate.map(
      ({ stopSequence, stopId, arrival }) => `${stopSequence}${stopId}${arrival.time ? '' : '?'}`,
    ),
  ).toEqual(['1A?', '2B?', '3C', '4D', '5E']);
});

test('alerts tell of the incident and give advice, until it is over', () => {
  const [incident, ...advice] = published('alerts').entity.map(({ alert }) => alert);
  expect(incident).toMatchObject({
    informedEntity: [{ stopId: 'D' }, { stopId: 'E' }],
    descriptionText: { translation: [{ text: expect.stringContaining('blocked') }] },
  });
  expect(
    advice.length > 0 && advice.every(({ informedEntity, headerText }) => informedEntity.length > 0 && headerText),
  ).toBe(true);
  expect(published('alerts', { ...plan, over: ['a'] } as never).entity).toBeUndefined();
});
