import { checkPlan } from '../../railway/check/check.ts';
import { ensure } from '../../railway/collections.ts';
import type { Incident } from '../../railway/incident.ts';
import { bookEmptyRuns } from '../../railway/plan/book-empty-runs.ts';
import { joinRuns, runsOf, sameCall } from '../../railway/plan/legs.ts';
import type { Plan, Run, Working } from '../../railway/plan/plan.ts';
import type { Problem, Vehicle } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import { tripOf } from '../../railway/timetable/extra-trips.ts';
import type { Leg, Trip, TripKey } from '../../railway/timetable/timetable.ts';
import { retimePlan } from '../../railway/traffic/retime.ts';
import { runKey } from '../world.ts';

/** Each round holds more trains, and a held train delays others without bringing any decision nearer. */
const LEAD_TIME_ROUNDS = 3;

type Extras = ReadonlyMap<TripKey, Trip>;
export type Rebased = { readonly plan: Plan } | { readonly reason: string };

/** A plan, and the problem that it was made for. */
export interface Solved {
  readonly problem: Problem;
  readonly plan: Plan;
}

/** What is kept of a plan at any later time. */
interface Lasting {
  /** As extra trips, its empty runs keep their ways as any other run does. */
  readonly solved: Plan;
  readonly extras: Extras;
  holds?: ReadonlySet<Run>;
}

const lasting = new WeakMap<Solved, Lasting>();

/** Carries a plan's routes, orders and holds over to the present, where they get new times and are checked again. */
export function rebase(railway: Railway, present: Problem, proposed: Solved): Rebased {
  const known = ensure(lasting, proposed, () => {
    const booked = bookEmptyRuns(railway, proposed.problem, proposed.plan);
    return { solved: booked, extras: extrasOf(railway, proposed.plan, booked) };
  });
  const { solved, extras } = known;
  const rebooked = rebook(present, solved, extras);
  if ('reason' in rebooked) return rebooked;
  const holds = (known.holds ??= deliberateHolds(proposed.problem, solved, extras));
  const held: string[] = [];
  for (let round = 1; ; round++) {
    const retimed = retimePlan(holding(rebooked, held), solved, holds);
    if (!retimed) return { reason: 'The trains can no longer run in the planned order.' };
    const plan = withoutExtras(retimed, extras);
    const { violations } = checkPlan(present, plan);
    if (violations.length === 0) return { plan };
    const fatal = violations.find(({ rule }) => rule !== 'lead-time' || round === LEAD_TIME_ROUNDS);
    if (fatal) return { reason: fatal.message };
    held.push(...violations.flatMap(({ vehicles }) => vehicles));
  }
}

/** The extra trips that stand for the plan's own empty runs. */
function extrasOf(railway: Railway, proposed: Plan, booked: Plan): Extras {
  const servedIn = ({ vehicles }: Plan): TripKey[] =>
    vehicles.flatMap(({ runs }) => runs.flatMap(({ serves }) => serves?.trip ?? []));
  const known = new Set(servedIn(proposed));
  return new Map(servedIn(booked).flatMap((key) => (known.has(key) ? [] : [[key, tripOf(railway, key)!]])));
}

function withoutExtras({ vehicles }: Plan, extras: Extras): Plan {
  const plain = (run: Run): Run => (run.serves && extras.has(run.serves.trip) ? { ...run, serves: null } : run);
  return { vehicles: vehicles.map((working) => ({ ...working, runs: working.runs.map(plain) })) };
}

/** The runs at which a train falls further behind the earliest times that its routes and orders allowed. */
function deliberateHolds(problem: Problem, solved: Plan, extras: Extras): Set<Run> {
  const rebooked = rebook(problem, solved, extras);
  const earliest = 'reason' in rebooked ? null : retimePlan(rebooked, solved);
  const holds = new Set<Run>();
  for (const { id, runs } of solved.vehicles) {
    const soonest = earliest?.vehicles.find((working) => working.id === id)?.runs ?? [];
    let behind = 0;
    for (const [index, run] of runs.entries()) {
      const slack = run.departure - (soonest[index]?.departure ?? run.departure);
      if (slack > behind) holds.add(run);
      behind = slack;
    }
  }
  return holds;
}

/** The present, with each vehicle booked to what is left of its working. */
function rebook(present: Problem, solved: Plan, extras: Extras): Problem | { reason: string } {
  const { situation } = present;
  const workings = new Map(solved.vehicles.map((working) => [working.id, working]));
  const duties = new Set(situation.handovers.map(({ duty }) => duty));
  const owed = runsOf([...situation.vehicles.flatMap(({ booked }) => booked), ...situation.uncovered]);
  const unserved = new Map(owed.map((run) => [runKey(run), run]));
  const vehicles: Vehicle[] = [];
  for (const vehicle of situation.vehicles) {
    const working = workings.get(vehicle.id);
    const booked = working ? remainder(vehicle, working) : vehicle.booked;
    if (!booked || !runsOf(booked).every((run) => unserved.delete(runKey(run)) || extras.has(run.trip))) {
      return { reason: `Vehicle ${vehicle.train ?? vehicle.id} can no longer do the work that the plan gives it.` };
    }
    const { resumes } = working ?? vehicle;
    vehicles.push({ ...vehicle, booked, resumes: resumes !== null && duties.delete(resumes) ? resumes : null });
  }
  const trips = new Map([...present.trips, ...extras]);
  return { ...present, trips, situation: { ...situation, vehicles, uncovered: joinRuns(unserved.values()) } };
}

/** Null if the vehicle has gone where its working does not lead. */
function remainder({ start, booked }: Vehicle, { runs }: Working): Leg[] | null {
  const from = (index: number): Leg[] => joinRuns(runs.slice(index).flatMap(({ serves }) => serves ?? []));
  if (start.kind === 'running') {
    const underWay = runs.findIndex(({ serves }) => sameCall(serves, runsOf(booked.slice(0, 1))[0]));
    return underWay < 0 ? null : from(underWay);
  }
  const done = runs.findIndex(({ serves }) => sameCall(serves, start.arrival?.call));
  if (done >= 0) return from(done + 1);
  const next = runs.findIndex((run) => run.from === start.place);
  if (next >= 0) return from(next);
  return (runs.at(-1)?.to ?? start.place) === start.place ? [] : null;
}

/**
 * An instruction that was in good time when the plan was asked for may be too soon by the time that it is solved. Such a
 * train waits until its driver can have been told, which to the timing pass is the same as being stalled.
 */
function holding(problem: Problem, vehicles: readonly string[]): Problem {
  if (vehicles.length === 0) return problem;
  const { situation, rules, network } = problem;
  const anywhere = network.places[0]!.index;
  const hold: Incident = {
    kind: 'blockage',
    id: 'lead time',
    between: [anywhere, anywhere],
    tracks: [],
    start: situation.now,
    end: situation.now + rules.leadTime,
    stalled: vehicles,
    cause: 'lead time',
  };
  return { ...problem, situation: { ...situation, incidents: [...situation.incidents, hold] } };
}
