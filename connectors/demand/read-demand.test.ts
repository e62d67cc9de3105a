import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadRailway } from '../../app/load-railway.ts';
import { publicData, scratch } from '../../app/testing/cli.ts';
import { totalOf } from '../../railway/collections.ts';
import type { DailyDemand } from '../../railway/passengers/demand.ts';
import { railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { type DemandFiles, readDemand } from './read-demand.ts';

const line = shuttleLine({ stations: 'ABC' });

/** Each file is given by its text. */
function read({ knownStationsOnly, ...texts }: DemandFiles) {
  const folder = scratch();
  const files = Object.entries(texts).map(([name, text]) => {
    writeFileSync(join(folder, `${name}.csv`), text);
    return [name, join(folder, `${name}.csv`)];
  });
  return readDemand(line, { knownStationsOnly, ...Object.fromEntries(files) });
}

function journeys({ hours, patterns }: DailyDemand, only?: number): number[][] {
  return patterns[0]!.map((row, from) =>
    row.map((_, to) => {
      const counts = hours.map(
        ({ entries, pattern }) =>
          (entries[from]! * patterns[pattern]![from]![to]!) / (totalOf(patterns[pattern]![from]!) || 1),
      );
      return Math.round(only === undefined ? totalOf(counts) : counts[only]!);
    }),
  );
}

const TRIPS = [
  [0, 1200, 300],
  [0, 0, 0],
  [50, 0, 0],
];

describe('an origin-destination table', () => {
  test.each([
    ['a list', 'origin,destination,trips\nA,B,1200\nA,C,300\nC,A,50\nB,B,7'],
    [
      'a list from a spreadsheet',
      '\uFEFFWeekday\r\n\r\nFrom;To;Passengers\r\na; B ;1 200\r\nA;C;300,0\r\nC;A;50\r\nB;A;\r\nTotal;;1550\r\n',
    ],
    ['a list of two dates', 'date,origin,destination,trips\n1,A,B,1000\n2,A,B,1400\n1,A,C,600\n2,C,A,100'],
    ['a matrix', ',A,B,C\nA,0,"1,200",300\nB,-,-,-\nC,50,,0'],
    [
      'a matrix with its exits in rows, and totals',
      'Exit stations,Entry stations\n,A,B,C,Exits\nA,-,-,50,50\nB,1200,-,-,1200\nC,300,-,-,300\nEntries,1500,-,50,1550',
    ],
    ['a matrix for each hour', 'hour\torigin\tA\tB\tC\n8\tA\t0\t1000\t300\n9\tA\t0\t200\t0\n9\tC\t50\t0\t0'],
  ])('is read from %s', async (_, text) => {
    const { demand } = await read({ demand: text });
    expect([demand.source, journeys(demand)]).toEqual(['table', TRIPS]);
  });

  test('keeps its hours, and with none is spread over those in which trains run', async () => {
    const hourly = await read({ demand: 'hour,origin,destination,trips\n08:00,A,B,10\n5 pm,A,B,20\n25,A,C,5' });
    expect([8, 17, 1].map((hour) => journeys(hourly.demand, hour)[0])).toEqual([
      [0, 10, 0],
      [0, 20, 0],
      [0, 0, 5],
    ]);
    const { hours } = (await read({ demand: 'origin,destination,trips\nA,B,1000' })).demand;
    expect(hours.flatMap(({ entries }, hour) => (entries[0]! > 0 ? hour : []))).toEqual([7, 8, 9, 10, 11]);
  });

  test('may use codes, and stations that the railway lacks', async () => {
    const demand = 'origin,destination,trips\n01,B,1200\n01,C,300\nC,01,50\nZ,B,9';
    const found = await read({ demand, stationCodes: 'code,station\n01,A', knownStationsOnly: true });
    expect([journeys(found.demand), found.warnings]).toEqual([TRIPS, [expect.stringMatching(/9 passengers .* "Z"/)]]);
  });

  test.each([
    ['origin,destination,trips\nA,B,1\nA,Z,5', /demand.csv, line 3: there is no station "Z".*--station-codes/],
    ['origin,destination,trips\nA,B,-5', /line 2: "-5" is not a number of passengers/],
    ['origin,destination,trips,hour\nA,B,5,noon', /line 2: "noon" is not an hour/],
    ['origin,destination\nA,B', /line 1: the header has no column named trips/],
    [',A,B\nA,0,many\nB,1,0', /line 2: "many" is not a number/],
    [',A,Z\nA,0,5\nB,1,0', /line 1: there is no station "Z"/],
    ['origin;destination;trips\nA;B;1.300', /line 2: "1.300" could be thousands or a fraction/],
    ['hello', /neither a list .* nor a matrix/],
    ['', /counts no passengers/],
  ])('is refused if it is %j', async (demand, message) => {
    await expect(read({ demand })).rejects.toThrow(message);
  });
});

describe('gate counts', () => {
  const gates = 'hour,station,entries,exits\n8,A,600,100\n8,B,200,300\n8,C,200,600';

  test('alone are given a matrix that fits both', async () => {
    const { demand } = await read({ entries: gates, exits: gates });
    const trips = journeys(demand, 8);
    expect([demand.source, trips.map(totalOf)]).toEqual(['fitted', [600, 200, 200]]);
    expect(trips.map((_, to) => totalOf(trips.map((row) => row[to]!)))).toEqual([100, 300, 600]);
    expect(journeys(demand)).toEqual(trips);
  });

  test('scale a table, and a station that they lack is not taken to be empty', async () => {
    const { demand } = await read({ demand: ',A,B,C\nA,0,1200,300\nC,50,0,0', entries: 'station,count\nA,3000' });
    expect(journeys(demand)).toEqual(TRIPS.map((row) => row.map((count) => 2 * count)));
  });
});

test("BART's matrix, as published, is the same as its list", async (context) => {
  const bart = await loadRailway(publicData(context, 'bart-2019/gtfs.zip'));
  const file = (name: string) => publicData(context, `bart-2019/demand/od-2019-08-${name}.csv`);
  const matrix = await readDemand(bart, {
    demand: file('weekday'),
    stationCodes: join(import.meta.dirname, '../../docs/bart-station-codes.csv'),
  });
  expect(matrix).toEqual(await readDemand(bart, { demand: file('weekday-long') }));
  expect(totalOf(matrix.demand.hours.flatMap(({ entries }) => entries))).toBeCloseTo(410_906 - 1829, 3);
});

test("Bengaluru's hourly files are read as published", async (context) => {
  const file = (name: string) => publicData(context, `bengaluru-demand-2025/${name}-hourly-2025-08-06.csv`);
  const railway = railwayFromGrid('trip Attiguppe Indiranagar Halasuru\nout 08:00 08:20 08:25\nback 09:25 09:05 09:00');
  const countIn = (name: string, start: string) =>
    Number(readFileSync(file(name), 'utf8').split(`\n2025-08-06,9,${start},`)[1]!.split('\n')[0]);
  const table = await readDemand(railway, { demand: file('od'), knownStationsOnly: true });
  expect(journeys(table.demand, 9)[0]![1]).toBe(countIn('od', 'Attiguppe,Indiranagar'));
  const fitted = await readDemand(railway, { entries: file('entries'), exits: file('exits'), knownStationsOnly: true });
  expect(fitted.demand.hours[9]!.entries[0]).toBeCloseTo(countIn('entries', 'Attiguppe'), 3);
});
