import type { Plan, Run, Working } from '../plan/plan.ts';
import type { Instant } from '../time.ts';
import { type Decisions, pathOf, stepAfter } from './decisions.ts';
import { arrivalOf, departureOf, stablingOf, staysOnPlatform } from './step.ts';
import type { Traffic } from './traffic.ts';

/** Writes out decisions whose times are exact. */
export function planOf(traffic: Traffic, decisions: Decisions): Plan {
  return { vehicles: traffic.problem.situation.vehicles.map((_, vehicle) => workingOf(traffic, decisions, vehicle)) };
}

function workingOf(traffic: Traffic, decisions: Decisions, vehicle: number): Working {
  const { steps, stabled, times } = decisions;
  const { now, vehicles } = traffic.problem.situation;
  const { id, start } = vehicles[vehicle]!;
  const own = pathOf(decisions, vehicle);
  const push = traffic.withdrawals.pushes.find(({ failed }) => failed === own.at(-1));
  const path = [...own, ...(push?.runs ?? [])];
  // From where it is reached, a failed train is stabled whenever its pusher is.
  const leading = (step: number): number => (step === push?.failed ? push.approach : step);
  const stabledAt = (step: number): Instant | null =>
    stabled[leading(step)] && !staysOnPlatform(steps[step]!, stepAfter(decisions, step))
      ? now + times[stablingOf(leading(step))]!
      : null;

  const runs: Run[] = [];
  for (const [at, step] of path.entries()) {
    const { from, to, track, platform, fromPlatform, stops, call } = steps[step]!;
    if (at === 0 && start.kind !== 'running') continue;
    runs.push({
      from,
      to,
      track: track!.index,
      departure: now + times[departureOf(step)]!,
      arrival: now + times[arrivalOf(step)]!,
      fromPlatform: at > 0 && stabledAt(path[at - 1]!) !== null ? fromPlatform : null,
      platform,
      stops,
      stabledAt: stabledAt(step),
      serves: call,
    });
  }
  const resumes = stepAfter(decisions, own.at(-1)!)?.duty ?? null;
  return { id, stabledAt: start.kind === 'standing' ? stabledAt(vehicle) : null, runs, resumes };
}
