import { runsOf } from '../plan/legs.ts';
import type { Problem } from '../plan/situation.ts';
import type { CallRef } from '../timetable/timetable.ts';
import { FAR, NONE, type Step } from './step.ts';
import type { StepMaker } from './step-maker.ts';

/** Cuts a problem into steps: first each vehicle's start, in the situation's order, then runs, then handovers. */
export function stepsOf(problem: Problem, maker: StepMaker): Step[] {
  const { vehicles, uncovered, handovers, now } = problem.situation;
  const steps = vehicles.map((vehicle, id) => maker.start(id, vehicle));

  const chain = (first: Step | undefined, runs: CallRef[]): Step | undefined =>
    runs.reduce((last, run) => {
      const step = maker.run(steps.length, run);
      steps.push(step);
      if (last) last.booked = step.id;
      return step;
    }, first);
  const ends = vehicles.map(({ start, booked }, id) =>
    chain(steps[id], runsOf(booked).slice(start.kind === 'running' ? 1 : 0))!,
  );
  for (const leg of uncovered) chain(undefined, runsOf([leg]));
  linkTrips(steps);

  const handoverOf = new Map<string | null, number>();
  for (const { duty, vehicleType, place, readyBy, onPlatform } of handovers) {
    const dueDeparture = readyBy === null ? FAR : readyBy - now;
    handoverOf.set(duty, steps.length);
    const times = { dueDeparture, earliestDeparture: onPlatform && readyBy !== null ? dueDeparture : -FAR };
    steps.push(maker.make({ id: steps.length, kind: 'handover', vehicleType, to: place, duty, ...times }));
  }
  ends.forEach((end, id) => (end.booked = handoverOf.get(vehicles[id]!.resumes) ?? NONE));
  return steps;
}

function linkTrips(steps: readonly Step[]): void {
  const runs = new Map<string, number[]>();
  for (const { kind, call, id } of steps) {
    if (kind !== 'run' || !call) continue;
    const ofTrip = runs.get(call.trip) ?? [];
    ofTrip[call.call] = id;
    runs.set(call.trip, ofTrip);
  }
  for (const step of steps) {
    if (step.call) step.onward = runs.get(step.call.trip)?.[step.call.call + 1] ?? NONE;
  }
}
