import type { Track } from '../network.ts';
import type { Move } from '../plan/journeys.ts';
import type { Vehicle } from '../plan/situation.ts';
import type { Instant } from '../time.ts';

/** A vehicle's time on one track or platform. */
export interface Occupation {
  readonly vehicle: Vehicle;
  readonly enters: Instant;
  readonly leaves: Instant;
  /** It is there at `now`. */
  readonly present: boolean;
}

export function inOrderOfEntry<Use extends Occupation>(uses: Use[]): Use[] {
  // Two that never leave tie, though the difference of their times is not a number.
  return uses.sort((a, b) => a.enters - b.enters || a.leaves - b.leaves || 0);
}

export interface Crossing extends Occupation {
  readonly move: Move;
}

/** The crossings of each track that is used, in order of entry. */
export type Traffic = ReadonlyMap<Track, readonly Crossing[]>;
