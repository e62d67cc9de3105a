import fc from 'fast-check';
import { expect, test } from 'vitest';
import { axesOf, namedRows, pick } from '../graph/geometry.ts';
import { lanesOf, spread } from './diagram-layout.ts';

test('labels never overlap or leave the diagram, however the trains bunch', () => {
  const centres = fc
    .array(fc.integer({ min: 0, max: 1000 }), { maxLength: 16 })
    .map((all) => all.sort((a, b) => a - b));
  const property = fc.property(centres, (wanted) => {
    const edges = [-30, ...spread(wanted, 60, 0, 1000), 1030];
    expect(edges).toHaveLength(wanted.length + 2);
    for (let at = 1; at < edges.length; at++) expect(edges[at]! - edges[at - 1]!).toBeGreaterThan(59.999);
  });
  fc.assert(property, { seed: 1 });
  expect(spread([100, 500, 500], 60, 0, 1000)).toEqual([100, 470, 530]);
});

test('a single track is in the middle, and four tracks are two on each side', () => {
  const tracks = [
    [0, 1],
    [1, 2],
    [1, 2],
    [2, 1],
    [2, 1],
  ].map(([from, to], id) => ({ id: `${id}`, from, to }));
  expect([...lanesOf({ tracks }).values()].map(({ lane }) => lane)).toEqual([0, 1, 2, -1, -2]);
});

test('the graph names the rows that fit, and picks the path under the pointer', () => {
  const axes = axesOf([600, 10, 600], [0, 1000], { k: 1, x: 0, y: 0 }, 1140, 300);
  expect(namedRows(axes, [0, 3, 2, 1], 12)).toEqual([0, 3, 2]);
  const graph = { from: 0, layers: { actual: [{ points: [0, 0, 400, 1] }, { points: [500, 0, 900, 1] }] } };
  expect(pick(graph, ['actual'], axes, axes.time(700), axes.row(0.5))).toEqual({ layer: 'actual', index: 1 });
  expect(pick(graph, ['actual'], axes, axes.time(700), axes.row(3))).toBeNull();
});
