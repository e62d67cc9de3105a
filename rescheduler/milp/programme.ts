export type Term = readonly [column: number, coefficient: number];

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

  costOf(values: ArrayLike<number>): number {
    return this.cost.reduce((sum, cost, column) => sum + cost * values[column]!, 0);
  }
}
