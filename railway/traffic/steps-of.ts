import type { PlatformIndex, TrackIndex } from '../network.ts';
import type { Problem, Vehicle } from '../plan/situation.ts';
import type { CallRef, Leg } from '../timetable/timetable.ts';
import { excuseFinder, type ExcuseFinder } from './excuses.ts';
import { joins } from './pointwork.ts';
import { FAR, makeStep, NONE, type Step } from './step.ts';

interface OwedRun {
  readonly call: CallRef;
  readonly track: TrackIndex;
  readonly platform: PlatformIndex | null;
}

/** Cuts a problem into steps: first each vehicle's start, in the situation's order, then runs, then handovers. */
export function stepsOf(problem: Problem): Step[] {
  const { vehicles, uncovered, handovers, now } = problem.situation;
  const excuse = excuseFinder(problem.exceptions);
  const booked = vehicles.map((vehicle) => bookedRuns(problem, vehicle));
  const steps = vehicles.map((vehicle, id) => startStep(problem, excuse, id, vehicle, booked[id]![0]));

  const chain = (first: Step | undefined, runs: OwedRun[]): Step | undefined =>
    runs.reduce((last, run) => {
      const step = makeStep({ ...runFields(problem, excuse, run), id: steps.length, kind: 'run' });
      steps.push(step);
      if (last) last.booked = step.id;
      return step;
    }, first);
  const ends = vehicles.map(({ start }, id) => chain(steps[id], booked[id]!.slice(start.kind === 'running' ? 1 : 0))!);
  for (const leg of uncovered) chain(undefined, runsOf(problem, leg));
  linkTrips(steps);

  const handoverOf = new Map<string | null, number>();
  for (const { duty, vehicleType, place, readyBy } of handovers) {
    const dueDeparture = readyBy === null ? FAR : readyBy - now;
    handoverOf.set(duty, steps.length);
    steps.push(makeStep({ id: steps.length, kind: 'handover', vehicleType, to: place, duty, dueDeparture }));
  }
  ends.forEach((end, id) => (end.booked = handoverOf.get(vehicles[id]!.resumes) ?? NONE));
  return steps;
}

function runsOf({ trips }: Problem, { trip, from, to }: Leg): OwedRun[] {
  const calls = trips.get(trip)!.calls.slice(from + 1, to + 1);
  return calls.map(({ track, platform }, at) => ({ call: { trip, call: from + 1 + at }, track: track!, platform }));
}

/** A train found on another track or platform than the timetable's goes on by the nearest way that is joined to it. */
function bookedRuns(problem: Problem, { start, booked }: Vehicle): OwedRun[] {
  const { network } = problem;
  const runs = booked.flatMap((leg) => runsOf(problem, leg));
  let platform = start.kind === 'standing' ? start.platform : null;
  for (const [at, run] of runs.entries()) {
    const calls = problem.trips.get(run.call.trip)!.calls;
    const [left, reached] = [calls[run.call.call - 1]!, calls[run.call.call]!];
    let track = run.track;
    if (at === 0 && start.kind === 'running') track = start.track;
    else if (platform !== null && platform !== left.platform && !joins(network, platform, track)) {
      const others = network.sections[network.tracks[track]!.section]!.tracks;
      const from = platform;
      track =
        others.find((other) => network.tracks[other]!.from === left.place && joins(network, from, other)) ?? track;
    }
    if (track === run.track) break;
    const choices = [run.platform, ...network.places[reached.place]!.platforms];
    platform = choices.find((choice) => choice === null || joins(network, choice, track)) ?? run.platform;
    runs[at] = { call: run.call, track, platform };
  }
  return runs;
}

type Fields = Pick<Step, 'vehicleType' | 'to'> & Partial<Step>;

function runFields(problem: Problem, excuse: ExcuseFinder, { call, track, platform }: OwedRun): Fields {
  const { now, weights, incidents } = problem.situation;
  const trip = problem.trips.get(call.trip)!;
  const [left, reached] = [trip.calls[call.call - 1]!, trip.calls[call.call]!];
  const lateStarts = incidents.filter(
    (each) => each.kind === 'late-start' && each.trip === call.trip && call.call === 1,
  );
  const endsTrip = call.call === trip.calls.length - 1;
  return {
    vehicleType: trip.vehicleType,
    from: left.place,
    to: reached.place,
    track: problem.network.tracks[track],
    call,
    platform,
    fromPlatform: left.platform,
    boards: left.stops,
    stops: reached.stops,
    endsTrip,
    dueDeparture: left.departure - now,
    dueArrival: reached.arrival - now,
    earliestDeparture: Math.max(now, left.earliestDeparture, ...lateStarts.map(({ end }) => end)) - now,
    earliestArrival: Math.max(0, reached.earliestArrival - now),
    leastDwell: left.leastDwell,
    leastRun: reached.leastRun,
    // Even where a train may wait between stations, it is better held at a platform.
    longestRun: Math.max(reached.leastRun, reached.arrival - left.departure) + problem.rules.runExtension,
    delayPrice: ((reached.stops ? weights.delay : 0) + (endsTrip ? weights.destinationDelay : 0)) / 60,
    trackExcuse: track === reached.track ? excuse('headway', call) : null,
    platformExcuse: platform === reached.platform ? excuse('platform', call) : null,
    fromPlatformExcuse: excuse('platform', { trip: call.trip, call: call.call - 1 }),
  };
}

function startStep(problem: Problem, excuse: ExcuseFinder, id: number, vehicle: Vehicle, first?: OwedRun): Step {
  const { start, type: vehicleType } = vehicle;
  const { now } = problem.situation;
  if (start.kind === 'running') {
    return makeStep({
      ...runFields(problem, excuse, first!),
      id,
      kind: 'running',
      earliestDeparture: start.entered - now,
      earliestArrival: Math.max(0, start.earliestArrival - now),
      leastRun: 0,
      longestRun: FAR,
    });
  }
  if (!start.arrival) return makeStep({ id, kind: start.kind, vehicleType, to: start.place });

  const { call, time, track } = start.arrival;
  const { calls } = problem.trips.get(call.trip)!;
  const platform = start.kind === 'standing' ? start.platform : null;
  return makeStep({
    id,
    kind: start.kind,
    vehicleType,
    to: start.place,
    track: problem.network.tracks[track],
    call,
    platform,
    stops: calls[call.call]!.stops,
    endsTrip: call.call === calls.length - 1,
    dueArrival: calls[call.call]!.arrival - now,
    earliestArrival: time - now,
    platformExcuse: platform === calls[call.call]!.platform ? excuse('platform', call) : null,
  });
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
