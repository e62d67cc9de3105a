import type { Seconds } from '../../railway/time.ts';
import type { Link } from '../../railway/traffic/links.ts';
import type { Step } from '../../railway/traffic/step.ts';

/** A vehicle, as far as the dispatcher has taken it. */
export interface Train {
  readonly vehicle: number;
  state: 'running' | 'standing' | 'stabled' | 'done';
  step: Step;
  run: Step | undefined;
  link: Link;
  /** When it is next looked at. */
  wakes: Seconds;
  readonly waiting: Train[];
}
