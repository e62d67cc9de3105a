import { coverageOf, type Coverage } from '../../check/coverage.ts';
import { pinnedRuns, runsBreaking } from '../../check/pins.ts';
import type { Pin } from '../../pin.ts';
import { movesOf, tripCall, type Journey } from '../journeys.ts';
import { Names } from '../names.ts';
import { outOfTurn } from '../order.ts';
import type { Problem } from '../situation.ts';
import { describePin } from './describe.ts';
import { obstacleTo } from './obstacles.ts';

const NOT_FOUND = 'no plan that keeps it was found within the limit';

export interface PinOutcome {
  readonly id: string;
  readonly text: string;
  readonly met: boolean;
  /** Why it is not met. */
  readonly why?: string;
}

/** How a plan stands to each pin, and to the ban on reordering if there is one. */
export function pinOutcomes(problem: Problem, journeys: readonly Journey[]): PinOutcome[] {
  const { pins, measuresOff } = problem.situation.settings;
  const names = new Names(problem);
  const coverage = coverageOf(problem, journeys);
  const outcomes = pins.map((pin): PinOutcome => {
    const why = whyUnmet(problem, coverage, pin, names);
    return { id: pin.id, text: describePin(problem, pin, names), met: !why, ...(why && { why }) };
  });
  for (const [move, other] of measuresOff.includes('reorder') ? outOfTurn(movesOf(journeys)) : []) {
    const text = `${names.moving(move)} must leave ${names.place(move.run.from)} after ${names.moving(other)}, as it is due to.`;
    outcomes.push({ id: 'reorder', text, met: false, why: NOT_FOUND });
  }
  return outcomes;
}

function whyUnmet(problem: Problem, coverage: Coverage, pin: Pin, names: Names): string | null {
  // These two cost nothing, since no plan can help them, but the controller must hear that the pin has no effect.
  if (pinnedRuns(problem, coverage, pin).length === 0) return 'the run is already past, or is not owed in this window';
  const rival = pin.decision === 'ahead' ? tripCall(problem, pin.of) : null;
  if (rival && pin.must && !coverage.isOwed(rival.call)) return `${names.trip(rival.trip)} has already left`;

  const broken = runsBreaking(problem, coverage, pin);
  if (broken.length === 0) return null;
  for (const run of broken) {
    const obstacle = obstacleTo({ problem, coverage, names, pin, run });
    if (obstacle) return obstacle;
  }
  return NOT_FOUND;
}
