import { expect, test } from 'vitest';
import { at, railwayFromGrid } from '../../railway/testing/lines.ts';
import { pushedOffTrack, singleLine } from '../../railway/testing/measures.ts';
import { blockage, Draft, fourStations, problemAt, reported, turnedShort } from '../../railway/testing/plans.ts';
import { corridorOf } from './corridor.ts';
import { frameOf } from './frame.ts';
import { STYLES } from './layers.ts';
import { trainGraph } from './train-graph.ts';

const drawn = ({ problem, plan }: Draft) => trainGraph(problem, plan);
const layer = (svg: string, name: string) => svg.split('\n').find((line) => line.startsWith(`<g class="${name}"`))!;
const texts = (markup: string) => [...markup.matchAll(/<text[^>]*>([^<]*)/g)].map((match) => match[1]);

const branches = railwayFromGrid(
  `trip  route A     B     C     D     E
   red1  red   08:00 -     08:02 08:04 08:06
   red2  red   08:10 -     08:12 08:14 08:16
   blue1 blue  -     08:03 08:05 08:07 -`,
  { positions: { A: [0, 1], B: [0, -1], C: [1, 0], D: [1.01, 0], E: [9, 0] } },
);

test('shows the timetable, the plan with its turns, what is cancelled and the blockage', () => {
  const svg = drawn(turnedShort());
  expect(texts(layer(svg, 'stations'))).toEqual(['A', 'B', 'C', 'D']);
  expect(texts(layer(svg, 'times'))).toContain('08:20');
  expect(layer(svg, 'timetable').match(/<path/g)).toHaveLength(5);
  expect(layer(svg, 'cancelled').match(/<path/g)).toHaveLength(2);
  expect(layer(svg, 'plan').match(/<circle/g)).toHaveLength(2);
  expect(layer(svg, 'blockage').match(/<rect/g)).toHaveLength(1);
  // From A to B, the turn, and back to A, without lifting the pen.
  expect(layer(svg, 'plan')).toMatch(/d="M-?[\d.]+ ([\d.]+)L[\d.]+ ([\d.]+)L[\d.]+ \2L[\d.]+ \1M/);
});

test('a late train stands out, and is named where it is held', () => {
  const plan = layer(drawn(new Draft(problemAt(fourStations(), '08:01')).shift('east3', 'B', 300)), 'plan');
  expect(plan.split(STYLES.late.stroke)).toHaveLength(2);
  expect(texts(plan)).toEqual(['east3']);
});

test('follows the line through the incident, or else the busiest', () => {
  const stations = (between?: string) => {
    const incidents = between ? [blockage(branches, between, '07:50', '5m')] : [];
    return texts(layer(drawn(new Draft(problemAt(branches, '07:50', incidents))), 'stations')).join('');
  };
  expect([stations(), stations('B..C'), stations('C..D')]).toEqual(['ACDE', 'BCD', 'ACDE']);
});

test("draws another line's train only where it shares the corridor", () => {
  const svg = drawn(new Draft(problemAt(branches, '07:50')));
  expect(/blue1 for D<\/title><path d="([^"]*)"/.exec(svg)![1]!.match(/L/g)).toHaveLength(1);
});

test('spaces stations by distance, but never so close that their names overlap', () => {
  const problem = problemAt(branches, '07:50');
  const [a = 0, c = 0, d = 0, e = 0] = frameOf(problem, corridorOf(problem), at('08:30'), 0).rows.map(({ y }) => y);
  expect(d - c).toBeGreaterThan(11);
  expect((e - d) / (c - a)).toBeCloseTo(7.99 / Math.SQRT2, 1);
});

test('cuts a ring opposite the incident', () => {
  const positions = { A: [0, 0], B: [1, 0], C: [1, 1], D: [0, 1] } as const;
  const ring = railwayFromGrid('trip A B C D A \n round 08:00 08:02 08:04 08:06 08:08', { positions });
  const svg = drawn(new Draft(problemAt(ring, '07:50', [blockage(ring, 'A..B', '07:50', '5m')])));
  expect(texts(layer(svg, 'stations')).join('')).toBe('CDABC');
});

test('names stay text', () => {
  const svg = drawn(turnedShort().editLayout('places', 'B', { name: '<script>"R&D"\u0000\uD800' }));
  expect(svg).toContain('&#60;script&#62;&#34;R&#38;D&#34;  <');
  expect(svg).not.toContain('<script');
});

test('a railway with no trains still has a graph', () => {
  const svg = drawn(new Draft(problemAt(fourStations(), '08:25')));
  expect(svg).toContain('No trains run');
  expect(svg).not.toMatch(/NaN|undefined/);
});

test('empty runs, the opposite track and a failed train each have a stroke of their own', () => {
  expect(layer(drawn(singleLine()), 'plan').split(STYLES.wrongLine.stroke)).toHaveLength(3);
  const svg = drawn(pushedOffTrack());
  expect(layer(svg, 'plan').split(STYLES.empty.stroke)).toHaveLength(3);
  expect(layer(svg, 'failure')).toMatch(/is pushed to a stabling\.<\/title><path d="M[^L]*L[^L]*"/);
});

test('restrictions are shaded apart from blockages, over a stretch or along a station', () => {
  const railway = fourStations();
  const incidents = [
    { kind: 'closed-station', station: 'B' },
    { kind: 'one-at-a-time', between: ['B', 'D'] },
  ].map((fields) => reported(railway, '08:05', '5m', fields));
  const svg = drawn(new Draft(problemAt(railway, '08:01', incidents)));
  expect(layer(svg, 'restriction').match(/<rect/g)).toHaveLength(3);
  expect(layer(svg, 'blockage')).not.toContain('<rect');
});
