export type Term = readonly [column: number, coefficient: number];

/** A weighted sum of columns, which may name one column several times. */
export type Sum = readonly Term[];

export function sumOf(columns: Iterable<number>): Sum {
  return Array.from(columns, (column) => [column, 1]);
}

export function scaled(sum: Sum, factor: number): Sum {
  return sum.map(([column, coefficient]) => [column, coefficient * factor]);
}

export function valueOf(sum: Sum, values: Float64Array): number {
  return sum.reduce((total, [column, coefficient]) => total + coefficient * values[column]!, 0);
}

/** Whether a sum that is 0 or 1 is 1. */
export function holds(sum: Sum, values: Float64Array): boolean {
  return valueOf(sum, values) > 0.5;
}

/** A mixed-integer programme to minimise, built row by row into the sparse arrays that HiGHS takes. */
export class Programme {
  readonly cost: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly integer: (0 | 1)[] = [];
  /** A feasible value for each column, which the solver starts from. */
  readonly start: number[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  readonly rowStarts = [0];
  readonly columns: number[] = [];
  readonly coefficients: number[] = [];

  continuous(lower: number, upper: number, start: number, cost = 0): number {
    this.cost.push(cost);
    this.lower.push(lower);
    this.upper.push(upper);
    this.start.push(start);
    return this.integer.push(0) - 1;
  }

  binary(start: boolean, cost = 0): number {
    const column = this.continuous(0, 1, Number(start), cost);
    this.integer[column] = 1;
    return column;
  }

  row(terms: readonly Term[], lower: number, upper = Infinity): void {
    for (const [column, coefficient] of terms) {
      this.columns.push(column);
      this.coefficients.push(coefficient);
    }
    this.rowStarts.push(this.columns.length);
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
  }

  /** `larger` is at least `smaller` and `margin` more. */
  atLeast(larger: Sum, smaller: Sum, margin = 0): void {
    this.row(difference(larger, smaller), margin);
  }

  /** `one` is `other` and `margin` more. */
  equal(one: Sum, other: Sum, margin = 0): void {
    this.row(difference(one, other), margin, margin);
  }

  charge(sum: Sum, price: number): void {
    for (const [column, coefficient] of sum) this.cost[column]! += price * coefficient;
  }

  costOf(values: ArrayLike<number>): number {
    return this.cost.reduce((sum, cost, column) => sum + cost * values[column]!, 0);
  }
}

/** HiGHS refuses a row that names a column twice. */
function difference(one: Sum, other: Sum): Sum {
  const merged = new Map<number, number>();
  for (const [column, coefficient] of [...one, ...scaled(other, -1)]) {
    merged.set(column, (merged.get(column) ?? 0) + coefficient);
  }
  return [...merged].filter(([, coefficient]) => coefficient !== 0);
}
