import type { Railway } from '../railway.ts';
import { extraTripKey, tripOf, type ExtraTrip } from '../timetable/extra-trips.ts';
import type { CallRef, Trip, TripKey } from '../timetable/timetable.ts';
import { reverses } from './geometry.ts';
import { endsShort, journeysOf, type Journey, type Move } from './journeys.ts';
import type { Plan, Run } from './plan.ts';
import { removalsIn, type Removal } from './removals.ts';
import type { Problem } from './situation.ts';

/** The same plan, with each run that served no trip serving an extra one. A trip ends at a stabling, turn or coupling. */
export function bookEmptyRuns(railway: Railway, problem: Problem, plan: Plan): Plan {
  const journeys = journeysOf(problem, plan);
  const removals = removalsIn(problem, journeys);
  return {
    vehicles: journeys.map((journey) => {
      const served = extraCalls(railway, problem, journey, removals);
      const runs = journey.working.runs.map((run) => (served.has(run) ? { ...run, serves: served.get(run)! } : run));
      return { ...journey.working, runs };
    }),
  };
}

function extraCalls(
  railway: Railway,
  problem: Problem,
  journey: Journey,
  removals: readonly Removal[],
): Map<Run, CallRef> {
  const { now } = problem.situation;
  const pushIn = (move: Move): Removal | undefined => removals.find(({ pusher }) => pusher?.pushing.includes(move));
  const failure = removals.find(({ failed }) => failed === journey);
  const trips: Move[][] = [];
  for (const move of journey.moves.filter(({ run, underWay }) => !run.serves && !underWay)) {
    const [before, last] = [move.before!, trips.at(-1)?.at(-1)];
    const goesOn = last === before.previous && !before.stabled && !reverses(railway.network, before);
    if (goesOn && pushIn(last) === pushIn(move)) trips.at(-1)!.push(move);
    else trips.push([move]);
  }
  const served = new Map<Run, CallRef>();
  let previous: Trip | undefined;
  for (const moves of trips) {
    const { run, before } = moves[0]!;
    const push = pushIn(moves[0]!);
    const withdrawal = (push ?? failure)?.withdrawal;
    // It may go as soon as the train could be there, unless it is meant to wait in a stabling, or to be coupled.
    const ready = (before!.arrivedAs?.call ?? previous?.calls.at(-1))?.arrival ?? now;
    const trip = unusedKey(problem, {
      vehicle: journey.vehicle.id,
      vehicleType: journey.vehicle.type,
      pushes: push !== undefined,
      slowness: withdrawal?.slowness ?? 1,
      start: before!.stabled || withdrawal ? run.departure : Math.min(run.departure, Math.max(now, ready)),
      dwell: endsShort(before!) ? Math.max(railway.rules.emptyingTime, before!.arrivedAs!.call.leastDwell) : 0,
      from: run.from,
      platform: before!.stabled ? run.fromPlatform : before!.platform,
      runs: moves.map((move) => move.run),
    });
    moves.forEach((move, index) => served.set(move.run, { trip, call: index + 1 }));
    previous = tripOf(railway, trip);
  }
  return served;
}

/** An earlier plan may have booked the very same trip, which this one gives to another vehicle or cancels. */
function unusedKey(problem: Problem, extra: ExtraTrip): TripKey {
  const key = extraTripKey(problem.timeZone, extra);
  return problem.trips.has(key) ? unusedKey(problem, { ...extra, vehicle: `${extra.vehicle}+` }) : key;
}
