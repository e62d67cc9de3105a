import type { CallRef, Leg, TripKey } from '../timetable/timetable.ts';
import type { Working } from './plan.ts';

/** The parts of trips that a working serves, in order. Runs that serve no trip are left out. */
export function legsOf(working: Working): Leg[] {
  return joinRuns(working.runs.flatMap((run) => run.serves ?? []));
}

/** Joins successive runs of one trip, each named by the call that it leads to, into legs. */
export function joinRuns(runs: Iterable<CallRef>): Leg[] {
  const legs: { trip: TripKey; from: number; to: number }[] = [];
  for (const { trip, call } of runs) {
    const last = legs.at(-1);
    if (last?.trip === trip && last.to === call - 1) last.to = call;
    else legs.push({ trip, from: call - 1, to: call });
  }
  return legs;
}

/** The runs of some legs in order, each named by the call that it leads to. */
export function runsOf(legs: readonly Leg[]): CallRef[] {
  const runs: CallRef[] = [];
  for (const { trip, from, to } of legs) {
    for (let call = from + 1; call <= to; call++) runs.push({ trip, call });
  }
  return runs;
}

export function sameCall(a: CallRef | null | undefined, b: CallRef | null | undefined): boolean {
  return !!a && !!b && a.call === b.call && a.trip === b.trip;
}
