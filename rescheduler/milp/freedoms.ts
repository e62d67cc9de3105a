import type { Measure } from '../../railway/measures.ts';
import type { Step } from '../../railway/traffic/step.ts';
import type { Workbench } from '../workbench.ts';

// What a problem leaves to be chosen decides whether a MILP's bound is a bound on its plans.

const RELINKING: readonly Measure[] = ['cancel', 'turn-short', 'swap-duties', 'empty-run', 'depot-return', 'reserve'];

/** No train can turn, or change a track, a platform or a stop. */
export function hasFixedWays({ traffic, router }: Workbench): boolean {
  const isFixed = (step: Step): boolean =>
    router.waysOf(step).length === 1 && !router.permissions.allowsStop(step, !step.stops);
  return traffic.problem.network.places.every((place) => place.turning === null) && traffic.steps.every(isFixed);
}

/** Given fixed ways: every vehicle must keep its booked work, and times cost just what their straight lines say. */
export function isOrderAllThereIs(bench: Workbench): boolean {
  const { traffic, router, costing } = bench;
  const { weights, settings, uncovered } = traffic.problem.situation;
  const keepsWork =
    !RELINKING.some((measure) => router.permissions.allows(measure)) &&
    uncovered.length === 0 &&
    traffic.steps.every(({ kind, carriesPassengers }) => kind !== 'run' || carriesPassengers);
  const isLinear =
    settings.delayThreshold === 0 &&
    settings.destinationThreshold === 0 &&
    weights.earliness === 0 &&
    !costing.intervals.matter &&
    router.permissions.allows('reorder') &&
    costing.pins.all.length === 0;
  return keepsWork && isLinear && !mayRunEarly(bench);
}

/** Neither MILP lets a train go before it is due, which could spare others their waits. */
export function mayRunEarly({ traffic, router }: Workbench): boolean {
  return traffic.problem.rules.earlyAllowance > 0 && router.permissions.allows('retime');
}
