import { zipSync } from 'fflate';
import type { Files, LargeFiles, Sparse } from './files.ts';
import type { ReaderName } from './readers.ts';
import { calendar, each, event, realtime, SAMPLES, table, timetable } from './samples.ts';

const [MB, GB] = [2 ** 20, 2 ** 30];

type Excess = readonly [reader: ReaderName, files: () => LargeFiles, refusal: RegExp];

const feedWith = (changes: Files): Files => ({ ...timetable(4), ...changes });
const frequencies = (rows: readonly string[]): Files =>
  feedWith({ 'frequencies.txt': table('trip_id,start_time,end_time,headway_secs', rows) });
const zipped = (files: Files): Files => ({
  input: zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]))),
});
const padded = (text: string, bytes: number, filler: string): Files => ({ input: text.padEnd(bytes + 1, filler) });
const over = (bytes: number, begins: string): Sparse => ({ begins, bytes: bytes + 1 });
const nested = (levels: number): unknown => JSON.parse('['.repeat(levels) + ']'.repeat(levels));
const STOP_TIMES = 'trip_id,arrival_time,departure_time,stop_id,stop_sequence';

/** For each limit of docs/limits.md on a file, an input that is just past it. */
export const EXCESSES: Record<string, Excess> = {
  'A zip': ['railway', () => ({ input: over(GB, 'PK\x03\x04') }), /1024 MB/],
  'A GTFS table': ['gtfs', () => ({ ...timetable(4), 'stop_times.txt': over(2 * GB, `${STOP_TIMES}\n`) }), /2048 MB/],
  'Files in a zip': ['railway', () => zipped(Object.fromEntries(each(1001, (n) => [`${n}.txt`, '']))), /1000 files/],
  "A zip's compression": ['railway', () => zipped(feedWith({ 'stops.txt': '\n'.repeat(MB + 1) })), /200/],
  'Rows of a table': [
    'gtfs',
    () =>
      feedWith({
        'routes.txt': table(
          'route_id,route_type',
          each(3e6 + 1, (n) => `r${n},${n ? 3 : 1}`),
        ),
      }),
    /3000000 rows/,
  ],
  'Rows of stop_times.txt': [
    'gtfs',
    () =>
      feedWith({
        'stop_times.txt': table(
          STOP_TIMES,
          each(8e6 + 1, (n) => `t0,,,s${n % 2},${n}`),
        ),
      }),
    /8000000 rows/,
  ],
  'A time of call': [
    'gtfs',
    () => feedWith({ 'stop_times.txt': table(STOP_TIMES, ['t0,240:00:00,,s0,1']) }),
    /240 hours/,
  ],
  'A frequency': ['gtfs', () => frequencies(['t0,05:00:00,06:00:00,9']), /10 seconds/],
  'Departures by frequencies': [
    'gtfs',
    () => {
      const rows = each(42, (n) => `t${n},00:00:00,200:00:00,10`);
      return { ...timetable(840), 'frequencies.txt': frequencies(rows)['frequencies.txt']! };
    },
    /3000000 departures/,
  ],
  'Calls in a day': [
    'gtfs',
    () => {
      const rows = each(21, (n) => `t${n},00:00:00,20:00:00,10`);
      return { ...timetable(420), 'frequencies.txt': frequencies(rows)['frequencies.txt']! };
    },
    /calls, over the limit/,
  ],
  'Dates of services': [
    'gtfs',
    () => ({
      ...timetable(20 * 343),
      'calendar.txt': calendar(
        each(343, (n) => `d${n}`),
        20651231,
      ),
      'trips.txt': table(
        'route_id,service_id,trip_id',
        each(343, (n) => `r0,d${n},t${n}`),
      ),
    }),
    /5000000 dates/,
  ],
  'A row of CSV': [
    'demand',
    () => ({ input: `origin,destination,trips\n${'a'.repeat(2 ** 18 + 1)}` }),
    /row is longer/,
  ],
  'A YAML file': ['incidents', () => padded('', 8 * MB, '#\n'), /8 MB/],
  "YAML's depth": ['incidents', () => ({ input: JSON.stringify(nested(65)) }), /limit of 64/],
  Incidents: ['incidents', () => SAMPLES.Incidents.files(1001), /1000 incidents/],
  Pins: ['pins', () => SAMPLES.Pins.files(1001), /1000 pins/],
  'Pinned runs': [
    'pins',
    () => ({ input: '- { forbid: cancel, from: 05:00, until: 23:00 }\n'.repeat(1000) }),
    /500000 runs/,
  ],
  'A plan file': ['plan', () => ({ input: over(256 * MB, '{') }), /256 MB/],
  'Feeds in the settings': [
    'settings',
    () => {
      const feeds = each(101, (n) => ({ name: `f${n}`, format: 'events', folder: `f${n}` }));
      return { input: JSON.stringify({ railways: ['vienna-u6'], feeds }) };
    },
    /feeds.*100/,
  ],
  'A demand file': [
    'demand',
    () => padded('origin,destination,trips,note\n', 256 * MB, `SIE,PER,1,${'x'.repeat(99)}\n`),
    /256 MB/,
  ],
  'Stations in a matrix': [
    'demand',
    () => ({
      input: table(
        `,${each(2001, (n) => `s${n}`).join()}`,
        each(2, (n) => `s${n}${',1'.repeat(2001)}`),
      ),
    }),
    /2000 stations/,
  ],
  'A recording': ['recording', () => ({ input: over(64 * GB, `${event(0)}\n`) }), /65536 MB/],
  'A recording from a pipe': ['pipe', () => ({ source: over(256 * MB, `${event(0)}\n`) }), /256 MB/],
  'An item of a recording': ['recording', () => padded(`${event(0)}\n{"note":"`, 65 * MB, 'x'), /64 MB/],
  'An event': ['recording', () => ({ input: event(0, { note: 'x'.repeat(64 * 1024) }) }), /65536 bytes/],
  "An event's depth": ['recording', () => ({ input: event(0, { note: nested(15) }) }), /16 levels/],
  "A feed's message": ['signalling', () => padded('[', 64 * MB, ' '), /64 MB/],
  "A feed's JSON depth": ['signalling', () => ({ input: JSON.stringify(nested(33)) }), /limit of 32/],
  'GTFS-Realtime entities': ['realtime', () => ({ input: realtime(100_001) }), /100000 entities/],
};
