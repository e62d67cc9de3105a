import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cheapestMatching, type Pairing } from './matching.ts';

const COLUMNS = 6;

function leastByTrying([row, ...rest]: Pairing[][], taken: number[] = []): number {
  if (!row) return 0;
  const free = row.filter(({ column }) => !taken.includes(column));
  return Math.min(...free.map(({ column, cost }) => cost + leastByTrying(rest, [...taken, column])));
}

test('it costs what the best of all matchings does, and is null just when there is none', () => {
  const pairing = fc.record({ column: fc.nat(COLUMNS - 1), cost: fc.integer({ min: -50, max: 50 }) });
  const row = fc.uniqueArray(pairing, { selector: ({ column }) => column, minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(fc.array(row, { maxLength: COLUMNS }), (rows) => {
      const columns = cheapestMatching(rows, COLUMNS);
      const costs = rows.map((own, at) => own.find(({ column }) => column === columns?.[at])?.cost ?? Infinity);
      expect(costs.reduce((sum, cost) => sum + cost, 0)).toBe(leastByTrying(rows));
      expect(new Set(columns ?? rows.keys()).size).toBe(rows.length);
    }),
    { seed: 1, numRuns: 500 },
  );
});
