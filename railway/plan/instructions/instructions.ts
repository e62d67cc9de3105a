import type { Journey } from '../journeys.ts';
import type { Problem } from '../situation.ts';
import { cancellations, vehicleSteps } from './circulation.ts';
import { holds } from './holds.ts';
import type { Instruction } from './instruction.ts';
import { reorderings, reroutings } from './routing.ts';

/** What a controller must do, most urgent first. A plan that keeps the timetable needs nothing. */
export function instructionsFor(problem: Problem, journeys: readonly Journey[]): Instruction[] {
  return [vehicleSteps, cancellations, holds, reroutings, reorderings]
    .flatMap((find) => find(problem, journeys))
    .sort((a, b) => a.takesEffect - b.takesEffect)
    .map(({ takesEffect, ...step }) => ({
      ...step,
      deadline: Math.max(problem.situation.now, takesEffect - problem.rules.leadTime),
    }));
}
