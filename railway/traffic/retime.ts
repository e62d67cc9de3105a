import { sameCall } from '../plan/legs.ts';
import type { Plan, Run } from '../plan/plan.ts';
import type { Problem } from '../plan/situation.ts';
import { isExtra, isPush } from '../timetable/extra-trips.ts';
import type { CallRef } from '../timetable/timetable.ts';
import { type Course, type Decisions, pathOf, stepAfter } from './decisions.ts';
import { planOf } from './plan-of.ts';
import { ResourceGraph } from './resource-graph.ts';
import { Router, type Wishes } from './router.ts';
import { decisionsAt, timeOfPast } from './sequence.ts';
import { arrivalOf, departureOf, stablingOf, type Step } from './step.ts';
import { Traffic } from './traffic.ts';
import type { Rescue, Rescues } from './withdrawals.ts';

/**
 * Gives the booked work of a problem its earliest times from the present, with the tracks, stops and order that `earlier`
 * had. Booked legs that do not meet are joined by empty runs, and those of its runs that are `held` leave no sooner than
 * they did. Null if that can no longer be driven.
 */
export function retimePlan(problem: Problem, earlier: Plan, held: ReadonlySet<Run> = new Set()): Plan | null {
  const traffic = new Traffic(problem, pushersIn(problem, earlier));
  const course = new Router(traffic).route(pathsLike(traffic, earlier), wishesLike(traffic, earlier, held));
  if (!course) return null;
  const graph = new ResourceGraph(traffic);
  const decisions = decisionsLike(traffic, course, earlier);
  return graph.time(decisions) ? planOf(traffic, { ...decisions, times: graph.times }) : null;
}

/** A course, ordered by a plan's times, and by the timetable's where the plan says nothing. */
export function decisionsLike(traffic: Traffic, course: Course, plan: Plan): Decisions {
  const { now, vehicles } = traffic.problem.situation;
  const served = servedIn(plan);
  const stabled = new Uint8Array(traffic.capacity);
  const times = new Int32Array(3 * traffic.capacity);
  for (const [vehicle, { id: name }] of vehicles.entries()) {
    const empty =
      plan.vehicles.find(({ id }) => id === name)?.runs.filter(({ serves }) => !serves || isExtra(serves.trip)) ?? [];
    const plannedAs = ({ kind, call, track, from }: Step): Run | undefined => {
      if (kind !== 'run' && kind !== 'running') return undefined;
      if (call) return served.get(keyOf(call));
      const at = empty.findIndex((run) => run.track === track!.index && run.from === from);
      return empty.splice(0, at + 1).at(-1);
    };
    let clock = -Infinity;
    const place = (event: number, wanted: number): void => {
      times[event] = traffic.isPast[event] ? timeOfPast(traffic, event) : (clock = Math.max(clock, wanted));
    };
    const path = pathOf(course, vehicle).map((id) => course.steps[id]!);
    const runs = path.map(plannedAs);
    for (const [at, step] of path.entries()) {
      const [{ id }, run, onward] = [step, runs[at], runs[at + 1]];
      const link = traffic.links.between(step, stepAfter(course, id));
      const wanted = !onward || onward.fromPlatform !== null || (run?.stabledAt ?? null) !== null;
      stabled[id] = Number(link?.onPlatform === null || (wanted && link?.viaStabling !== null));

      const moves = step.kind === 'run' || step.kind === 'running';
      if (moves)
        place(departureOf(id), run ? run.departure - now : step.call ? step.dueDeparture : step.earliestDeparture);
      const due = step.call ? step.dueArrival : -Infinity;
      place(arrivalOf(id), run ? run.arrival - now : step.kind === 'run' ? Math.max(due, clock + step.leastRun) : due);
      if (stabled[id]) place(stablingOf(id), run?.stabledAt ? run.stabledAt - now : Math.max(clock, due));
    }
  }
  return decisionsAt(traffic, course, stabled, times);
}

/** The booked paths, on which a pusher goes on after its push as it did in the plan. */
function pathsLike(traffic: Traffic, plan: Plan): Int32Array {
  const { steps, problem, withdrawals } = traffic;
  const next = traffic.booked();
  for (const { approach, runs } of withdrawals.pushes) {
    const vehicle = problem.situation.vehicles.findIndex((_, at) => pathOf({ steps, next }, at).includes(approach));
    const { id, resumes } = problem.situation.vehicles[vehicle]!;
    const planned = plan.vehicles.find((working) => working.id === id)?.runs ?? [];
    const pushed = planned.findLastIndex(({ serves }) => !!serves && isPush(serves.trip));
    const ends =
      pushed >= 0 ? pushed : planned.findIndex(({ stabledAt, to }) => stabledAt !== null && to === steps[approach]!.to);
    const onward = planned.slice(ends + 1).find(({ serves }) => serves)?.serves;
    const after = steps.find(({ kind, call, duty }) =>
      onward ? kind === 'run' && sameCall(call, onward) : kind === 'handover' && duty === resumes,
    );
    if (after && ends >= 0) next[runs.at(-1) ?? approach] = after.id;
  }
  return next;
}

/** What the plan does otherwise than is booked. A train that is under way is on the track that it is on. */
function wishesLike(traffic: Traffic, plan: Plan, held: ReadonlySet<Run>): Wishes {
  const { now } = traffic.problem.situation;
  const served = servedIn(plan);
  return traffic.steps.map((step) => {
    const run = step.call && (step.kind === 'run' || step.kind === 'running') && served.get(keyOf(step.call));
    if (!run || (step.kind === 'running' && run.track !== step.track!.index)) return undefined;
    const shift = step.kind === 'run' ? run.departure - now - step.dueDeparture : 0;
    const wish = {
      ...(run.track !== step.track!.index && { track: run.track }),
      ...(run.platform !== null && run.platform !== step.platform && { platform: run.platform }),
      ...(run.stops !== step.stops && { stops: run.stops }),
      ...((shift < 0 || (shift > 0 && held.has(run))) && { shift }),
    };
    return Object.keys(wish).length > 0 ? wish : undefined;
  });
}

/** The vehicle that ends a run in the same place and second as a failed one is pushing it. */
function pushersIn({ situation }: Problem, { vehicles }: Plan): Rescues {
  const pushers = new Map<string, Rescue>();
  for (const incident of situation.incidents) {
    if (incident.kind !== 'failed-train' || incident.withdrawal?.ending !== 'pushed') continue;
    const last = vehicles.find(({ id }) => id === incident.vehicle)?.runs.at(-1);
    const isAlong = ({ track, arrival }: Run): boolean => track === last?.track && arrival === last.arrival;
    const pusher = vehicles.find(({ id, runs }) => id !== incident.vehicle && runs.some(isAlong));
    pushers.set(incident.vehicle, { pusher: pusher?.id ?? (last && !last.serves ? null : 0) });
  }
  return pushers;
}

function servedIn(plan: Plan): Map<string, Run> {
  const served = new Map<string, Run>();
  for (const { runs } of plan.vehicles) for (const run of runs) if (run.serves) served.set(keyOf(run.serves), run);
  return served;
}

function keyOf({ call, trip }: CallRef): string {
  return `${call} ${trip}`;
}
