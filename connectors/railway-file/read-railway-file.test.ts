import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../railway/input-error.ts';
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
    ['crossover: Yes', { crossover: true }],
  ])('%s', async (line, place) => {
    const { network } = await edited(['stops: [B]', `stops: [B]\n    ${line}`]);
    expect(network.places[1]).toMatchObject(place);
  });

  test("a section's headway stands in for the rule's", async () => {
    const { network } = await edited(['200s', '200s, headway: 2m']);
    expect(network.tracks.map(({ headway }) => headway)).toEqual([100, 100, 120, 120]);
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
