import { InputError } from '../input-error.ts';
import type { Network, PlaceIndex } from '../network.ts';
import type { Reserve, VehicleType } from '../railway.ts';
import type { Rules } from '../rules.ts';

/** All that a schedule does not say. Import infers it, and the operator corrects it. */
export interface Layout {
  readonly network: Network;
  readonly rules: Rules;
  readonly vehicleTypes: readonly VehicleType[];
  readonly reserves?: readonly Reserve[];
}

/** Something that import took to be so, for the operator to confirm. */
export interface Assumption {
  readonly kind: 'rules' | 'vehicles' | 'tracks' | 'platforms' | 'express' | 'turning' | 'stabling' | 'trips';
  readonly text: string;
}

/** The schedule cannot be run on the layout. */
export class LayoutError extends InputError {
  /** The place to correct, so that the reader of a layout file can name its line. */
  readonly place: PlaceIndex | null;

  constructor(cause: string, place: PlaceIndex | null = null) {
    super(cause);
    this.place = place;
  }
}
