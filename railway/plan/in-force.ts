import { runsOf } from './legs.ts';
import type { Plan, Run, Working } from './plan.ts';
import type { Problem, Vehicle } from './situation.ts';

/** The booked work at the times of the plan in force, which may no longer be possible. Null if there is none. */
export function planInForce(problem: Problem): Plan | null {
  const { vehicles, amendments } = problem.situation;
  if (!vehicles.some(({ planned }) => planned)) return null;
  const amended = new Map(amendments.map((each) => [`${each.call} ${each.trip}`, each]));
  const workingOf = ({ id, start, booked, resumes, planned = [] }: Vehicle): Working => {
    const { now } = problem.situation;
    let isStabled = start.kind === 'stabled';
    const runs = runsOf(booked)
      .slice(0, planned.length)
      .map((serves, at): Run => {
        const { calls } = problem.trips.get(serves.trip)!;
        const [origin, call] = [calls[serves.call - 1]!, calls[serves.call]!];
        const { track, platform, stops } = amended.get(`${serves.call} ${serves.trip}`) ?? call;
        const [departure, arrival, stabledAt] = planned[at]!;
        const fromPlatform = isStabled ? origin.platform : null;
        isStabled = stabledAt !== null;
        const times = {
          departure: now + departure,
          arrival: now + arrival,
          stabledAt: stabledAt === null ? null : now + stabledAt,
        };
        return { from: origin.place, to: call.place, track: track!, ...times, fromPlatform, platform, stops, serves };
      });
    return { id, stabledAt: null, runs, resumes };
  };
  return { vehicles: vehicles.map(workingOf) };
}
