import { runsOf } from '../plan/legs.ts';
import type { Plan, Run } from '../plan/plan.ts';
import type { Problem } from '../plan/situation.ts';
import type { CallRef } from '../timetable/timetable.ts';

/** Every vehicle works its booked legs at their due times, on their timetabled tracks and platforms. */
export function timetablePlan(problem: Problem): Plan {
  return {
    vehicles: problem.situation.vehicles.map(({ id, booked, resumes }) => ({
      id,
      stabledAt: null,
      runs: runsOf(booked).map((serves, index) => {
        const run = timetabledRun(problem, serves);
        const underWay = index === 0 && run.departure < problem.situation.now;
        return underWay ? { ...run, fromPlatform: null } : run;
      }),
      resumes,
    })),
  };
}

/** The run that leads to a call, just as it is timetabled. */
export function timetabledRun(problem: Problem, serves: CallRef): Run {
  const { calls } = problem.trips.get(serves.trip)!;
  const [origin, call] = [calls[serves.call - 1]!, calls[serves.call]!];
  return {
    from: origin.place,
    to: call.place,
    track: call.track!,
    departure: origin.departure,
    arrival: call.arrival,
    fromPlatform: serves.call === 1 ? origin.platform : null,
    platform: call.platform,
    stops: call.stops,
    stabledAt: serves.call === calls.length - 1 ? call.arrival : null,
    serves,
  };
}
