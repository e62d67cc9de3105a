import type { Instant, Seconds } from '../../time.ts';
import { isTimetabledMove, reverses } from '../geometry.ts';
import { groupBy } from '../group-by.ts';
import { originOf, type Journey, type Stay } from '../journeys.ts';
import { Names } from '../names.ts';
import type { Problem } from '../situation.ts';
import type { Step } from './instruction.ts';

/** The signals see to anything shorter. */
const LEAST_HOLD: Seconds = 60;

/** A train that creeps up a queue is held at one station after another. That is one instruction for its trip. */
export function holds(problem: Problem, journeys: readonly Journey[]): Step[] {
  const names = new Names(problem);
  return journeys.flatMap(({ vehicle, stays }) => {
    const held = stays.filter((stay) => stay.next && stay.next.run.departure - readyAt(problem, stay) >= LEAST_HOLD);
    return [...groupBy(held, (stay) => stay.next!.serves?.trip ?? null)].map(([trip, [first, ...later]]): Step => {
      const { place, next } = first!;
      const text = `Hold ${names.moving(next!)} at ${until(first!, names)}${queue(later, names)}.`;
      return { kind: 'hold', takesEffect: readyAt(problem, first!), vehicle, trip, place, text };
    });
  });
}

/** When a train would leave if nothing stood in its way. */
function readyAt({ network, rules, situation }: Problem, stay: Stay): Instant {
  const origin = stay.next?.serves && originOf(stay.next.serves);
  const turns = stay.stabled || (reverses(network, stay) && !isTimetabledMove(stay));
  const least = turns ? (network.places[stay.place]!.turning?.time ?? rules.turnTime) : (origin?.leastDwell ?? 0);
  return Math.max(situation.now, origin?.departure ?? 0, stay.arrival === null ? 0 : stay.arrival + least);
}

function until({ place, next }: Stay, names: Names): string {
  return `${names.place(place)} until ${names.clock(next!.run.departure)}`;
}

function queue(later: readonly Stay[], names: Names): string {
  const last = later.at(-1);
  if (!last) return '';
  if (later.length === 1) return `, then at ${until(last, names)}`;
  return `, then at ${later.length} more places as it follows the queue, the last being ${until(last, names)}`;
}
