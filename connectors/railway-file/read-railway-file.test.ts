import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../railway/input-error.ts';
import { headwayBetween, stoppingOf } from '../../railway/timetable/stopping.ts';
import { feedFolder } from '../gtfs/testing/feeds.ts';
import { readRailwayFile } from './read-railway-file.ts';

const FILE = `format: 1
timetable: .
rules:
  headway: 100s
vehicles:
  - { id: unit, capacity: 500, routes: [r] }
places:
  - id: A
    stops: [A]
    turning: true
    stabling: 1
  - id: B
    stops: [B]
    platforms:
      - { id: B/1, in: [A-B/1], out: [B-C/1] }
      - { id: B/2, in: [B-C/2], out: [A-B/2] }
  - id: C
    stops: [C]
    turning: 3m
    stabling: 2
sections:
  - { between: [A, B], runTime: 100s }
  - { between: [B, C], runTime: 200s }
`;

const SECOND_TYPE: [string, string] = ['places:', '  - { id: old, capacity: 300, routes: [] }\nplaces:'];

async function edited(...edits: [from: string, to: string][]) {
  const text = edits.reduce((file, [from, to]) => file.replace(from, to), FILE);
  return (await readRailwayFile(join(feedFolder({ 'railway.yaml': text }), 'railway.yaml'))).railway;
}

describe('a correction is one line', () => {
  test.each([
    ['turning: true', { turning: { time: 120, from: [0, 1] }, assumed: false }],
    ['turning: 4m', { turning: { time: 240, from: [0, 1] } }],
    ['turning: { from: C }', { turning: { time: 120, from: [1] } }],
    ['turning: { time: 90s, from: [A-B] }', { turning: { time: 90, from: [0] } }],
    ['turning: false', { turning: null }],
    ['changeTime: 90s', { changeTime: 90 }],
    ['crossover: Yes', { crossover: true }],
  ])('%s', async (line, place) => {
    const { network } = await edited(['stops: [B]', `stops: [B]\n    ${line}`]);
    expect(network.places[1]).toMatchObject(place);
  });

  test("a section's headway stands in for the rule's", async () => {
    const { network } = await edited(['200s', '200s, headway: 2m']);
    expect(network.tracks.map(({ headway }) => headway)).toEqual([100, 100, 120, 120]);
  });

  test('the headway behind a stop holds only when the train in front stops at the far end', async () => {
    const { network } = await edited(['200s', '200s, headwayBehindStop: 3m']);
    const track = network.tracks[2]!;
    const [arrives, leaves] = [stoppingOf(false, true), stoppingOf(true, false)];
    expect(headwayBetween(track, track.from, arrives, leaves)).toBe(180);
    expect(headwayBetween(track, track.from, leaves, arrives)).toBe(100);
  });

  test('turning can be kept to some platforms', async () => {
    const { network } = await edited(['stops: [B]', 'stops: [B]\n    turning: { platforms: B/2 }']);
    expect(network.platforms.map(({ turnsFrom }) => turnsFrom)).toEqual([[], undefined]);
  });

  test("a vehicle type's acceleration and braking reach its trips", async () => {
    const { timetable } = await edited(['routes: [r]', 'routes: [r], acceleration: 39s, braking: 28s']);
    expect(timetable.day('2026-03-02').trips[0]).toMatchObject({ acceleration: 39, braking: 28 });
  });

  test('reserves are numbered through their types', async () => {
    const { reserves } = await edited(SECOND_TYPE, ['stabling: 2', 'stabling: 2\n    reserves: { old: 1, unit: 1 }']);
    expect(reserves).toEqual([
      { id: 'reserve-C-1', place: 2, vehicleType: 'old' },
      { id: 'reserve-C-2', place: 2, vehicleType: 'unit' },
    ]);
  });

  test('a lone track is a single line', async () => {
    const { network, timetable } = await edited(['200s', '200s, tracks: 1'], ['B-C/2', 'B-C/1']);
    expect(network.tracks[2]).toMatchObject({ id: 'B-C/1', bothWays: true, oneAtATime: true });
    expect(timetable.day('2026-03-02').trips).toHaveLength(2);
  });

  test('a new section joins the platforms as the one beside it does', async () => {
    const { network } = await edited(
      ['sections:', '  - { id: Yard, kind: depot, turning: true, stabling: 9 }\nsections:'],
      ['200s }', '200s }\n  - { between: [Yard, B], runTime: 1m, beside: B-C }'],
    );
    const joins = network.platforms.map(({ ends }) => ends.map((end) => end.map((track) => network.tracks[track]!.id)));
    expect(joins).toEqual([
      [['A-B/1'], ['B-C/1', 'Yard-B/2']],
      [['B-C/2', 'Yard-B/1'], ['A-B/2']],
    ]);
  });
});

