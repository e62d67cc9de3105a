import fc from 'fast-check';
import bindings from 'gtfs-realtime-bindings';
import { describe, expect, it } from 'vitest';
import { loadRailway } from '../../app/load-railway.ts';
import { InputError } from '../../railway/input-error.ts';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { km, Rig } from '../../twin/testing/rig.ts';
import { decodeAll, feedTo, told } from '../feeds/testing/decoding.ts';
import { FEED } from './messages.ts';
import { decode, encode } from './protobuf.ts';
import { gtfsRealtimeDecoder } from './read-gtfs-realtime.ts';
import { expectedTimes } from './read-trip-update.ts';

const { FeedMessage } = bindings.transit_realtime;
const line = shuttleLine({ stations: 'ABCDE' });
const trip = line.timetable.day('2026-03-02').trips.find(({ id }) => id === 'A0800')!;

/** By the standard's own library. */
const message = (clock: string, ...entities: object[]) =>
  FeedMessage.encode({
    header: { gtfsRealtimeVersion: '2.0', timestamp: at(clock) },
    entity: entities.map((each, n) => ({ id: `e${n}`, ...each })),
  }).finish();
const position = (more = {}, east = 0.5) => ({
  vehicle: {
    trip: { tripId: 'A0800' },
    vehicle: { id: 'v' },
    position: { latitude: km(east).lat, longitude: km(east).lon },
    ...more,
  },
});
const update = (stopTimeUpdate: object[], descriptor = {}) => ({
  tripUpdate: { trip: { tripId: 'A0800', ...descriptor }, stopTimeUpdate },
});
const read = async (bytes: Uint8Array, settings = {}, railway = line) =>
  decodeAll(gtfsRealtimeDecoder({ name: 'rt', ...settings }), railway, bytes);

describe('a position', () => {
  it('is judged by its own age, and flagged if it has none', async () => {
    const items = await read(
      message('08:05', position({ timestamp: at('08:03') }), position({ timestamp: at('08:04') }), position()),
    );
    expect(items.map(told)).toMatchObject(['stale-report', { time: '08:04:00' }, { time: '08:05:00' }]);
    expect(items.map(({ event }) => (event as { timedby?: string })?.timedby)).toEqual([
      undefined,
      undefined,
      'header',
    ]);
  });

  it('whose timestamp is of its last movement is of a train that stands', async () => {
    const items = await read(message('08:09', position({ timestamp: at('08:01') })), { timestamps: 'last-movement' });
    expect(items.map(told)).toMatchObject([{ type: 'positioned', time: '08:09:00', train: 'v' }]);
  });

  it('goes by its stop if it has no coordinates, and an empty train is not one with no count', async () => {
    const stop = { position: null, stopId: 'C' };
    const items = await read(
      message(
        '08:03',
        position({ ...stop, currentStatus: 1, occupancyPercentage: 0 }),
        position(stop),
        position({ position: null }),
      ),
    );
    expect(items.map(told)).toMatchObject([
      'no-position',
      { from: 'C', to: 'C' },
      { type: 'counted', onBoard: 0 },
      { from: 'B', to: 'C', fraction: 0.5 },
    ]);
  });

  it('of a trip that the timetable lacks stays in sight, and lowers the match rate', async () => {
    const rig = new Rig(line, '08:00');
    const added = [1, 6, 8].map((scheduleRelationship, n) =>
      position({ vehicle: { id: `x${n}` }, trip: { tripId: 'A0800', scheduleRelationship } }),
    );
    feedTo(
      rig,
      await read(
        message('08:01', position(), position({ vehicle: { id: 'old' }, trip: { tripId: 'gone' } }), ...added),
      ),
    );
    expect(rig.twin.report().kpis).toMatchObject({
      trains: { inService: 1, unmatched: 4 },
      feeds: [{ source: 'rt', matchRate: 0.2 }],
    });
  });

  it('never moves a train back in time, or faster than its line allows', async () => {
    const rig = new Rig(line, '08:00');
    feedTo(rig, await read(message('08:03', position({ timestamp: at('08:03') }, 1.5))));
    feedTo(
      rig,
      await read(
        message('08:03:20', position({ timestamp: at('08:02') }, 0.5), position({ timestamp: at('08:03:20') }, 3.2)),
      ),
    );
    expect([rig.whereIs('v'), rig.twin.report().kpis]).toMatchObject([
      'A0800 to C',
      { lateReports: 1, unmatchedReports: 1 },
    ]);
  });
});

it("with no start time, a frequency trip's trains are told apart by their places, and none is cancelled", async () => {
  const vienna = await loadRailway('vienna-u6');
  const north = (id: string, stop: string) => {
    const { lat, lon } = vienna.network.places.find((place) => place.id === stop)!.position!;
    return position({ vehicle: { id }, trip: { tripId: 'north' }, position: { latitude: lat, longitude: lon } });
  };
  const cancelled = update([], { tripId: 'north', scheduleRelationship: 3 });
  const items = await read(message('08:00', north('near', 'ERL'), north('far', 'NEU'), cancelled), {}, vienna);
  const rig = new Rig(vienna, '08:00');
  feedTo(rig, items);
  const trips = rig.twin.forecast().trains.map(({ delaySeconds }) => Math.abs(delaySeconds) < 300);
  expect([items.flatMap(({ fault }) => fault?.reason ?? []), trips]).toEqual([['unknown-trip'], [true, true]]);
});

