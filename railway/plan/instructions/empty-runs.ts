import { reverses } from '../geometry.ts';
import type { Journey, Move } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Problem } from '../situation.ts';
import type { Step } from './instruction.ts';
import { afterwards, toForm } from './purpose.ts';
import { LIST, spellsOf } from './spells.ts';

/** Each spell of empty running, with its purpose. `told` are the runs that a withdrawal's instructions cover. */
export function emptyRuns(
  problem: Problem,
  journeys: readonly Journey[],
  told: ReadonlySet<Move>,
  names: Names,
): Step[] {
  return journeys.flatMap((journey) =>
    spellsOf(journey.moves, (move) => (move.serves || move.underWay || told.has(move) ? null : 'empty')).map(
      (moves): Step => {
        const { vehicle, run } = moves[0]!;
        const text = `${movement(problem, moves, names)}, ${purpose(problem, journey, moves.at(-1)!, names)}.`;
        return { kind: 'empty-run', takesEffect: run.departure, vehicle, trip: null, place: run.from, text };
      },
    ),
  );
}

function movement({ network }: Problem, moves: readonly Move[], names: Names): string {
  const [{ vehicle, run }, { run: last }] = [moves[0]!, moves.at(-1)!];
  const turns = moves.slice(0, -1).filter(({ after }) => after.stabled || reverses(network, after));
  const where = LIST.format(turns.map(({ run }) => names.place(run.to)));
  const [train, from, time] = [names.vehicle(vehicle), names.place(run.from), names.clock(run.departure)];
  if (last.to === run.from && turns.length === 1) {
    return `Turn ${train} behind the platform at ${from}: run it empty at ${time} to ${where} and back`;
  }
  return `Run ${train} empty from ${from} at ${time} to ${names.place(last.to)}${where && `, reversing at ${where}`}`;
}

function purpose(problem: Problem, journey: Journey, { after: { next, stabled } }: Move, names: Names): string {
  if (next) return next.serves ? toForm(next, names) : 'to assist the failed train';
  return `and ${stabled ? 'stable' : 'keep'} it there${afterwards(problem, journey)}`;
}
