import type { PlaceIndex } from '../network.ts';
import type { Instant, Seconds } from '../time.ts';
import type { Traveller } from './travellers.ts';

/** A traveller's people on their way, or those of them who got on one train. */
export interface Party {
  readonly traveller: Traveller;
  size: number;
  /** Generalised time, up to `since`. */
  felt: Seconds;
  /** When they came to their platform, or boarded their train. */
  since: Instant;
  /** The soonest that they can board. */
  ready: Instant;
  informed: boolean;
  /** The ride that they are on, or were last on, if rides are recorded. */
  leg: RiddenLeg | null;
}

/** One party's ride on one trip. */
export interface RiddenLeg {
  readonly from: PlaceIndex;
  readonly towards: PlaceIndex;
  /** When they were ready for it. */
  readonly ready: Instant;
  readonly boarded: Instant;
  readonly previous: RiddenLeg | null;
  to: PlaceIndex;
  alighted: Instant;
  size: number;
  vehicle: string | null;
  /** If they were put off, the way that the train should have gone on. */
  cutOffFrom: PlaceIndex | null;
}

/** The passengers aboard one train. */
export interface Cabin {
  parties: Party[];
  load: number;
}

export function emptyCabin(): Cabin {
  return { parties: [], load: 0 };
}

export function partyOf(traveller: Traveller, since = traveller.appears): Party {
  return { traveller, size: traveller.size, felt: 0, since, ready: since, informed: false, leg: null };
}

export function headcount(parties: readonly Party[]): number {
  return parties.reduce((sum, { size }) => sum + size, 0);
}
