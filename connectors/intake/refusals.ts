import { hash } from 'node:crypto';
import { ownEvent, type EventRejected, type RawInput } from '../../railway/events.ts';
import type { Refusal } from './read-event.ts';

export const REFUSALS_REMEMBERED = 100_000;

/** The lines of files that were lately refused, so that reading a file again does not refuse them twice. */
export class Refusals {
  private readonly ids = new Set<string>();

  has(input: RawInput): boolean {
    return this.ids.size > 0 && input.origin !== undefined && this.ids.has(idOf(input));
  }

  add(id: string): void {
    // Halving now and then is far cheaper than deleting from the front of a set one by one.
    if (this.ids.size >= 2 * REFUSALS_REMEMBERED) {
      for (const old of [...this.ids].slice(0, REFUSALS_REMEMBERED)) this.ids.delete(old);
    }
    this.ids.add(id);
  }
}

export function rejectionOf(input: RawInput, refusal: Refusal, time: string): EventRejected {
  return ownEvent('event.rejected', idOf(input), time, {
    ...refusal,
    ...input.origin,
    source: sourceOf(input),
    input: input.text,
  });
}

function idOf({ origin, text }: RawInput): string {
  return hash('sha256', JSON.stringify([origin, text])).slice(0, 24);
}

/** The event may be malformed in any way. */
function sourceOf({ source, text }: RawInput): string | undefined {
  return source ?? /"source"\s*:\s*"([^"\\]{1,256})"/.exec(text.slice(0, 2 ** 16))?.[1];
}
