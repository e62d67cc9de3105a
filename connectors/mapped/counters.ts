import type { Instant } from '../../railway/time.ts';

const MOST_COUNTERS = 100_000;

/** Turns counters that only grow into the counts between their readings. */
export class Counters {
  private readonly readings = new Map<string, { readonly time: Instant; readonly value: number }>();

  /**
   * Null for a first reading, or one that is no later than the last. A counter that falls by more than half has begun
   * again from 0. A smaller fall is a fault, and says nothing of how many passed.
   */
  countOf(counter: string, time: Instant, value: number): { readonly from: Instant; readonly count: number } | null {
    const last = this.readings.get(counter);
    if (last && time <= last.time) return null;
    if (!last && this.readings.size >= MOST_COUNTERS) this.readings.clear();
    this.readings.set(counter, { time, value });
    if (!last || (value < last.value && 2 * value >= last.value)) return null;
    return { from: last.time, count: value < last.value ? value : value - last.value };
  }
}
