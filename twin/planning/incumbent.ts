import { checkPlan } from '../../railway/check/check.ts';
import { planInForce } from '../../railway/plan/in-force.ts';
import type { Plan, Run } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Seconds } from '../../railway/time.ts';
import { retimePlan } from '../../railway/traffic/retime.ts';
import { runKey, type World } from '../world.ts';

/** The plan in force, as it would be driven from the present. */
export interface Incumbent {
  readonly plan: Plan;
  /** The most that any of its runs now leaves later than it said. */
  readonly slip: Seconds;
}

/** No train leaves before its planned time. Null if that can no longer be driven. */
export function incumbentOf(world: World, present: Problem): Incumbent | null {
  const written = planInForce(present);
  if (!written) return null;
  const isPlanned = ({ serves }: Run): boolean => serves !== null && world.state.timings.has(runKey(serves));
  const plan = retimePlan(present, written, new Set(written.vehicles.flatMap(({ runs }) => runs.filter(isPlanned))));
  if (!plan || checkPlan(present, plan).violations.length > 0) return null;
  const slips = plan.vehicles.flatMap(({ runs }) =>
    runs.map((run) => (run.serves ? run.departure - world.timing(run.serves).departure : 0)),
  );
  return { plan, slip: slips.reduce((most, slip) => Math.max(most, slip), 0) };
}
