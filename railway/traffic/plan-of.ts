import type { Plan, Run, Working } from '../plan/plan.ts';
import type { Instant } from '../time.ts';
import { type Decisions, pathOf } from './decisions.ts';
import { arrivalOf, departureOf, stablingOf } from './step.ts';
import type { Traffic } from './traffic.ts';

/** Writes out decisions whose times are exact. */
export function planOf(traffic: Traffic, decisions: Decisions): Plan {
  return { vehicles: traffic.problem.situation.vehicles.map((_, vehicle) => workingOf(traffic, decisions, vehicle)) };
}

function workingOf(traffic: Traffic, { next, stabled, times }: Decisions, vehicle: number): Working {
  const { now, vehicles } = traffic.problem.situation;
  const { id, start } = vehicles[vehicle]!;
  const path = pathOf(traffic, next, vehicle);
  const stabledAt = (step: number): Instant | null => (stabled[step] ? now + times[stablingOf(step)]! : null);

  const runs: Run[] = [];
  for (const [at, step] of path.entries()) {
    const { from, to, track, platform, fromPlatform, stops, call } = traffic.steps[step]!;
    if (at === 0 && start.kind !== 'running') continue;
    runs.push({
      from,
      to,
      track: track!.index,
      departure: now + times[departureOf(step)]!,
      arrival: now + times[arrivalOf(step)]!,
      fromPlatform: at > 0 && stabled[path[at - 1]!] ? fromPlatform : null,
      platform,
      stops,
      stabledAt: stabledAt(step),
      serves: call,
    });
  }
  const resumes = traffic.steps[next[path.at(-1)!]!]?.duty ?? null;
  return { id, stabledAt: start.kind === 'standing' ? stabledAt(vehicle) : null, runs, resumes };
}
