import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bookHtml } from '../../dashboards/playbook/book.ts';
import { scratch, turnback } from '../testing/cli.ts';

const morning = ['vienna-u6/ten-minutes', '--at', '2026-03-02 08:00', '--for', '20m'];

test('every section gets a checked plan, and those that people cross come first', () => {
  const folder = scratch();
  const demand = join(folder, 'od.csv');
  writeFileSync(demand, 'hour,origin,destination,trips\n8,Michelbeuern,Alser Straße,3000');
  const { status, json } = turnback(
    'playbook',
    ...morning,
    '--demand',
    demand,
    '--out',
    join(folder, 'book'),
    '--json',
  );
  const { sections, ...report } = json();
  expect([status, sections.length, report]).toMatchObject([0, 23, { demand: 'table', failed: [], unused: [] }]);
  const costs = sections.map((each: { passengerDelayMinutes: number }) => each.passengerDelayMinutes);
  expect(costs).toEqual(costs.toSorted((a: number, b: number) => b - a));
  expect(costs[0]).toBeGreaterThan(10 * costs.at(-1));

  const html = readFileSync(join(folder, 'book/index.html'), 'utf8');
  expect(html.match(/<section /g)).toHaveLength(23);
  expect(html).toContain(`<h2>1. ${sections[0].title}</h2>`);
  expect(
    sections.every(({ graph }: { graph: string }) => html.includes(graph) && existsSync(join(folder, 'book', graph))),
  ).toBe(true);
  const checked = turnback('check', morning[0]!, join(folder, 'book', sections[0].plan), '--json').json();
  expect([checked.ok, Math.round(checked.score.terms.passengerDelay)]).toEqual([true, costs[0]]);
});

test('a time with no trains is refused', () => {
  const { status, stderr } = turnback(
    'playbook',
    'vienna-u6',
    '--at',
    '2001-01-01 08:00',
    '--for',
    '20m',
    '--out',
    scratch(),
  );
  expect([status, stderr]).toEqual([2, 'turnback: no train runs in that period\n']);
});

test('names stay text in the book', () => {
  const html = bookHtml({ title: '<script>', basis: 'A & B', pages: [], omitted: ['"<img>"'] });
  expect(html).not.toMatch(/<script|<img|A & B/);
  expect(html).toContain('&#60;script&#62;');
});
