import type { Place } from '../../railway/network.ts';
import type { Seconds } from '../../railway/time.ts';
import type { CallRef, Exception, PairException, Trip } from '../../railway/timetable/timetable.ts';
import { callKey, type TripCall } from './train.ts';

type Gap = PairException['gap'];

/** Where the timetable itself breaks a rule, the signals allow as much, and only to the trains named. */
export class Allowances {
  private readonly pairs = new Map<string, Map<string, Gap>>();
  private readonly turns = new Map<string, Seconds>();
  private readonly stabling = new Map<number, number>();

  replace(exceptions: readonly Exception[]): void {
    for (const known of [this.pairs, this.turns, this.stabling]) known.clear();
    for (const exception of exceptions) {
      if (exception.rule === 'turn') this.turns.set(`${exception.trip}\n${exception.next}`, exception.gap);
      else if (exception.rule === 'stabling') this.stabling.set(exception.place, exception.trains);
      else {
        const [first, second] = exception.calls;
        this.addPair(exception, first, second);
        this.addPair(exception, second, first);
      }
    }
  }

  /** The gap needed between two trains, each known by some calls. Null if the rule does not hold between them. */
  gap(rule: PairException['rule'], mine: readonly TripCall[], theirs: readonly TripCall[], usual: Seconds): Gap {
    let least = usual;
    for (const call of mine) {
      const excused = this.pairs.get(`${rule} ${callKey(call)}`);
      if (!excused) continue;
      for (const other of theirs) {
        const gap = excused.get(callKey(other));
        if (gap === null) return null;
        least = Math.min(least, gap ?? usual);
      }
    }
    return least;
  }

  turnTime(trip: Trip, next: Trip): Seconds | undefined {
    return this.turns.get(`${trip.key}\n${next.key}`);
  }

  stablingRoom(place: Place): number {
    return Math.max(place.stabling, this.stabling.get(place.index) ?? 0);
  }

  private addPair({ rule, gap }: PairException, one: CallRef, other: CallRef): void {
    const key = `${rule} ${callKey(one)}`;
    this.pairs.set(key, (this.pairs.get(key) ?? new Map<string, Gap>()).set(callKey(other), gap));
  }
}
