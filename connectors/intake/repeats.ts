import { hash } from 'node:crypto';
import type { CloudEvent } from '../../railway/events.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { FINGERPRINT_BYTES, Fingerprints } from './fingerprints.ts';

/** A report older than this is refused, so one that has been forgotten can never count again. */
export const MAX_AGE: Seconds = 24 * 3600;
/** Beyond this many, the oldest are forgotten early, and reports as old as they are refused. */
const MOST = 4_000_000;

/** The events between two snapshots. It is stored, so that a restart need not read a day of the journal. */
export interface RepeatsBlock {
  /** End to end, in base 64. */
  readonly fingerprints: string;
  /** The time of the latest. */
  readonly latest: Instant;
}

export function identityOf({ source, id }: CloudEvent): string {
  return hash('sha256', JSON.stringify([source, id]), 'binary').slice(0, FINGERPRINT_BYTES);
}

/** The events in the recent journal: at least the last `least`, and all that are not yet too old to accept. */
export class Repeats {
  /** An event of this time or before may have been forgotten. */
  horizon: Instant;
  private readonly least: number;
  private readonly known = new Fingerprints();
  private readonly blocks: (RepeatsBlock & { readonly offset: number })[] = [];
  private fresh: string[] = [];
  private latest: Instant = 0;

  constructor(least: number, horizon: Instant = -1) {
    this.least = least;
    this.horizon = horizon;
  }

  /** The offset of the first block that is still wanted. */
  get from(): number | null {
    return this.blocks[0]?.offset ?? null;
  }

  has(identity: string): boolean {
    return this.known.has(identity);
  }

  add(identity: string, time: Instant): void {
    this.known.add(identity);
    this.fresh.push(identity);
    this.latest = Math.max(this.latest, time);
  }

  /** Makes a block, to be stored at this offset, of those added since the last. */
  seal(offset: number): RepeatsBlock | null {
    if (this.fresh.length === 0) return null;
    const block = { fingerprints: Buffer.from(this.fresh.join(''), 'latin1').toString('base64'), latest: this.latest };
    this.blocks.push({ ...block, offset });
    [this.fresh, this.latest] = [[], 0];
    return block;
  }

  load(block: RepeatsBlock, offset: number): void {
    this.blocks.push({ ...block, offset });
    for (const identity of identitiesIn(block)) this.known.add(identity);
  }

  forgetOld(clock: Instant): void {
    for (let [oldest] = this.blocks; oldest; [oldest] = this.blocks) {
      const left = this.known.size - Buffer.byteLength(oldest.fingerprints, 'base64') / FINGERPRINT_BYTES;
      if (left < this.least || (oldest.latest >= clock - MAX_AGE && this.known.size <= MOST)) return;
      for (const identity of identitiesIn(oldest)) this.known.delete(identity);
      this.horizon = Math.max(this.horizon, oldest.latest);
      this.blocks.shift();
    }
  }
}

function* identitiesIn({ fingerprints }: RepeatsBlock): Generator<string> {
  const all = Buffer.from(fingerprints, 'base64').toString('latin1');
  for (let at = 0; at < all.length; at += FINGERPRINT_BYTES) yield all.slice(at, at + FINGERPRINT_BYTES);
}
