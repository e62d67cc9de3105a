import { groupBy } from '../../collections.ts';
import { detainedUntil, keptInUntil, slowedUntil, stalledBy } from '../../incident.ts';
import type { PlaceIndex } from '../../network.ts';
import { turnTimeAt } from '../../rules.ts';
import type { Instant, Seconds } from '../../time.ts';
import { turnsOnPlatform } from '../geometry.ts';
import { originOf, type Journey, type Move, type Stay } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Problem } from '../situation.ts';
import type { Step } from './instruction.ts';

/** The signals see to anything shorter. */
export const LEAST_HOLD: Seconds = 60;

interface Wait {
  /** The run that it delays. */
  readonly move: Move;
  readonly where: 'at' | 'outside';
  readonly place: PlaceIndex;
  /** When the train would go on if nothing stood in its way. */
  readonly from: Instant;
  readonly until: Instant;
}

/** A train that creeps up a queue is held at one station after another. That is one instruction for its trip. */
export function holds(problem: Problem, journeys: readonly Journey[], told: ReadonlySet<Move>, names: Names): Step[] {
  return journeys.flatMap(({ vehicle, stays }) => {
    const waits = stays
      .flatMap((stay) => [waitOutside(problem, stay), waitAt(problem, stay)])
      .filter((wait): wait is Wait => wait !== null && !told.has(wait.move) && wait.until - wait.from >= LEAST_HOLD);
    return [...groupBy(waits, ({ move }) => move.serves?.trip ?? null)].map(([trip, ofTrip]): Step => {
      const { move, place, from } = ofTrip[0]!;
      const text = `Hold ${names.moving(move)} ${itinerary(ofTrip, names)}.`;
      return { kind: 'hold', takesEffect: from, vehicle, trip, place, text };
    });
  });
}

function waitAt(problem: Problem, stay: Stay): Wait | null {
  const { network, rules, situation } = problem;
  const { next, previous, place, arrival, arrivedAs } = stay;
  // The instruction to run empty gives the time to set off.
  if (!next || (!next.serves && (!previous || previous.serves))) return null;
  const origin = next.serves && originOf(next.serves);
  const turns = stay.stabled || turnsOnPlatform(network, stay);
  const least = turns ? turnTimeAt({ network, rules }, place) : (origin?.leastDwell ?? 0);
  const ready = Math.max(
    situation.now,
    origin?.departure ?? 0,
    arrival === null ? 0 : arrival + least,
    arrivedAs ? detainedUntil(situation.incidents, arrivedAs.trip, arrivedAs.index, arrival!, previous?.run.stops) : 0,
    next.serves?.index === 1 ? keptInUntil(situation.incidents, next.serves.trip.key) : 0,
  );
  return { move: next, where: 'at', place, from: ableToMove(problem, next, ready), until: next.run.departure };
}

/** Where trains may not wait between stations, a longer run is only a slower one, unless it was already under way. */
function waitOutside(problem: Problem, { previous: move, place, vehicle: { start } }: Stay): Wait | null {
  if (!move?.serves || !(move.underWay || problem.rules.waitBetweenStations)) return null;
  const { run, serves } = move;
  const unhindered =
    move.underWay && start.kind === 'running'
      ? start.earliestArrival
      : run.departure + serves.call.arrival - originOf(serves).departure;
  const slowed = move.underWay ? 0 : slowedUntil(problem.situation.incidents, run, serves.call.leastRun);
  const from = ableToMove(problem, move, Math.max(unhindered, slowed, serves.call.arrival));
  return { move, where: 'outside', place, from, until: run.arrival };
}

/** A stalled train needs no telling to stand. */
function ableToMove({ situation }: Problem, { vehicle }: Move, time: Instant): Instant {
  const stalls = situation.incidents.filter((each) => each.start <= time && stalledBy(each).includes(vehicle.id));
  return Math.max(time, ...stalls.map((incident) => incident.end));
}

function itinerary(waits: readonly Wait[], names: Names): string {
  const told = waits.map(({ where, place, until }) => `${where} ${names.place(place)} until ${names.clock(until)}`);
  if (told.length <= 2) return told.join(', then ');
  return `${told[0]}, then ${told.length - 1} more times as it follows the queue, lastly ${told.at(-1)}`;
}
