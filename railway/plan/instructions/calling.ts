import { groupBy } from '../../collections.ts';
import { originOf, type Journey, type Move } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Step } from './instruction.ts';
import { LIST } from './spells.ts';

/** For each trip, the stops that it is to skip, those that it is to add, and its leaving early. */
export function callingSteps(journeys: readonly Journey[], names: Names): Step[] {
  return journeys.flatMap(({ moves }) => {
    const changed = moves.filter(({ run, booked }) => booked && run.stops !== booked.stops);
    const early = moves.filter((move) => move.serves && !move.underWay && earliness(move) > 0);
    return [
      ...byTrip(changed.filter(({ run }) => !run.stops)).map((skips) => stopping(skips, names)),
      ...byTrip(changed.filter(({ run }) => run.stops)).map((stops) => stopping(stops, names)),
      ...byTrip(early).map((runs) => runningEarly(runs, names)),
    ];
  });
}

function stopping(moves: readonly Move[], names: Names): Step {
  const first = moves[0]!;
  const { vehicle, run, serves } = first;
  const places = LIST.format(moves.map(({ run }) => names.place(run.to)));
  const text = run.stops
    ? `Stop ${names.moving(first)} also at ${places}.`
    : `Run ${names.moving(first)} through ${places} without stopping.`;
  const kind = run.stops ? 'add-stop' : 'skip-stop';
  return { kind, takesEffect: run.arrival, vehicle, trip: serves!.trip, place: run.to, text };
}

function runningEarly(moves: readonly Move[], names: Names): Step {
  const [first, last] = [moves[0]!, moves.at(-1)!];
  const { vehicle, run, serves } = first;
  const onward = last === first ? '' : `, and run early as far as ${names.place(last.run.to)}`;
  const text = `Let ${names.moving(first)} leave ${names.place(run.from)} early, at ${names.clock(run.departure)}${onward}.`;
  return { kind: 'run-early', takesEffect: run.departure, vehicle, trip: serves!.trip, place: run.from, text };
}

function earliness({ run, serves }: Move): number {
  return originOf(serves!).departure - run.departure;
}

function byTrip(moves: readonly Move[]): Move[][] {
  return [...groupBy(moves, ({ serves }) => serves!.trip).values()];
}
