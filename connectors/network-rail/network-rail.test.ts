import { describe, expect, it } from 'vitest';
import { at, railwayFromGrid } from '../../railway/testing/lines.ts';
import { Rig } from '../../twin/testing/rig.ts';
import { decodeAll, feedTo, told } from '../feeds/testing/decoding.ts';
import { networkRailDecoder } from './read-network-rail.ts';
import { clockTime } from './trust.ts';

const grid = railwayFromGrid(`trip A B C
  2A10 08:00 08:05/08:06 08:10
  2B11 08:30 08:24/08:25 08:20
  C777 09:00 09:05/09:06 09:10`);
const line = { ...grid, circuits: { 'XX:0002': [{ from: 'A', to: 'B', fraction: 0.5 }] } };
const step = { from: '0002', to: '0003', type: 'B', isArrival: true, offset: 30, stanox: '00002', platform: '' };
const reference = {
  smart: new Map([['XX', [step]]]),
  corpus: new Map([
    ['00002', ['B']],
    ['00003', ['C']],
  ]),
};
const seconds = (time: string) => Date.parse(time) / 1000;
const ms = (time: number) => String(1000 * time);

function reader() {
  const decoder = networkRailDecoder('nr', reference);
  return (...messages: object[]) => decodeAll(decoder, line, JSON.stringify(messages));
}
const td = (type: string, clock: string, more = {}) => ({
  [`${type}_MSG`]: { msg_type: type, area_id: 'XX', time: ms(at(clock)), descr: '2A10', ...more },
});
const trust = (type: string, clock: string, body: object) => ({
  header: { msg_type: type, msg_queue_timestamp: ms(at(clock)) },
  body: { train_id: '002A10MA02', ...body },
});
const arrival = (sent: string, clock: string, more = {}) =>
  trust('0003', sent, { event_type: 'ARRIVAL', loc_stanox: '00002', actual_timestamp: ms(at(clock)), ...more });

describe('the train describer', () => {
  it('moves a train only through berths that are mapped', async () => {
    const items = await reader()(
      td('CC', '08:01', { to: 'DATE', descr: '0203' }),
      td('CA', '08:02', { from: '0001', to: '0002' }),
      td('CA', '08:04', { from: '0002', to: '0003' }),
      td('SF', '08:04'),
    );
    expect(items.map(told)).toMatchObject([
      'unmapped-berth',
      { circuit: 'XX:0002' },
      { type: 'arrived', time: '08:04:30', station: 'B' },
      'signalling-state',
    ]);
  });

  it('shows by its heartbeat that a train still stands, but not after a gap', async () => {
    const items = await reader()(td('CC', '08:02', { to: '0002' }), td('CT', '08:03'), td('CT', '08:09'));
    expect(items.map(told)).toMatchObject([{ time: '08:02:00' }, { time: '08:03:00', train: '2A10' }, 'heartbeat']);
  });
});

describe('TRUST', () => {
  it.each([
    ['2019-06-08T16:59Z', '2019-06-08T16:00Z', '2019-06-08T15:59Z'],
    ['2019-12-08T16:59Z', '2019-12-08T17:00Z', '2019-12-08T16:59Z'],
    ['2019-10-27T01:30Z', '2019-10-27T00:31Z', '2019-10-27T00:30Z'],
    ['2019-10-27T01:30Z', '2019-10-27T01:31Z', '2019-10-27T01:30Z'],
  ])('writes %s, in a message of %s, for %s', (written, sent, meant) => {
    expect(clockTime(seconds(written), seconds(sent))).toBe(seconds(meant));
  });

  it("names a trip by its activation, but not by last month's", async () => {
    const activation = (departure: number) =>
      trust('0001', '07:00', {
        train_uid: 'C777',
        origin_dep_timestamp: ms(departure),
        tp_origin_timestamp: '2026-03-01',
      });
    const cancelled = trust('0002', '09:04', { loc_stanox: '00002' });
    const items = await reader()(
      activation(at('09:00') - 28 * 86_400),
      arrival('08:05', '08:05'),
      activation(at('09:00')),
      cancelled,
    );
    expect(items.map(told)).toMatchObject([
      'activation',
      { trip: '2A10' },
      'activation',
      { type: 'cancelled', trip: 'C777', serviceDate: '2026-03-02', from: 'B' },
    ]);
  });

  it('dates a run that starts just after midnight in summer by its departure', async () => {
    const night = railwayFromGrid('trip A B\nC777 00:10 00:20\nback 00:40 00:30', {
      dates: ['2026-06-07', '2026-06-08'],
    });
    const header = (type: string) => ({ msg_type: type, msg_queue_timestamp: ms(seconds('2026-06-07T22:30Z')) });
    const activation = {
      train_uid: 'C777',
      origin_dep_timestamp: ms(seconds('2026-06-07T23:10Z')),
      tp_origin_timestamp: '2026-06-07',
    };
    const frame = [
      { header: header('0001'), body: { train_id: '002A10MA08', ...activation } },
      { header: header('0002'), body: { train_id: '002A10MA08', loc_stanox: '00002' } },
    ];
    const items = await decodeAll(networkRailDecoder('nr', reference), night, JSON.stringify(frame));
    expect(items.map(told)).toMatchObject(['activation', { type: 'cancelled', serviceDate: '2026-06-08' }]);
  });

  it('may send an empty frame, and a correction replaces the time that it gave', async () => {
    const [rig, read] = [new Rig(line, '08:00'), reader()];
    expect(await read()).toEqual([]);
    feedTo(
      rig,
      await read(
        arrival('08:09', '08:09'),
        arrival('08:13', '08:13', { loc_stanox: '00003' }),
        arrival('08:40', '08:06', { correction_ind: 'true' }),
      ),
    );
    expect(rig.twin.report().kpis).toMatchObject({ arrivals: 2, delayMinutes: 1 + 3 });
  });

  it('and the describer speak of one train', async () => {
    const rig = new Rig(line, '08:00');
    feedTo(rig, await reader()(td('CA', '08:02', { from: '0001', to: '0002' }), arrival('08:05', '08:05')));
    expect([rig.twin.report().kpis.trains, rig.whereIs('2A10')]).toEqual([{ inService: 1 }, '2A10 at B']);
  });
});
