import { setTimeout } from 'node:timers/promises';

/** Ends early, and quietly, if stopped. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return setTimeout(milliseconds, undefined, { signal }).catch(() => undefined);
}
