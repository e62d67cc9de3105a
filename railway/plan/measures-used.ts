import type { Measure } from '../measures.ts';
import { cancelledLegs, changesIn, type Change } from './changes.ts';
import { isWrongLine } from './geometry.ts';
import { endsShort, movesOf, originOf, type Journey, type Move } from './journeys.ts';
import type { Names } from './names.ts';
import { outOfTurn } from './order.ts';
import { removalsIn } from './removals.ts';
import type { Problem, Vehicle } from './situation.ts';
import { addsStop, closuresOf, skipsStop } from './stops.ts';

/** One use of a measure. docs/measures.md says what counts as each. */
export interface MeasureUse {
  readonly measure: Measure;
  /** Null for a cancellation. */
  readonly vehicle: Vehicle | null;
  /** A sentence with no full stop. Few are ever worded. */
  readonly describe: (names: Names) => string;
}

export function measuresUsed(problem: Problem, journeys: readonly Journey[]): MeasureUse[] {
  // A failed train must be got out of the way, whatever is switched off.
  const excused = new Set(
    removalsIn(problem, journeys).flatMap(({ failed, pusher }) => [failed.vehicle, pusher?.journey.vehicle]),
  );
  const moves = movesOf(journeys);
  const others = journeys.filter(({ vehicle }) => !excused.has(vehicle));
  const uses = [...relinkings(problem, changesIn(problem, others)), ...cancellations(problem, journeys, excused)];
  for (const move of moves) {
    const { vehicle } = move;
    const describe = (names: Names): string => `${names.moving(move)} runs ${names.run(move)}`;
    for (const measure of timingAndStops(problem, move)) uses.push({ measure, vehicle, describe });
    if (excused.has(vehicle)) continue;
    for (const measure of routing(problem, move)) uses.push({ measure, vehicle, describe });
  }
  for (const [move, other] of outOfTurn(moves)) {
    const describe = (names: Names): string =>
      `${names.moving(move)} goes ahead of ${names.moving(other)} at ${names.place(move.run.from)}`;
    uses.push({ measure: 'reorder', vehicle: move.vehicle, describe });
  }
  return uses;
}

function* timingAndStops({ situation }: Problem, move: Move): Iterable<Measure> {
  const { run, serves, booked, underWay } = move;
  if (!serves || !booked) return;
  if (!underWay && run.departure < originOf(serves).departure) yield 'retime';
  if (run.stops === booked.stops) return;
  if (addsStop(move)) yield 'add-stop';
  if (skipsStop(move) && !closuresOf(situation, run.to).some(({ end }) => end > situation.now)) yield 'skip-stop';
}

function* routing({ network }: Problem, { run, booked, underWay, astray, after: { next } }: Move): Iterable<Measure> {
  if (!booked && !underWay) yield 'empty-run';
  if (run.track === booked?.track && run.platform === booked.platform) return;
  if (isWrongLine(network, run)) {
    if (!underWay && run.track !== booked?.track) yield 'single-line';
  } else if (booked && !astray && !(next && isWrongLine(network, next.run))) {
    yield 'change-platform';
  }
}

function* relinkings(problem: Problem, changes: readonly Change[]): Iterable<MeasureUse> {
  const measures = changes.map((change) => measureOf(problem, change));
  for (const [index, change] of changes.entries()) {
    const { stay, to } = change;
    const { vehicle } = stay;
    const describe = (names: Names): string => {
      const instead = to ? `goes on to work ${names.trip(to.serves!.trip)}` : 'works no more of what is booked';
      return `${names.train(vehicle, stay.arrivedAs)}, at ${names.place(stay.place)}, ${instead}`;
    };
    const measure = measures[index];
    if (measure) yield { measure, vehicle, describe };
    if (
      measure === 'turn-short' &&
      measures[index - 1] === 'turn-short' &&
      oneTripBetween(changes[index - 1]!, change)
    ) {
      yield { measure: 'shuttle', vehicle, describe };
    }
  }
}

function measureOf({ situation }: Problem, { journey, from, stay, to, rejoins }: Change): Measure | null {
  if (!from && journey.vehicle.reserve) return 'reserve';
  if (endsShort(stay)) return to ? 'turn-short' : 'depot-return';
  if (rejoins || (to && to.serves!.trip === stay.arrivedAs?.trip)) return null;
  const handover = situation.handovers.find(({ duty }) => duty === journey.working.resumes);
  return to || handover?.next ? 'swap-duties' : 'depot-return';
}

function oneTripBetween({ journey, to: first }: Change, { journey: same, from: last }: Change): boolean {
  if (journey !== same || !first || !last) return false;
  const between = journey.moves.slice(journey.moves.indexOf(first), journey.moves.indexOf(last) + 1);
  return between.every(({ serves }) => serves?.trip === first.serves!.trip);
}

function cancellations(
  problem: Problem,
  journeys: readonly Journey[],
  excused: ReadonlySet<Vehicle | undefined>,
): MeasureUse[] {
  const booked = problem.situation.vehicles.flatMap((vehicle) => (excused.has(vehicle) ? [] : vehicle.booked));
  return cancelledLegs(problem, journeys, booked).flatMap((leg): MeasureUse[] => {
    const trip = problem.trips.get(leg.trip)!;
    const [from, to] = [trip.calls[leg.from]!.place, trip.calls[leg.to]!.place];
    const describe = (names: Names): string =>
      `${names.trip(trip)} is cancelled from ${names.place(from)} to ${names.place(to)}`;
    return trip.empty ? [] : [{ measure: 'cancel', vehicle: null, describe }];
  });
}
