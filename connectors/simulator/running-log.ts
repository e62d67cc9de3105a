import type { Instant } from '../../railway/time.ts';
import { callKey, type Move, type TripCall } from './train.ts';

/** One timetabled run, as it was really made. */
export interface MadeRun extends TripCall {
  readonly departure: Instant;
  arrival: Instant | null;
  /** At its far end. */
  stops: boolean;
}

/** The truth about the timetable's runs, which the feed tells only in part. */
export class RunningLog {
  private readonly made = new Map<string, MadeRun>();

  record({ kind, step, time }: Move): void {
    if (!step.serves || (kind !== 'arrived' && kind !== 'departed')) return;
    const key = callKey(step.serves);
    // A run under way at the start left on time.
    const run = this.made.get(key) ?? {
      ...step.serves,
      departure: kind === 'departed' ? time : step.departure,
      arrival: null,
      stops: step.stops,
    };
    if (kind === 'arrived') Object.assign(run, { arrival: time, stops: step.stops });
    this.made.set(key, run);
  }

  run(call: TripCall): MadeRun | undefined {
    return this.made.get(callKey(call));
  }
}
