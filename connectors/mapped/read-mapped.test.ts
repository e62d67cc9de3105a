import { expect, test } from 'vitest';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { decoderFor } from '../feeds/formats.ts';
import { decodeAll, told } from '../feeds/testing/decoding.ts';

const line = shuttleLine();
const read = async (text: string, settings: object, time?: number) =>
  (await decodeAll(await decoderFor({ name: 'own', format: 'mapped', ...settings }), line, text, time)).map(told);
const POSITIONS = { fields: { train: 'Unit No', time: 'when', lat: 'gps.lat', lon: 'gps.lon' } };

test.each([
  ['CSV', 'Unit No,when,gps.lat,gps.lon\n7,2026-03-02 08:00,48,16.5\n', {}],
  [
    'a spreadsheet',
    '\uFEFFExport\r\n\r\nUNIT NO;WHEN;GPS.LAT;GPS.LON\r\n7.0;02.03.2026 08:00;48;16,5\r\n',
    { dates: 'day-first' },
  ],
  ['JSON Lines', '{"Unit No":7,"when":"2026-03-02T07:00Z","gps":{"lat":48,"lon":16.5}}\n', {}],
  [
    'a list in a document',
    '{"a":{"b":[{"unit no":"7","when":"2026-03-02 07:00","gps":{"lat":48,"lon":16.5}}]}}',
    { records: 'a.b', timeZone: 'UTC' },
  ],
  [
    'a feed whose clock is an hour ahead',
    'Unit No,when,gps.lat,gps.lon\n7,2026-03-02 09:00,48,16.5\n',
    { clockAhead: 3600 },
  ],
])('a position is the same in %s', async (_, text, more) => {
  expect(await read(text, { ...POSITIONS, ...more })).toEqual([
    { type: 'positioned', time: '08:00:00', train: '7', lat: 48, lon: 16.5 },
  ]);
});

test('a bad row is refused alone, and a missing column is named', async () => {
  const rows =
    'Unit No,when,gps.lat,gps.lon\n7,soon,48,16\n7,03/04/2026 08:00,48,16\n7,2026-03-02 08:00,north,16\n7,2026-03-02 08:00,48,16';
  expect(await read(rows, POSITIONS)).toMatchObject(['bad-record', 'bad-record', 'bad-record', { lat: 48 }]);
  await expect(read('Unit No,when\n', POSITIONS)).rejects.toThrow(/no column named gps.lat, gps.lon/);
  await expect(read('['.repeat(99) + ']'.repeat(99), POSITIONS)).rejects.toThrow(/nested deeper/);
});

test('a cumulative counter gives the counts between its readings, and may begin again', async () => {
  const readings = ['"1,000"', '1040', '', '1030', '1050', '7'].map((value, n) => `B,g1,2026-03-02 08:0${n},${value}`);
  const fields = { station: 'at', device: 'gate', time: 't', entered: 'in' };
  const counts = await read(['at,gate,t,in', ...readings, readings[1]].join('\n'), { fields, counters: 'cumulative' });
  expect(counts.map((each) => each.entered ?? each)).toEqual([
    'no-count',
    40,
    'no-count',
    'no-count',
    20,
    7,
    'no-count',
  ]);
  expect(counts[4]).toMatchObject({ from: '2026-03-02T08:03:00+01:00', until: '2026-03-02T08:04:00+01:00' });
});

test('a counter is the same in another letter case, or with another kind of space', async () => {
  const text = 'at,gate,t,in\nB,gate 1,2026-03-02 08:00,10\nb,Gate\u00a01,2026-03-02 08:01,50';
  const fields = { station: 'at', device: 'gate', time: 't', entered: 'in' };
  expect(await read(text, { fields, counters: 'cumulative' })).toMatchObject(['no-count', { entered: 40 }]);
});

test('a record with no time of its own has that of its message', async () => {
  const settings = { fields: { train: 'id', station: 'at', event: 'what' }, where: { kind: 'service' } };
  const text = '[{"id":1,"at":"B","what":"DEP","kind":"Service"},{"id":2,"kind":"works"}]';
  expect(await read(text, settings, at('08:02'))).toMatchObject([{ type: 'departed', time: '08:02:00' }, 'filtered']);
});

test("a count's period is put back with its feed's clock", async () => {
  const fields = { station: 'at', time: 't', entered: 'in' };
  const text = 'at,t,in\nB,2026-03-02 09:00,10\nB,2026-03-02 09:05,30\n';
  expect((await read(text, { fields, counters: 'cumulative', clockAhead: 3600 })).at(-1)).toMatchObject({
    from: '2026-03-02T08:00:00+01:00',
    until: '2026-03-02T08:05:00+01:00',
  });
});
