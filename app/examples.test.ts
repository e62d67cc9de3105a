import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { readGtfs } from '../connectors/gtfs/read-gtfs.ts';
import { readIncidents } from '../connectors/incidents/read-incidents.ts';
import type { Incident } from '../railway/incident.ts';
import type { Railway } from '../railway/railway.ts';
import type { Trip } from '../railway/timetable/timetable.ts';
import { loadRailway, openRailway } from './load-railway.ts';
import { describeRailway } from './railway-description.ts';

const EXAMPLES = fileURLToPath(new URL('../examples', import.meta.url));
const DATE = '2026-03-02';

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function incidentsOf(railway: Railway, example: string, file: string): Promise<Incident[]> {
  return readIncidents(join(EXAMPLES, example, 'incidents', file), railway);
}

describe.each([
  ['vienna-u6', 'gtfs', { trips: 456, duties: 16 }],
  ['vienna-u6/ten-minutes', 'gtfs-ten-minutes', { trips: 228, duties: 8 }],
  ['beijing-line-7', 'gtfs', { trips: 420, duties: 20 }],
  ['beijing-line-2', 'gtfs', { trips: 558, duties: 30 }],
  ['dutch-network', 'gtfs', { trips: 408, duties: 18 }],
])('%s', (name, feed, counts) => {
  const folder = name.split('/')[0]!;

  test('has a sound feed, and a timetable that keeps every rule', async () => {
    expect((await readGtfs(join(EXAMPLES, folder, feed), {})).warnings).toEqual([]);
    const { railway, schedule } = await openRailway(name, {});
    const description = describeRailway(railway, schedule, { date: DATE, listExceptions: true });
    expect(description).toMatchObject({ ...counts, exceptions: { list: [] }, headOn: [] });
  });

  test('has incidents that strike while its trains run', async () => {
    const railway = await loadRailway(name);
    const calls = railway.timetable.day(DATE).trips.flatMap((trip) => trip.calls);
    const files = readdirSync(join(EXAMPLES, folder, 'incidents'));
    const incidents = (await Promise.all(files.map((file) => incidentsOf(railway, folder, file)))).flat();
    const strikes = (incident: Incident): boolean =>
      'tracks' in incident &&
      calls.some(
        ({ track, arrival }) => incident.tracks.includes(track!) && incident.start < arrival && arrival < incident.end,
      );
    expect(new Set(incidents.map(strikes))).toEqual(new Set([true]));
  });
});

test("Vienna's depots hold a reserve each", async () => {
  const { railway, schedule } = await openRailway('vienna-u6/ten-minutes', {});
  const { reserves } = describeRailway(railway, schedule, { date: DATE, listExceptions: false });
  expect(reserves).toEqual(
    ['ALT', 'MIC', 'FLO'].map((station) => ({ id: `reserve-${station}-1`, station, vehicleType: 'U6' })),
  );
});

test('Beijing Line 7 turns trains at 11 of its 21 stations', async () => {
  const { places } = (await loadRailway('beijing-line-7')).network;
  expect([places.filter(({ turning }) => turning).length, places.length]).toEqual([11, 21]);
});

describe('Beijing Line 2', () => {
  test.each([
    ['inner', 2660, 3300],
    ['outer', 2650, 3290],
  ])('runs its %s loop to the published times, with 15 trains', async (id, running, lap) => {
    const { network, timetable } = await loadRailway('beijing-line-2');
    const duties = timetable.day(DATE).duties.filter(({ trips }) => trips.every((trip) => trip.id === id));
    expect(duties).toHaveLength(15);
    const { calls } = duties[0]!.trips[0]!;
    const runs = sum(calls.slice(1).map(({ arrival }, before) => arrival - calls[before]!.departure));
    const betweenLaps = network.places[calls[0]!.place]!.turning!.time;
    const dwells = sum(calls.map(({ arrival, departure }) => departure - arrival)) + betweenLaps;
    expect([runs, dwells, runs + dwells]).toEqual([running, 640, lap]);
    expect(calls.filter(({ stops }) => !stops)).toHaveLength(7);
  });

  test('loses the inner track, beside an outer one that holds one train', async () => {
    const railway = await loadRailway('beijing-line-2');
    const incidents = await incidentsOf(railway, 'beijing-line-2', 'power-failure.yaml');
    const tracks = incidents.map((incident) => ('tracks' in incident ? incident.tracks : []));
    expect(tracks.map((each) => each.map((track) => railway.network.tracks[track]!.id))).toEqual([
      ['CCJ-FXM/1'],
      ['CCJ-FXM/2'],
    ]);
  });
});

describe('the Dutch network', () => {
  test('has the published lengths of double and single track', async () => {
    const { sections } = (await loadRailway('dutch-network')).network;
    const metres = (count: number) =>
      sum(sections.filter(({ tracks }) => tracks.length === count).map((each) => each.metres));
    expect([metres(2), metres(1)]).toEqual([104_500, 23_500]);
  });

  test('keeps the longer headway behind a stopping train', async () => {
    const { network, timetable } = await loadRailway('dutch-network');
    const { trips } = timetable.day(DATE);
    const gaps = network.tracks
      .filter(({ byStopping }) => byStopping)
      .flatMap(({ index }) => {
        const runOf = ({ calls }: Trip) =>
          calls.flatMap((call, nth) => (call.track === index ? [{ ...call, entry: calls[nth - 1]!.departure }] : []));
        const runs = trips.flatMap(runOf).sort((a, b) => a.entry - b.entry);
        return runs.slice(1).flatMap((behind, nth) => {
          const front = runs[nth]!;
          return front.stops ? [behind.entry - front.entry, behind.arrival - front.arrival] : [];
        });
      });
    expect(gaps).not.toEqual([]);
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(240);
  });
});
