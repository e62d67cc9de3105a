import type { Journey } from '../journeys.ts';
import { Names } from '../names.ts';
import type { Problem } from '../situation.ts';
import { cancellations, vehicleSteps } from './circulation.ts';
import { holds } from './holds.ts';
import type { Instruction } from './instruction.ts';
import { reorderings, reroutings } from './routing.ts';

/** What a controller must do, most urgent first. A plan that keeps the timetable needs nothing. */
export function instructionsFor(problem: Problem, journeys: readonly Journey[]): Instruction[] {
  const names = new Names(problem);
  const steps = [
    ...vehicleSteps(problem, journeys, names),
    ...cancellations(problem, journeys, names),
    ...holds(problem, journeys, names),
    ...reroutings(journeys, names),
    ...reorderings(journeys, names),
  ];
  return steps
    .sort((a, b) => a.takesEffect - b.takesEffect)
    .map(({ takesEffect, text, ...step }) => ({
      ...step,
      // A sentence may end in a name such as `Powell St.`
      text: text.replace(/\.\.$/, '.'),
      deadline: Math.max(problem.situation.now, takesEffect - problem.rules.leadTime),
    }));
}
