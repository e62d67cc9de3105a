import { journeysOf } from '../../railway/plan/journeys.ts';
import type { Plan, Run } from '../../railway/plan/plan.ts';
import { removalsIn } from '../../railway/plan/removals.ts';
import type { Problem } from '../../railway/plan/situation.ts';

/** How a plan gets its failed trains off the line, by the ids of its vehicles. */
export interface Rescues {
  /** A train that is pushed makes no runs of its own, so its working ends where it is to be reached. */
  readonly plan: Plan;
  readonly withdrawn: ReadonlySet<string>;
  /** Each pusher's run up to the vehicle that it is to push. */
  readonly approaches: ReadonlyMap<Run, string>;
}

export function rescuesIn(problem: Problem, plan: Plan): Rescues {
  const removals = removalsIn(problem, journeysOf(problem, plan));
  const pushes = removals.filter(({ pusher }) => pusher);
  const vehicles = plan.vehicles.map((working) => {
    const push = pushes.find(({ failed }) => failed.working === working);
    if (!push) return working;
    const own = working.runs.slice(0, working.runs.length - push.away.length);
    return {
      ...working,
      stabledAt: null,
      runs: own.map((run) => (run === own.at(-1) ? { ...run, stabledAt: null } : run)),
    };
  });
  return {
    plan: { vehicles },
    withdrawn: new Set(removals.map(({ failed }) => failed.vehicle.id)),
    approaches: new Map(pushes.map(({ pusher, failed }) => [pusher!.approach.run, failed.vehicle.id])),
  };
}