describe('a mistake is named with its line', () => {
  test.each([
    ['format: 1', 'format: 2\nsignals: []', 1, 'needs a newer Turnback'],
    ['timetable: .', 'timetable: gone.zip', 2, 'no GTFS zip or folder'],
    ['rules:', 'routes: [Rde]\nrules:', 3, 'no route "Rde"'],
    ['headway: 100s', 'headwya: 100s', 4, 'unknown key "headwya"; did you mean "headway"'],
    ['headway: 100s', 'headway: 100', 4, 'headway: expected a duration such as 90s'],
    ['headway: 100s', 'headway: -5s', 4, 'expected a duration'],
    ['  headway', '\theadway', 4, 'spaces, not tabs'],
    ['routes: [r]', 'routes: [r, s]', 6, 'no route "s"'],
    ['routes: [r]', 'routes: []', 5, 'no vehicle type serves route "r"'],
    ['turning: true', 'turning: maybe', 10, 'expected true, false or a duration'],
    ['turning: true', 'turning: { form: [B] }', 10, 'unknown key "form"; did you mean "from"?'],
    ['turning: true', 'turning: { from: [C] }', 10, '"C" is neither a neighbour of A'],
    ['turning: true', 'kind: halt', 10, 'expected station or junction'],
    ['turning: true', 'crossover: true', 11, 'stabling needs "turning: true"'],
    ['stabling: 1', 'stabling: -1', 11, 'expected a whole number'],
    ['stabling: 1', 'stabling: 1\n    reserves: 2', 12, 'A needs "stabling: 2" or more'],
    ['stabling: 1', 'stabling: 1\n    reserves: [unit]', 12, 'expected a count, or a count for each vehicle type'],
    ['stabling: 1', 'stabling: 1\n    reserves:\n      unti: 1', 13, 'no vehicle type with the id "unti"'],
    ['stabling: 1', 'stabling: 1\n    reserves:\n      unit: many', 13, 'expected a whole number'],
    ['places:\n  - id: A', `${SECOND_TYPE[1]}\n  - id: A\n    reserves: 1`, 10, 'say which vehicle type'],
    ['turning: true', 'turning: { platforms: [B/1] }', 10, 'A lists no platforms'],
    ['stops: [B]', 'stops: [B]\n    turning: { platforms: [B/3] }', 14, 'not among the platforms of B (B/1, B/2)'],
    ['stabling: 2', 'stabling: 0', 17, 'needs turning and stabling'],
    ['stops: [B]', 'stops: [X]', 13, 'trains call at stop "B"'],
    ['stops: [C]', 'stops: [C, A]', 18, 'stop "A" already belongs to A'],
    ['- id: C', '- id: A', 17, 'already a place with the id "A"'],
    ['id: B/2', 'id: B/1', 16, 'already a platform'],
    ['in: [A-B/1]', 'in: [A-B/3]', 15, 'no track with the id "A-B/3"; did you mean "A-B/1"'],
    ['stabling: 1', 'stabling: 1\n    platforms: [{ id: A/1, in: [B-C/1] }]', 12, '"B-C/1" does not reach A'],
    [', out: [B-C/1]', '', 12, 'trip "out" cannot run from B to C'],
    ['[B, C]', '[B, D]', 23, 'no place with the id "D"'],
    ['[B, C]', '[B, B]', 23, 'two different places'],
    ['[B, C]', '[B]', 23, 'expected two places'],
    [', runTime: 200s', '', 23, 'runTime: this is missing'],
    ['200s', '200s, tracks: 0', 23, 'from 1 to 20'],
    ['200s', '200s, tracks: [{ to: A }]', 23, 'must lead to B or C'],
    ['200s', '200s, tracks: [{ to: C, bothways: true }]', 23, 'did you mean "bothWays"?'],
  ])('%j as %j', async (from, to, line, cause) => {
    const error = await edited([from, to]).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect((error as InputError).message).toContain(`railway.yaml, line ${line}: `);
    expect((error as InputError).message).toContain(cause);
  });
});

describe('a file that extends another', () => {
  const HEAD = 'format: 1\nextends: ../railway.yaml\n';

  /** It lies in a folder of its own, so that a path taken from the wrong file leads nowhere. */
  async function extended(text: string, base = FILE) {
    const folder = join(feedFolder({ 'railway.yaml': base }), 'variants');
    mkdirSync(folder);
    writeFileSync(join(folder, 'quiet.yaml'), text);
    return (await readRailwayFile(join(folder, 'quiet.yaml'))).railway;
  }

  test('replaces the keys and the rules that it gives, and keeps the rest', async () => {
    const { name, rules, network } = await extended(`${HEAD}name: Quiet\nrules: { turnTime: 4m }`);
    expect(name).toBe('Quiet');
    expect(rules).toMatchObject({ headway: 100, turnTime: 240 });
    expect(network.places.map(({ turning }) => turning?.time)).toEqual([240, undefined, 180]);
  });

  test.each([
    [`${HEAD}timetable: gone.zip`, FILE, /quiet.yaml, line 3: there is no GTFS zip or folder at .*variants.gone.zip/],
    [`${HEAD}nmae: Quiet`, FILE, /quiet.yaml, line 3: unknown key "nmae"/],
    [HEAD, FILE.replace('[B, C]', '[B, D]'), /railway.yaml, line 23: there is no place with the id "D"/],
    ['format: 1\nextends: gone.yaml', FILE, /quiet.yaml, line 2: there is no file at/],
    ['format: 1\nextends: quiet.yaml', FILE, /quiet.yaml, line 2: .* cannot extend itself/],
    [HEAD, 'format: 1\nextends: variants/quiet.yaml', /railway.yaml, line 2: .* cannot extend itself/],
  ])('names the file at fault (%#)', async (text, base, message) => {
    await expect(extended(text, base)).rejects.toThrow(message);
  });
});
