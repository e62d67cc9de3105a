import { groupBy } from '../collections.ts';
import type { Instant } from '../time.ts';
import { originOf, type Move, type Stay } from './journeys.ts';

/** The runs that go out of turn on their booked track and in its direction, each with the first that it goes ahead of. */
export function outOfTurn(moves: readonly Move[]): Map<Move, Move> {
  return orderChanges(moves, (one, other) => one.run.from === other.run.from);
}

/**
 * The runs that enter their booked track before a rival that was due to enter it first, each with the first such.
 * Where they already arrived in that order, the order changed somewhere else.
 */
export function orderChanges(moves: readonly Move[], areRivals: (one: Move, other: Move) => boolean): Map<Move, Move> {
  const changes = new Map<Move, Move>();
  const asBooked = moves.filter(({ run, booked, underWay }) => !underWay && run.track === booked?.track);
  for (const queue of groupBy(asBooked, ({ run }) => run.track).values()) {
    queue.sort((a, b) => a.run.departure - b.run.departure);
    const soonestDue = queue.map(dueOut);
    for (let index = queue.length - 2; index >= 0; index--) {
      soonestDue[index] = Math.min(soonestDue[index]!, soonestDue[index + 1]!);
    }
    queue.forEach((move, index) => {
      for (let later = index + 1; later < queue.length && soonestDue[later]! < dueOut(move); later++) {
        const other = queue[later]!;
        if (!goesAhead(move, other) || !areRivals(move, other)) continue;
        changes.set(move, other);
        break;
      }
    });
  }
  return changes;
}

function goesAhead(move: Move, other: Move): boolean {
  return (
    move.run.departure < other.run.departure &&
    dueOut(move) > dueOut(other) &&
    move.vehicle !== other.vehicle &&
    !arrivedAhead(move.before!, other.before!)
  );
}

function arrivedAhead(stay: Stay, other: Stay): boolean {
  return stay.track === other.track && !stay.stabled && !other.stabled && stay.arrival! <= other.arrival!;
}

function dueOut({ serves }: Move): Instant {
  return originOf(serves!).departure;
}
