import type { Seconds } from '../railway/time.ts';
import type { Limit } from './request.ts';

/** How much of a limit is left. Under a work limit the clock is never read, so the search repeats exactly. */
export class Budget {
  private readonly limit: Limit;
  private readonly began = performance.now();
  private work = 0;

  constructor(limit: Limit) {
    this.limit = limit;
  }

  spend(work: number): void {
    this.work += work;
  }

  /** From 0 to 1, and beyond once overrun. */
  get used(): number {
    if ('work' in this.limit) return this.work / this.limit.work;
    return this.limit.seconds > 0 ? (performance.now() - this.began) / 1000 / this.limit.seconds : 1;
  }

  /** What is left until the given share of the whole is used. */
  until(share: number): Limit {
    const left = Math.max(0, Math.min(1, share) - this.used);
    return 'work' in this.limit ? { work: left * this.limit.work } : { seconds: left * this.limit.seconds };
  }
}

export function secondsSince(began: number): Seconds {
  return Math.round(performance.now() - began) / 1000;
}
