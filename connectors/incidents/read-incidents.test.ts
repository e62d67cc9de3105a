import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../railway/input-error.ts';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { readIncidents } from './read-incidents.ts';

const line = shuttleLine({ last: '08:00' });
const folder = mkdtempSync(join(tmpdir(), 'turnback-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content: string | Buffer, railway = line) {
  writeFileSync(join(folder, 'incidents.yaml'), content);
  return readIncidents(join(folder, 'incidents.yaml'), railway);
}

const FILE = `- kind: blockage
  between: [B, D]
  start: 2026-03-02 08:00
  duration: 30m
`;
const tracksOf = async (content: string) =>
  (await read(content))[0]!.tracks.map((track) => line.network.tracks[track]!.id);

test('a blockage closes every track of its stretch', async () => {
  expect(await read(FILE)).toMatchObject([
    { id: 'incident-1', start: at('08:00'), end: at('08:30'), cause: 'unattributed' },
  ]);
  expect(await tracksOf(FILE)).toEqual(['B-C/1', 'B-C/2', 'C-D/1', 'C-D/2']);
});

test('one track is the one used from the first station to the second', async () => {
  expect(await tracksOf(`${FILE}  tracks: one`)).toEqual(['B-C/1', 'C-D/1']);
  expect(await tracksOf(`${FILE.replace('B, D', 'D, B')}  tracks: one`)).toEqual(['C-D/2', 'B-C/2']);
});

test('an uncertain duration keeps its outcomes, and ends when it is expected to', async () => {
  const uncertain = FILE.replace('30m', '[{duration: 20m, probability: 0.75}, {duration: 1h, probability: 2.5e-1}]');
  const [certain] = await read(FILE);
  const outlook = [
    { end: certain!.start + 1200, probability: 0.75 },
    { end: certain!.start + 3600, probability: 0.25 },
  ];
  expect(await read(uncertain)).toEqual([{ ...certain, outlook }]);
  expect(await read(FILE.replace('30m', 'Unknown'))).toMatchObject([{ outlook: 'usual' }]);
});

test('ids and references stay as they were written', async () => {
  const numbered = railwayFromGrid('trip 007 1e3 \n only 08:00 08:02');
  const content = `${FILE.replace('B, D', '007, 1e3')}  id: 010\n  reference: 0042\n  note: no\n  cause: signalling`;
  expect(await read(content, numbered)).toMatchObject([
    { id: '010', reference: '0042', note: 'no', cause: 'signalling' },
  ]);
});

const entry = (fields: string) => `- start: 2026-03-02 07:31\n  duration: 10m\n  ${fields.replaceAll('; ', '\n  ')}\n`;
const A0730 = line.timetable.day('2026-03-02').trips.find(({ id }) => id === 'A0730')!;

test.each([
  ['kind: failed-train; train: a0730', { vehicle: A0730.duty, start: at('07:31'), end: at('07:41') }],
  [`kind: failed-train; train: ${A0730.duty}`, { vehicle: A0730.duty }],
  ['kind: slow-stretch; between: [B, D]; runTime: 7m', { runTimes: [210, 210, 210, 210] }],
  ['kind: slow-stretch; between: [B, C]; tracks: one; speed: 22,5 km/h', { runTimes: [160] }],
  ['kind: slow-stretch; between: [B, C]; tracks: one; speed: 10mph', { runTimes: [224] }],
  ['kind: station-dwell; station: C; dwell: 3m', { place: A0730.calls[2]!.place, dwell: 180 }],
  ['kind: train-dwell; station: C; trip: A0730', { trip: A0730.key, call: 2, start: at('07:33:30') }],
  ['kind: failed-train; train: A0730; ending: limps', { withdrawal: { ending: 'limps', to: null, slowness: 2 } }],
  ['kind: failed-train; train: A0730; ending: Pushed', { withdrawal: { ending: 'pushed', couplingTime: 300 } }],
  [
    'kind: failed-train; train: A0730; ending: pushed; to: H; slowness: 1,5; coupling: 8m',
    { withdrawal: { to: A0730.calls.at(-1)!.place, slowness: 1.5, couplingTime: 480 } },
  ],
  ['kind: closed-station; station: C', { place: A0730.calls[2]!.place }],
  ['kind: crowding; station: C', { place: A0730.calls[2]!.place, dwell: 90 }],
  ['kind: late-start; trip: A0730 for H', { trip: A0730.key }],
  ['kind: late-start; trip: A0730', { trip: A0730.key, start: at('07:30'), end: at('07:40') }],
])('reads %s', async (fields, incident) => {
  expect(await read(entry(fields))).toMatchObject([incident]);
});

test.each([
  ['kind: failed-train', /line 1: .*"train" is missing/],
  ['kind: failed-train; train: A073', /line 4: .*no train "A073" runs .* did you mean "A0730"/],
  ['kind: failed-train; train: A0730; between: [B, C]', /line 5: .*a failed-train has no "between"/],
  ['kind: failed-train; train: A0730; ending: towed', /line 5: ending: expected resumes or limps or pushed/],
  ['kind: failed-train; train: A0730; to: H', /line 5: "to" is for a train with "ending: limps"/],
  ['kind: failed-train; train: A0730; ending: limps; coupling: 2m', /line 6: "coupling" is for/],
  ['kind: failed-train; train: A0730; ending: limps; to: C', /line 6: there is no stabling at C; there is at A, H/],
  ['kind: failed-train; train: A0730; ending: limps; slowness: 11', /line 6: .*from 1 to 10/],
  ['kind: closed-station; station: C; dwell: 1m', /line 5: .*a closed-station has no "dwell"/],
  ['kind: slow-stretch; between: [B, C]', /needs either "runTime"/],
  ['kind: slow-stretch; between: [B, C]; speed: 25', /line 5: .*like 25 km\/h/],
  ['kind: slow-stretch; between: [B, C]; speed: 0 km/h', /line 5: .*not a speed/],
  ['kind: train-dwell; station: H; trip: A0730', /A0730 ends at H/],
  ['kind: train-dwell; station: A; trip: A0730', /line 4: .*report a late-start/],
])('refuses %s', async (fields, message) => {
  await expect(read(entry(fields))).rejects.toThrow(message);
});

test('one train at a time holds for each line, and for both ways together where they share a track', async () => {
  const linesOf = async (fields: string, railway = line) => {
    const [incident] = await read(entry(`kind: one-at-a-time; between: [B, D]${fields}`), railway);
    return incident!.lines.map((tracks) => tracks.map((track) => railway.network.tracks[track]!.id).join(' '));
  };
  expect(await linesOf('')).toEqual(['B-C/1 C-D/1', 'B-C/2 C-D/2']);
  expect(await linesOf('; tracks: one')).toEqual(['B-C/1 C-D/1']);
  const sections = line.network.sections.map((each) =>
    each.id === 'C-D' ? { ...each, tracks: each.tracks.slice(0, 1) } : each,
  );
  expect(await linesOf('', { ...line, network: { ...line.network, sections } })).toEqual(['B-C/1 C-D/1 B-C/2']);
});

test.each([
  ['JSON', JSON.stringify([{ kind: 'blockage', between: ['B', 'D'], start: '2026-03-02T07:00:00Z', duration: '30m' }])],
  ['nulls for what is optional', `${FILE}  id: null\n  cause: ~\n  note:`],
  ['UTF-16 with CRLF', Buffer.from(`\uFEFF${FILE.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['another letter case', `${FILE.replace('blockage', 'Blockage').replace('B, D', 'b, d')}  tracks: ALL`],
])('%s gives the same incidents', async (_, content) => {
  expect(await read(content)).toEqual(await read(FILE));
});

test.each([
  [FILE.replace('blockage', 'flood'), /line 1: kind: "flood" is not a kind/],
  [FILE.replace('B, D', 'B, Dee'), /line 2: there is no station "Dee"/],
  [FILE.replace('B, D', 'B, B'), /line 2: .*two different places/],
  [FILE.replace('B, D', 'B'), /line 2: between: name two stations/],
  [FILE.replace('03-02', '02-30'), /line 3: .*not a real date/],
  [FILE.replace('30m', '30'), /line 4: "30" is not a duration/],
  [FILE.replace('30m', '0m'), /line 4: an incident lasts from 1s to 24h/],
  [
    FILE.replace('30m', '[{duration: 20m, probability: 0.5}]'),
    /line 4: the probabilities must add up to 1, but come to 0.5/,
  ],
  [FILE.replace('30m', '\n  - {duration: 20m, probability: 0.5}\n  - {duration: x, probability: 0.5}'), /line 6: "x"/],
  [FILE.replace('30m', '[{duration: 20m, probability: 50}]'), /line 4: "50" is not a probability/],
  [FILE.replace('  duration: 30m\n', ''), /line 1: duration: this is missing/],
  [`${FILE}  track: one`, /line 5: unknown key "track"; did you mean "tracks"/],
  [`${FILE}  tracks: both`, /line 5: tracks: expected one or all/],
  [`${FILE}${FILE}  id: incident-1`, /line 9: an earlier incident is also called/],
  ['kind: blockage', /line 1: this file is a list of incidents/],
])('a mistake is named with its line: %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(InputError);
  await expect(read(content)).rejects.toThrow(message);
});
