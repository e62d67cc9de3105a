import FlatQueue from 'flatqueue';

const FREE = -1;

export interface Pairing {
  readonly column: number;
  readonly cost: number;
}

/**
 * Gives each row one of its columns, and no column to two rows, at the least cost. Rows are added one by one, each by the
 * shortest chain of displacements. Null if there is no way.
 */
export function cheapestMatching(rows: readonly (readonly Pairing[])[], columns: number): Int32Array | null {
  const columnOf = new Int32Array(rows.length).fill(FREE);
  const rowOf = new Int32Array(columns).fill(FREE);
  const paid = new Float64Array(rows.length);
  // Prices keep every displacement from costing less than nothing, so that Dijkstra's method applies.
  const price = new Float64Array(columns);
  const distance = new Float64Array(columns);
  const [seenFor, settledFor] = [new Int32Array(columns).fill(FREE), new Int32Array(columns).fill(FREE)];
  const [reachedBy, reachedAt] = [new Int32Array(columns), new Float64Array(columns)];
  const queue = new FlatQueue<number>();

  for (let added = 0; added < rows.length; added++) {
    const settled: number[] = [];
    let [row, base, column] = [added, 0, FREE];
    queue.clear();
    while (row !== FREE) {
      for (const { column: other, cost } of rows[row]!) {
        const length = base + cost + price[other]!;
        if (settledFor[other] === added || (seenFor[other] === added && length >= distance[other]!)) continue;
        seenFor[other] = added;
        distance[other] = length;
        reachedBy[other] = row;
        reachedAt[other] = cost;
        queue.push(other, length);
      }
      do column = queue.pop() ?? FREE;
      while (column !== FREE && settledFor[column] === added);
      if (column === FREE) return null;
      settledFor[column] = added;
      settled.push(column);
      row = rowOf[column]!;
      if (row !== FREE) base = distance[column]! - paid[row]! - price[column]!;
    }
    const longest = distance[column]!;
    for (const each of settled) price[each]! += longest - distance[each]!;
    while (column !== FREE) {
      const taker = reachedBy[column]!;
      const givenUp = columnOf[taker]!;
      rowOf[column] = taker;
      columnOf[taker] = column;
      paid[taker] = reachedAt[column]!;
      column = givenUp;
    }
  }
  return columnOf;
}
