import type { Journey } from '../journeys.ts';
import { Names } from '../names.ts';
import { removalsIn } from '../removals.ts';
import type { Problem } from '../situation.ts';
import { callingSteps } from './calling.ts';
import { cancellations, vehicleSteps } from './circulation.ts';
import { emptyRuns } from './empty-runs.ts';
import { holds } from './holds.ts';
import type { Instruction } from './instruction.ts';
import { reorderings, reroutings } from './routing.ts';
import { singleLineWorking } from './single-line.ts';
import { movesIn, withdrawalSteps } from './withdrawals.ts';

/** What a controller must do, most urgent first. A plan that keeps the timetable needs nothing. */
export function instructionsFor(problem: Problem, journeys: readonly Journey[]): Instruction[] {
  const names = new Names(problem);
  const removals = removalsIn(problem, journeys);
  const told = new Set(removals.flatMap(movesIn));
  const sound = journeys.filter((journey) => !removals.some(({ failed }) => failed === journey));
  const steps = [
    ...removals.flatMap((removal) => withdrawalSteps(problem, removal, names)),
    ...vehicleSteps(problem, sound, names),
    ...emptyRuns(problem, journeys, told, names),
    ...cancellations(problem, journeys, names),
    ...holds(problem, journeys, told, names),
    ...callingSteps(journeys, names),
    ...singleLineWorking(problem, journeys, names),
    ...reroutings(problem, journeys, names),
    ...reorderings(journeys, names),
  ];
  return steps
    .sort((a, b) => a.takesEffect - b.takesEffect)
    .map(({ takesEffect, text, latest, ...step }) => ({
      ...step,
      ...(latest !== undefined && { latest: latest - problem.rules.leadTime }),
      // A sentence may end in a name such as `Powell St.`
      text: text.replace(/\.\.$/, '.'),
      deadline: Math.max(problem.situation.now, takesEffect - problem.rules.leadTime),
    }));
}
