import type { Plan, Run } from '../plan/plan.ts';
import type { Problem } from '../plan/situation.ts';
import type { CallRef } from '../timetable/timetable.ts';
import { type Decisions, decisionsAt, pathOf, timeOfPast } from './decisions.ts';
import { planOf } from './plan-of.ts';
import { ResourceGraph } from './resource-graph.ts';
import { arrivalOf, departureOf, stablingOf } from './step.ts';
import { Traffic } from './traffic.ts';

/**
 * Gives the booked work of a problem its earliest times from the present, with trains in the order that `earlier` had
 * them. Null if that order can no longer be driven.
 */
export function retimePlan(problem: Problem, earlier: Plan): Plan | null {
  const traffic = new Traffic(problem);
  const graph = new ResourceGraph(traffic);
  const decisions = decisionsLike(traffic, earlier);
  return graph.time(decisions) ? planOf(traffic, { ...decisions, times: graph.times }) : null;
}

/** The booked paths, ordered by a plan's times, and by the timetable's where the plan says nothing. */
export function decisionsLike(traffic: Traffic, plan: Plan): Decisions {
  const { now } = traffic.problem.situation;
  const keyOf = (call: CallRef | null): string => (call ? `${call.call} ${call.trip}` : '');
  const planned = new Map<string, Run>();
  const outOfStabling = new Map<string, boolean>();
  for (const { runs } of plan.vehicles) {
    for (const [at, run] of runs.entries()) {
      planned.set(keyOf(run.serves), run);
      outOfStabling.set(keyOf(run.serves), run.fromPlatform !== null || (at > 0 && runs[at - 1]!.stabledAt !== null));
    }
  }

  const next = traffic.booked();
  const stabled = new Uint8Array(next.length);
  const times = new Int32Array(3 * next.length);
  for (let vehicle = 0; vehicle < traffic.vehicles; vehicle++) {
    let clock = -Infinity;
    const place = (event: number, wanted: number): void => {
      times[event] = traffic.isPast[event] ? timeOfPast(traffic, event) : (clock = Math.max(clock, wanted));
    };
    for (const id of pathOf(traffic, next, vehicle)) {
      const step = traffic.steps[id]!;
      const run = step.kind === 'run' || step.kind === 'running' ? planned.get(keyOf(step.call)) : undefined;
      const after = traffic.steps[next[id]!];
      const link = traffic.links.between(step, after);
      const wanted = after?.call ? (outOfStabling.get(keyOf(after.call)) ?? true) : true;
      stabled[id] = Number(link?.onPlatform === null || (wanted && link?.viaStabling !== null));

      if (step.kind === 'run' || step.kind === 'running') {
        place(departureOf(id), run ? run.departure - now : step.dueDeparture);
      }
      place(
        arrivalOf(id),
        run
          ? run.arrival - now
          : step.kind === 'run'
            ? Math.max(step.dueArrival, clock + step.leastRun)
            : step.dueArrival,
      );
      if (stabled[id]) place(stablingOf(id), run?.stabledAt ? run.stabledAt - now : Math.max(clock, step.dueArrival));
    }
  }
  return decisionsAt(traffic, next, stabled, times);
}
