import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../app/testing/cli.ts';
import type { CloudEvent } from '../../railway/events.ts';
import type { DateOrder } from './log-time.ts';
import { readRecordings } from './read-recordings.ts';

async function read(files: Record<string, string | Buffer>, dates?: DateOrder) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const paths = Object.keys(files).map((name) => join(folder, name));
  const items = [];
  for await (const item of await readRecordings(paths, { timeZone: 'Europe/Vienna', dates })) {
    const { file, line } = item.origin!;
    items.push({ ...item, event: item.event as CloudEvent, where: `${basename(file)}:${line}` });
  }
  return items;
}

const eventsOf = async (...args: Parameters<typeof read>) => (await read(...args)).map(({ event }) => event);
const timed = (id: string, clock: string, year = 2026) => ({ id, time: `${year}-03-02T${clock}:00+01:00` });
const jsonLines = (events: readonly object[]) => events.map((event) => `${JSON.stringify(event)}\n`).join('');

describe('events as JSON', () => {
  const events = [timed('a "],{\\', '08:00'), timed('ü', '08:01')];

  it.each([
    ['JSON Lines', jsonLines(events)],
    ['with a BOM, CRLF and blank lines', `\uFEFF\r\n${jsonLines(events).replaceAll('\n', '\r\n\r\n')}`],
    ['with no last line feed', jsonLines(events).trimEnd()],
    ['UTF-16', Buffer.from(`\uFEFF${jsonLines(events)}`, 'utf16le')],
    ['gzip', gzipSync(jsonLines(events))],
    ['an array', JSON.stringify(events)],
    ['an indented array', JSON.stringify(events, null, 2)],
    ['an array with an event a line', `[\n${events.map((event) => JSON.stringify(event)).join(',\n')}\n]\n`],
    ['indented, one after another', events.map((event) => JSON.stringify(event, null, 2)).join('\n')],
  ])('%s', async (_, content) => {
    expect(await eventsOf({ recording: content })).toEqual(events);
  });

  it('reads an array that spans many chunks', async () => {
    const many = Array.from({ length: 5000 }, (_, n) => timed(`"${n}"`, '08:00'));
    expect(await eventsOf({ 'a.json': JSON.stringify(many) })).toEqual(many);
  });

  it.each(['oops, not json', '[1, 2', '{', '{"cut": "sho'])('passes on the bad first line %s whole', async (bad) => {
    const items = await read({ recording: `${bad}\n\n${jsonLines(events)}` });
    expect(items.map(({ where }) => where)).toEqual(['recording:1', 'recording:3', 'recording:4']);
    expect(items[0]).toMatchObject({ text: bad, time: null });
  });

  it('loses only the line that zero bytes spoil', async () => {
    expect(await eventsOf({ 'a.jsonl': `\0\0\0\n${jsonLines(events)}` })).toEqual([undefined, ...events]);
  });

  it('passes on a bad element, and the end of an array cut short, with their lines', async () => {
    const items = await read({ 'a.json': '[\n{"a": oops},\n7,\n{"id": "cut' });
    expect(items.map(({ where, text }) => `${where} ${text}`)).toEqual([
      'a.json:2 {"a": oops}',
      'a.json:3 7',
      'a.json:4 {"id": "cut',
    ]);
  });

  it('names a file that is missing, a zip, or gzip cut short', async () => {
    await expect(read({ 'a.xlsx': 'PK\x03\x04' })).rejects.toThrow(/a.xlsx: this is a zip archive/);
    await expect(readRecordings(['none.jsonl'], { timeZone: 'UTC' })).rejects.toThrow(/^none.jsonl: /);
    await expect(read({ 'a.gz': gzipSync(jsonLines(events)).subarray(0, 30) })).rejects.toThrow(/a.gz: .*cut short/);
  });
});

