import type { Place } from '../network.ts';
import { isLastCall, tripCall, type Stay } from '../plan/journeys.ts';
import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import type { Call, PairException, TripKey, TurnException } from '../timetable/timetable.ts';

type PairRule = PairException['rule'];
type Gaps = Map<Call, Map<Call, Seconds | null>>;

/** The limits that hold where the timetable has an exception. */
export class Excuses {
  private readonly problem: Problem;
  private readonly gaps: Record<PairRule, Gaps> = { headway: new Map(), platform: new Map() };
  private readonly turns = new Map<TripKey, TurnException>();
  private readonly rooms = new Map<number, number>();

  constructor(problem: Problem) {
    this.problem = problem;
    for (const exception of problem.exceptions) {
      if (exception.rule === 'turn') this.turns.set(exception.trip, exception);
      else if (exception.rule === 'stabling') this.rooms.set(exception.place, exception.trains);
      else this.addPair(exception);
    }
  }

  /**
   * The least gap between two trains, each known by the calls whose timetabled track or platform it is keeping.
   * Null if the rule does not hold between them.
   */
  gap(rule: PairRule, first: readonly Call[], second: readonly Call[], limit: Seconds): Seconds | null {
    let least = limit;
    for (const one of first) {
      for (const other of second) {
        const gap = this.gaps[rule].get(one)?.get(other);
        if (gap === null) return null;
        least = Math.min(least, gap ?? least);
      }
    }
    return least;
  }

  /** From arrival to departure, for a train that reverses or goes through the stabling. */
  turnTime({ place, arrivedAs, next }: Stay): Seconds {
    const limit = this.problem.network.places[place]!.turning?.time ?? 0;
    if (!arrivedAs || !isLastCall(arrivedAs) || next?.serves?.index !== 1) return limit;
    const turn = this.turns.get(arrivedAs.trip.key);
    return turn?.next === next.serves.trip.key ? Math.min(turn.gap, limit) : limit;
  }

  stablingRoom(place: Place): number {
    return Math.max(place.stabling, this.rooms.get(place.index) ?? 0);
  }

  private addPair({ rule, calls, gap }: PairException): void {
    const [one, other] = calls.map((ref) => tripCall(this.problem, ref)?.call);
    if (!one || !other) return;
    const gaps = this.gaps[rule];
    gaps.set(one, (gaps.get(one) ?? new Map<Call, Seconds | null>()).set(other, gap));
    gaps.set(other, (gaps.get(other) ?? new Map<Call, Seconds | null>()).set(one, gap));
  }
}
