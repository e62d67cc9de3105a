import type { CloudEvent } from '../../railway/events.ts';
import type { Instant, Seconds } from '../../railway/time.ts';

/** A report older than this is refused, so one that has been forgotten can never count again. */
export const MAX_AGE: Seconds = 24 * 3600;

interface Generation {
  readonly keys: Set<string>;
  /** The journal offset at which it began. */
  readonly from: number;
  latest: Instant;
}

export function identityOf({ source, id }: CloudEvent): string {
  return JSON.stringify([source, id]);
}

/** The events in the recent journal: at least the last `capacity`, and all that are not yet too old to accept. */
export class Repeats {
  private readonly capacity: number;
  private readonly generations: Generation[] = [];

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  /** Reading the journal from this offset brings everything back. */
  get from(): number {
    return this.generations[0]?.from ?? 0;
  }

  has(identity: string): boolean {
    return this.generations.some(({ keys }) => keys.has(identity));
  }

  add(identity: string, time: Instant, offset: number): void {
    let newest = this.generations.at(-1);
    if (!newest || newest.keys.size >= this.capacity) {
      newest = { keys: new Set(), from: offset, latest: time };
      this.generations.push(newest);
    }
    newest.keys.add(identity);
    newest.latest = Math.max(newest.latest, time);
  }

  forgetOld(clock: Instant): void {
    while (this.generations.length > 2 && this.generations[0]!.latest < clock - MAX_AGE) this.generations.shift();
  }
}
