import type { Pin } from '../../railway/pin.ts';
import type { Signature, TakenAction } from '../../railway/room/picture.ts';
import type { Instant } from '../../railway/time.ts';

/** What the people in the control room have done. */
export interface Control {
  /** The latest last. An action that is here is not taken again. */
  taken: TakenAction[];
  /** How many there have been. It numbers declared incidents and pins. */
  count: number;
  pins: HeldPin[];
  /** How often they have changed the pins, or asked for another plan. */
  changes: number;
}

export interface HeldPin extends Signature {
  readonly pin: Pin;
  readonly text: string;
  /** The controller has told the train already. */
  readonly isMade: boolean;
  readonly lapsesAt: Instant;
}
