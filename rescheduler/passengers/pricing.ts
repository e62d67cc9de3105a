import { totalOf } from '../../railway/collections.ts';
import { countsPassengers, operatorWeights, type Weights } from '../../railway/objective.ts';
import type { Assignment } from '../../railway/passengers/assignment.ts';
import { type CallWeights, callWeights } from '../../railway/passengers/call-weights.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { Flows, type Riding } from '../../railway/traffic/flows.ts';
import type { Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Fitting } from '../workbench.ts';

/** In minutes: what someone loses, at most, by having to wait for the next train. */
const LONGEST_WAIT = 30;

export function isForPassengers({ situation }: Problem): boolean {
  return situation.passengers !== undefined && countsPassengers(situation.weights);
}

/** What the baselines are worked out by. A controller's playbook goes by trains. */
export function trainWeights(problem: Problem): Weights {
  const { weights } = problem.situation;
  return isForPassengers(problem) ? operatorWeights(weights) : weights;
}

/** Prices by the passengers of one assignment, and each call by those of a normal day. */
export function passengerPricing(traffic: Traffic, riding: Riding, normal: Assignment): Fitting {
  const { weights } = traffic.problem.situation;
  // Everyone aboard is counted at each call, but loses the time only once.
  const perCall = totalOf(normal.boarded) / (totalOf(normal.loads) || 1);
  const calls = traffic.steps.map((step) => weightsOf(traffic, step, normal, perCall));
  return { pricing: { weights, flows: new Flows(traffic, riding) }, linear: { weights, calls } };
}

function weightsOf({ problem }: Traffic, { call }: Step, normal: Assignment, perCall: number): CallWeights | undefined {
  const { service, guide, loads, boarded } = normal;
  const { weights } = problem.situation;
  let row = -1;
  for (let from = (call?.call ?? 0) - 1; from >= 0 && row < 0; from--) row = guide.rowOf(call!.trip, from);
  if (row < 0) return undefined;
  const { next, from, towards, departure } = service[row]!;
  const boarding = boarded[next] ?? 0;
  const staying = Math.max(0, (loads[next] ?? 0) - boarding);
  const later = guide.departuresFrom(from).slice(guide.positionAt(from, departure + 1));
  const following = later.find((each) => service[each]!.towards === towards);
  const wait = Math.min(LONGEST_WAIT, ((service[following!]?.departure ?? Infinity) - departure) / 60);
  const counted = callWeights({ alighting: loads[row]! - staying, staying, boarding }, { cancel: wait, skip: wait });
  const minute = weights.passengerDelay + weights.generalisedDelay;
  return {
    delay: weights.delay + minute * perCall * counted.delay,
    cancel: weights.cancelledRuns + minute * perCall * counted.cancel,
    skip: weights.skippedStops + minute * counted.skip,
  };
}