describe('a trip update', () => {
  it('carries a delay through a skipped stop, ends it at NO_DATA, and says nothing of earlier stops', () => {
    const stopTimeUpdate = [
      { stopId: 'B', departure: { delay: -20 } },
      { stopId: 'C', scheduleRelationship: 1, arrival: { time: 1 } },
      { stopId: 'E', scheduleRelationship: 2 },
    ];
    const times = expectedTimes(
      line,
      trip,
      decode(FEED, message('08:00', update(stopTimeUpdate))).entity![0]!.tripUpdate!,
    );
    expect(times.map(({ call, departure }) => [call, departure - trip.calls[call]!.departure])).toEqual([
      [1, -20],
      [3, -20],
    ]);
  });

  it('reports the times that have passed, and places the train by the next', async () => {
    const stops = [
      { stopId: 'B', arrival: { time: at('08:02') }, departure: { time: at('08:03') } },
      { stopId: 'C', arrival: { time: at('08:05') } },
    ];
    expect((await read(message('08:04', update(stops)))).map(told)).toMatchObject([
      { type: 'arrived', time: '08:02:00', station: 'B' },
      { type: 'departed', time: '08:03:00' },
      { type: 'positioned', from: 'B', to: 'C', fraction: 0.5 },
    ]);
  });

  it('with no time in it is not taken to be punctual', async () => {
    expect((await read(message('08:04', update([{ stopId: 'C', arrival: { uncertainty: 5 } }])))).map(told)).toEqual([
      'no-times',
    ]);
  });

  it('with no date, after midnight, is of the day before', async () => {
    const night = railwayFromGrid('trip A B\nlate 24:10 24:20\nback 24:40 24:30', {
      dates: ['2026-03-01', '2026-03-02'],
    });
    const items = await read(message('00:15', update([], { tripId: 'late', scheduleRelationship: 3 })), {}, night);
    expect(items.map(told)).toMatchObject([{ type: 'cancelled', serviceDate: '2026-03-01' }]);
  });

  it('that cancels a trip counts its runs once, however often it comes', async () => {
    const rig = new Rig(line, '07:50');
    const cancelled = update([], { scheduleRelationship: 3 });
    const items = [...(await read(message('07:55', cancelled))), ...(await read(message('07:56', cancelled)))];
    feedTo(rig, items);
    expect([
      rig.twin.report().kpis.cancelledRuns,
      new Set(items.map(({ event }) => (event as { id: string }).id)).size,
    ]).toEqual([4, 1]);
  });
});

it('an alert closes a station for as long as it is listed', async () => {
  const [rig, decoder] = [new Rig(line, '08:00'), gtfsRealtimeDecoder({ name: 'rt' })];
  const closed = { alert: { effect: 1, informedEntity: [{ stopId: 'C' }] } };
  const lift = { alert: { effect: 7, informedEntity: [{ stopId: 'D' }] } };
  for (const [clock, ...entities] of [
    ['08:01', closed, lift],
    ['08:02', position()],
    ['08:09', lift],
  ] as const) {
    feedTo(rig, await decodeAll(decoder, line, message(clock, ...entities)));
  }
  expect(rig.story('incident').slice(0, 2)).toEqual(['08:01:00 confirmed', '08:09:00 clearing']);
  expect(rig.twin.report().incidents).toMatchObject([{ kind: 'closed-station', stations: ['C'] }]);
});

it.each([
  ['left out of a feed that has trains too', [position()], [position()]],
  ['deleted', [], [{ isDeleted: true }]],
])('the last alert ends when it is %s', async (_, beside, later) => {
  const [rig, decoder] = [new Rig(line, '08:00'), gtfsRealtimeDecoder({ name: 'rt' })];
  const closed = { alert: { effect: 1, informedEntity: [{ stopId: 'C' }] } };
  feedTo(rig, await decodeAll(decoder, line, message('08:01', closed, ...beside)));
  feedTo(rig, await decodeAll(decoder, line, message('08:02', ...later)));
  expect(rig.story('incident').slice(0, 2)).toEqual(['08:01:00 confirmed', '08:02:00 clearing']);
});

it('damaged bytes give records or a plain refusal, and what is written is read back', async () => {
  const whole = message('08:04', position(), update([{ stopId: 'C', arrival: { delay: -5 } }]));
  expect(decode(FEED, encode(FEED, decode(FEED, whole)))).toEqual(decode(FEED, whole));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 }),
    fc.nat(20),
    async (changes, cut) => {
      const bytes = Buffer.from(whole);
      for (const [index, value] of changes) bytes[index] = value;
      await read(bytes.subarray(0, bytes.length - (cut < 3 ? cut : 0))).catch((error) =>
        expect(error).toBeInstanceOf(InputError),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1000 });
  await expect(read(Buffer.from('<html>Sign in'))).rejects.toThrow(/it is text, and begins "<html>/);
});
