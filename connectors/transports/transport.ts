import type { Payload } from '../feeds/decoder.ts';

export interface Receiver {
  /** Resolves once what the payload says is stored. If it cannot be read at all, it gives the cause. */
  take(payload: Payload): Promise<string | null>;
  /** To be called whenever the feed is known to be reachable. */
  working(): void;
}

/** Brings a feed's payloads until it is stopped. It rejects when the feed fails, and is then started again. */
export type Transport = (receiver: Receiver, stop: AbortSignal) => Promise<void>;
