import { scenariosOf } from '../../railway/plan/scenarios.ts';
import type { Seconds } from '../../railway/time.ts';
import { runAfter } from '../../railway/traffic/decisions.ts';
import { arrivalOf, NONE, type Step } from '../../railway/traffic/step.ts';
import type { Solution, Workbench } from '../workbench.ts';
import type { TurningPoints } from './turning-points.ts';

/** A vehicle this late, or a cancelled run this near in time, marks a place where a change might help. */
const LATE: Seconds = 60;
export const NEAR: Seconds = 900;
/** While an end is uncertain, changes that begin later than this would be fitted to a guess, and be in the next plan's way. */
const WORTH_DECIDING: Seconds = 1200;

/** The steps after which it might help to give the vehicle other work. */
export function troubledCuts({ traffic, costing }: Workbench, points: TurningPoints, solution: Solution): Step[] {
  const { steps } = traffic;
  const { times, vehicleOf } = solution;
  const { next } = solution.orders;
  const isLate = (step: Step): boolean =>
    step.call !== null && (times[arrivalOf(step.id)]! - step.dueArrival > LATE || costing.pins.bearsOn(step));
  const horizon = scenariosOf(traffic.problem.situation).length > 0 ? WORTH_DECIDING : Infinity;
  const unserved = new Map<readonly Step[], Seconds[]>();

  return steps.filter((cut) => {
    if (!points.isCut[cut.id] || vehicleOf[cut.id] === NONE || times[arrivalOf(cut.id)]! > horizon) return false;
    if (isLate(cut) || next[cut.id] !== cut.booked || next[cut.id] === NONE) return true;
    if (!cut.endsTrip && next[cut.id] !== cut.onward) return true;
    if (cut.kind === 'stabled' && isReserved(solution, next[cut.id]!)) return true;
    for (let run = runAfter({ steps, next }, cut.id); run; run = runAfter({ steps, next }, run.id)) {
      if (isLate(run)) return true;
      if (run.endsTrip) break;
    }
    const choices = points.after(cut);
    if (!unserved.has(choices)) {
      unserved.set(
        choices,
        choices.filter(({ id }) => vehicleOf[id] === NONE).map((step) => points.due(step)),
      );
    }
    const arrival = Math.max(0, times[arrivalOf(cut.id)]!);
    return unserved.get(choices)!.some((due) => Math.abs(due - arrival) < NEAR);
  });
}

export function pinnedButCancelled({ costing: { pins } }: Workbench, { vehicleOf }: Solution): Step[] {
  return pins.all.map(({ step }) => step).filter((step) => vehicleOf[step.id] === NONE && pins.ofCancelling(step) > 0);
}

/** Whether a step is the handover of a vehicle that has no run to make. */
export function isReserved({ steps, vehicleOf, next }: Solution, step: number): boolean {
  const vehicle = vehicleOf[step]!;
  return vehicle !== NONE && next[vehicle] === step && steps[step]!.kind === 'handover';
}
