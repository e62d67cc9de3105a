import { totalOf } from '../collections.ts';
import type { Pattern } from './demand.ts';

const ROUNDS = 200;
const CLOSE_ENOUGH = 1e-6;

/** By station. Null where nothing was counted. */
export type Margin = readonly (number | null)[];

/**
 * Scales the rows and columns of a seed in turn, until they add up to the entries and the exits (iterative
 * proportional fitting). Where the two disagree, the entries hold.
 */
export function fitted(seed: Pattern, entries: Margin, exits: Margin): number[][] {
  const trips = seed.map((row) => [...row]);
  const columnTotal = (column: number): number => trips.reduce((sum, row) => sum + row[column]!, 0);
  const factor = (wanted: number | null, found: number): number =>
    wanted === null || found === 0 ? 1 : wanted / found;
  const level =
    levelOf(trips.map(totalOf), entries) ??
    levelOf(
      exits.map((_, column) => columnTotal(column)),
      exits,
    ) ??
    1;
  for (const row of trips) row.forEach((_, column) => (row[column]! *= level));

  let last: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const factors = exits.map((wanted, column) => factor(wanted, columnTotal(column)));
    for (const [origin, row] of trips.entries()) {
      row.forEach((_, column) => (row[column]! *= factors[column]!));
      const scale = factor(entries[origin] ?? null, totalOf(row));
      row.forEach((_, column) => (row[column]! *= scale));
    }
    if (factors.every((each, column) => Math.abs(each - last[column]!) < CLOSE_ENOUGH)) break;
    last = factors;
  }
  return trips;
}

/** A station that was not counted is taken to stand to the seed as the counted ones do. */
function levelOf(found: readonly number[], wanted: Margin): number | null {
  const seeded = totalOf(found.filter((_, at) => wanted[at] !== null));
  return seeded > 0 ? totalOf(wanted.map((count) => count ?? 0)) / seeded : null;
}
