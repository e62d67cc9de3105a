import type { Place } from '../network.ts';
import { formsNextTrip, isTimetabledMove } from '../plan/geometry.ts';
import { tripCall, type Move, type Stay } from '../plan/journeys.ts';
import type { Removal } from '../plan/removals.ts';
import type { Problem, Vehicle } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import type { Call, PairException, TripKey, TurnException } from '../timetable/timetable.ts';

type PairRule = PairException['rule'];
type Gaps = Map<Call, Map<Call, Seconds | null>>;

/** The limits that hold where the timetable has an exception, or a failed train is taken away. */
export class Excuses {
  private readonly problem: Problem;
  private readonly gaps: Record<PairRule, Gaps> = { headway: new Map(), platform: new Map() };
  private readonly turns = new Map<TripKey, TurnException>();
  private readonly rooms = new Map<number, number>();
  private readonly removals: readonly Removal[];
  /** The failed train that each of a pusher's moves and stays is for. */
  private readonly pushed = new Map<Move | Stay, Vehicle>();

  constructor(problem: Problem, removals: readonly Removal[]) {
    this.problem = problem;
    this.removals = removals;
    for (const { failed, pusher } of removals) {
      for (const move of pusher ? [pusher.approach, ...pusher.pushing] : []) {
        this.pushed.set(move, failed.vehicle).set(move.after, failed.vehicle);
      }
    }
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
  turnTime(stay: Stay): Seconds {
    const { network, rules } = this.problem;
    // Any other turn where the layout has none is for the `turning` rule to report.
    return this.betweenTrips(
      stay,
      network.places[stay.place]!.turning?.time ?? (isTimetabledMove(stay) ? rules.turnTime : 0),
    );
  }

  /** `limit`, unless the vehicle goes from one trip to the next and the timetable gives it less. */
  betweenTrips(stay: Stay, limit: Seconds): Seconds {
    const turn = formsNextTrip(stay) ? this.turns.get(stay.arrivedAs!.trip.key) : undefined;
    return Math.min(turn?.gap ?? limit, limit);
  }

  /** One is a failed train's, and the other is its pusher's from the approach to the end of the push. */
  areTogether(one: Move | Stay, other: Move | Stay): boolean {
    return this.pushed.get(one) === other.vehicle || this.pushed.get(other) === one.vehicle;
  }

  /** One pushes the other at some time. */
  areCoupled(one: Vehicle, other: Vehicle): boolean {
    return this.removals.some(({ failed, pusher }) => {
      const pair = [failed.vehicle, pusher?.journey.vehicle];
      return pair.includes(one) && pair.includes(other);
    });
  }

  /** The run may take any time: that of a train once it has failed, or of its pusher. */
  mayCrawl(move: Move): boolean {
    const hasFailed = ({ failed, incident }: Removal): boolean =>
      failed.vehicle === move.vehicle && move.run.arrival >= incident.start;
    return this.pushed.has(move) || this.removals.some(hasFailed);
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
