/** After each plan the desk rests for this many times as long as it took, so that checking leaves the cores to the search. */
const REST = 2;

/**
 * Tells the solver threads when the thread that checks their plans has time for another. A large railway's take longer
 * to check than to find, and would otherwise queue up past the deadline.
 */
export class CheckDesk {
  readonly memory: SharedArrayBuffer;
  /** In milliseconds since the epoch. */
  private readonly opens: BigInt64Array;

  constructor(memory = new SharedArrayBuffer(BigInt64Array.BYTES_PER_ELEMENT)) {
    this.memory = memory;
    this.opens = new BigInt64Array(memory);
  }

  isOpen(now: number): boolean {
    return now >= Atomics.load(this.opens, 0);
  }

  /** A plan is on its way. */
  close(): void {
    Atomics.store(this.opens, 0, BigInt(Number.MAX_SAFE_INTEGER));
  }

  noteChecked(from: number, until: number): void {
    Atomics.store(this.opens, 0, BigInt(until + REST * (until - from)));
  }
}