describe('a position log', () => {
  const clean = 'timestamp_local,trip_id,lat,lon\n2026-03-13T15:04:05,007,48.5,-16.25\n';
  const log = (...times: string[]) => `time,train,lat,lon\n${times.map((time) => `${time},1,48,16\n`).join('')}`;
  const timesOf = async (text: string, dates?: DateOrder) =>
    (await eventsOf({ 'a.csv': text }, dates)).map(({ time }) => time);

  it('gives positions, and takes the trip as the train if it names none', async () => {
    const data = { train: '007', trip: '007', lat: 48.5, lon: -16.25 };
    const event = { specversion: '1.0', type: 'train.positioned', time: '2026-03-13T15:04:05+01:00', data };
    expect(await eventsOf({ 'a.csv': clean })).toMatchObject([event]);
  });

  it.each([
    ['other names', 'Longitude,Latitude,Vehicle ID,Trip,Timestamp\n-16.25,48.5,007,007,2026-03-13T14:04:05Z'],
    ['ids from a data frame', 'time,trip,lat,lon\n2026-03-13 15:04:05,007.0,48.5,-16.25'],
    ['seconds since 1970', 'time,trip,lat,lng\n1773410645,007,48.50,-16.25'],
    ['milliseconds since 1970', 'time,trip,lat,lng\n1773410645250,007,48.5,-16.25'],
    ['a column in UTC, by the twelve-hour clock', 'timestamp_utc,trip,lat,lon\n2026-03-13 2:04:05 PM,007,48.5,-16.25'],
    ['a column in UTC', 'timestamp_utc,trip,lat,lon\n2026-03-13 14:04:05,007,48.5,-16.25'],
    ['a title and decimal commas', 'Export\r\n\r\ntime;trip;lat;lon\r\n13.03.2026 15:04:05;007;48,5;-16,25\r\n'],
    ['American times', 'time,trip,lat,lon\n3/13/26 3:04:05 PM,007,48.5,-16.25'],
    ['date and time apart', 'date\ttime\ttrip\tlat\tlon\n2026-03-13\t15:04:05\t007\t48.5\t-16.25'],
    ['gzip', gzipSync(clean)],
  ])('gives the very same event, id and all, with %s', async (_, content) => {
    expect(await eventsOf({ other: content })).toEqual(await eventsOf({ 'a.csv': clean }));
  });

  it('refuses dates that could be read both ways, unless told or another row settles it', async () => {
    await expect(timesOf(log('03/04/2026 08:00'))).rejects.toThrow(/line 2: "03\/04\/2026 08:00" could .* --dates/);
    expect(await timesOf(log('03/04/2026 08:00'), 'month-first')).toEqual(['2026-03-04T08:00:00+01:00']);
    expect((await timesOf(log('03/04/2026 08:00', '13/04/2026 08:00')))[0]).toBe('2026-04-03T08:00:00+02:00');
  });

  it('follows the local clock through the hour that is lived twice', async () => {
    const times = await timesOf(log('2026-10-25 02:01', '2026-10-25 02:59', '2026-10-25 02:00', '2026-10-25 02:20'));
    expect(times.map((time) => time.slice(11))).toEqual([
      '02:01:00+02:00',
      '02:59:00+02:00',
      '02:00:00+01:00',
      '02:20:00+01:00',
    ]);
  });

  it('refuses each bad row whole, with its line, and goes on', async () => {
    const bad = [
      'soon;1;48;16',
      '2026-03-02 08:00;1;"north";16',
      '2026-03-02 08:00;;48;16',
      '2026-03-02 08:00;1;48',
      'a;b;c;d;e',
    ];
    const items = await read({ 'a.csv': ['time;train;lat;lon', ...bad, '2026-03-02 08:00;1;48;16'].join('\n') });
    expect(items.slice(0, -1).map(({ text }) => text)).toEqual(bad);
    expect(items.map(({ where, fault }) => `${where} ${fault?.message.slice(0, 20)}`)).toEqual([
      'a.csv:2 "soon" is not a date',
      'a.csv:3 lat "north" is not a',
      'a.csv:4 it names no train or',
      'a.csv:5 lon is blank',
      'a.csv:6 this row has 5 cells',
      'a.csv:7 undefined',
    ]);
  });

  it('names a missing column', async () => {
    await expect(read({ 'a.csv': 'time,train,lat\n' })).rejects.toThrow(/line 1: the header has no column named lon/);
  });

  it('is sorted if listed newest first, but left alone for one misdated row', async () => {
    const times = Array.from({ length: 40 }, (_, n) => `2026-03-02T08:${10 + n}:00+01:00`);
    expect(await timesOf(log(...times.toReversed()))).toEqual(times);
    const misdated = times.toSpliced(5, 0, '2026-03-02T11:00:00+01:00');
    expect(await timesOf(log(...misdated))).toEqual(misdated);
    expect(await timesOf(log(...misdated, ...times))).toEqual([...misdated, ...times]);
  });
});

describe('several files', () => {
  it('are merged by time, and an outlier holds none of them back', async () => {
    const a = [timed('1', '08:00'), timed('odd', '08:00', 2099), timed('3', '08:02'), timed('5', '08:04')];
    const b = [timed('2', '08:01'), timed('4', '08:03'), timed('6', '08:05')];
    const events = await eventsOf({ 'a.jsonl': jsonLines(a), 'b.json': JSON.stringify(b), 'empty.csv': '' });
    expect(events.map(({ id }) => id).filter((id) => id !== 'odd')).toEqual([...'123456']);
  });
});
