import type { PlaceIndex } from '../../network.ts';
import type { Instant } from '../../time.ts';
import type { Trip } from '../../timetable/timetable.ts';
import type { Vehicle } from '../situation.ts';

/** Something that a controller must do for a plan to come true. */
export interface Instruction {
  readonly kind:
    | 'hold'
    | 'turn-short'
    | 'stable'
    | 'continue'
    | 'reassign'
    | 'cancel'
    | 'reorder'
    | 'reroute'
    | 'single-line'
    | 'skip-stop'
    | 'add-stop'
    | 'run-early'
    | 'empty-run'
    | 'reserve'
    | 'withdraw';
  /** It must be given by then, to reach the driver in time. */
  readonly deadline: Instant;
  readonly vehicle: Vehicle | null;
  readonly trip: Trip | null;
  readonly place: PlaceIndex;
  /** One plain sentence. */
  readonly text: string;
  /** It was given with the plan in force, and still stands. */
  readonly isGiven?: boolean;
  /** It can wait until this, for a train that stands meanwhile. */
  readonly latest?: Instant;
}

/** An instruction, with the moments at which it takes effect in place of those by which it is given. */
export type Step = Omit<Instruction, 'deadline'> & { readonly takesEffect: Instant };
