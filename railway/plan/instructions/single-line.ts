import type { Network, TrackIndex } from '../../network.ts';
import { isWrongLine } from '../geometry.ts';
import { movesOf, type Journey, type Move } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Problem } from '../situation.ts';
import type { Step } from './instruction.ts';
import { LIST, spellsOf } from './spells.ts';

/** Each train's way over the opposite track, and the order in which the two directions take turns on it. */
export function singleLineWorking({ network }: Problem, journeys: readonly Journey[], names: Names): Step[] {
  const ways = journeys.flatMap(({ moves }) =>
    spellsOf(moves, (move) => (isSentWrongLine(network, move) ? (move.serves?.trip ?? 'empty') : null)),
  );
  const steps = ways.map((way) => {
    const [first, last] = [way[0]!, way.at(-1)!];
    const stretch = `from ${names.place(first.run.from)} to ${names.place(last.run.to)}`;
    const text = `Run ${names.moving(first)} over the opposite track ${stretch}, leaving at ${names.clock(first.run.departure)}.`;
    return stepAt(first, text);
  });
  const moves = movesOf(journeys);
  return [...singleLines(ways).flatMap((line) => batches(network, line, moves, names)), ...steps];
}

export function isSentWrongLine(network: Network, { run, booked, underWay }: Move): boolean {
  return !underWay && run.track !== booked?.track && isWrongLine(network, run);
}

/** The tracks of each stretch that is worked as a single line. A way that overlaps a longer one is part of that. */
function singleLines(ways: readonly Move[][]): TrackIndex[][] {
  const lines: TrackIndex[][] = [];
  for (const way of ways.toSorted((a, b) => b.length - a.length)) {
    const tracks = way.map(({ run }) => run.track);
    if (!lines.some((line) => line.some((track) => tracks.includes(track)))) lines.push(tracks);
  }
  return lines;
}

/** From the last batch before any train goes against the usual direction, to the last that does. */
function batches(network: Network, line: readonly TrackIndex[], moves: readonly Move[], names: Names): Step[] {
  const isAgainst = ({ run }: Move): boolean => isWrongLine(network, run);
  const staysOn = ({ before }: Move): boolean =>
    !!before?.previous && line.includes(before.track!) && isAgainst(before.previous) === isAgainst(before.next!);
  const entries = moves.filter((move) => line.includes(move.run.track) && !move.underWay && !staysOn(move));
  entries.sort((a, b) => a.run.departure - b.run.departure);
  const all = spellsOf(entries, isAgainst);
  const turns = all.slice(0, all.findLastIndex(([first]) => isAgainst(first!)) + 1);
  // Of the trains that go by before the first is sent against them, only the last has any bearing on it.
  if (turns[0] && !isAgainst(turns[0][0]!)) turns[0] = turns[0].slice(-1);
  if (turns.length < 2) return [];
  const name = ({ vehicle, serves }: Move): string => (serves ? names.trip(serves.trip) : names.vehicle(vehicle));
  return turns.map((batch, index) => {
    const last = turns[index - 1]?.at(-1);
    const where = `onto the single line at ${names.place(batch[0]!.run.from)} as batch ${index + 1}`;
    return stepAt(batch[0]!, `Send ${LIST.format(batch.map(name))} ${where}${last ? `, after ${name(last)}` : ''}.`);
  });
}

function stepAt({ vehicle, run, serves }: Move, text: string): Step {
  return {
    kind: 'single-line',
    takesEffect: run.departure,
    vehicle,
    trip: serves?.trip ?? null,
    place: run.from,
    text,
  };
}
