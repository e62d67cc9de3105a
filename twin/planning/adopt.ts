import type { TrackIndex } from '../../railway/network.ts';
import { bookEmptyRuns } from '../../railway/plan/book-empty-runs.ts';
import { cancelledLegs } from '../../railway/plan/changes.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import { joinRuns, sameCall } from '../../railway/plan/legs.ts';
import type { Plan, Working } from '../../railway/plan/plan.ts';
import { removalsIn, type Removal } from '../../railway/plan/removals.ts';
import type { Problem, Situation, Vehicle } from '../../railway/plan/situation.ts';
import { isExtra } from '../../railway/timetable/extra-trips.ts';
import type { Leg } from '../../railway/timetable/timetable.ts';
import { bookedTrips, fixOf, restOfDuty } from '../roster/roster.ts';
import type { Timing } from '../state/planning.ts';
import type { Booking } from '../state/roster.ts';
import { runKey, type World } from '../world.ts';

/** Makes a plan for the present the booked work of its vehicles. */
export function adopt(world: World, problem: Problem, solved: Plan): void {
  const { state } = world;
  const { situation } = problem;
  const journeys = journeysOf(problem, solved);
  const plan = withoutPushed(world, bookEmptyRuns(world.railway, problem, solved), removalsIn(problem, journeys));
  const vehicles = new Map(situation.vehicles.map((vehicle) => [vehicle.id, vehicle]));
  const planned = plan.vehicles.flatMap((working) => timingsOf(world, vehicles.get(working.id)!, working));
  const awaited = new Map([...state.roster.values()].map(({ id, legs }) => [id, nextTrack(world, legs)]));
  state.timings = new Map([...lastTimings(world), ...planned]);
  state.cancelled = cancelledLegs(problem, journeys).filter(({ trip }) => !isExtra(trip));
  for (const { id, runs, resumes } of plan.vehicles) {
    const booking = state.roster.get(id)!;
    const fix = fixOf(world, booking);
    const served = runs.flatMap(({ serves }) => serves ?? []);
    // A train that has arrived may have been planned as just short of its platform.
    const done = fix?.arrived !== null && sameCall(served[0], fix);
    const legs = joinRuns(served.slice(Number(done)));
    if (nextTrack(world, legs) !== awaited.get(id)) startAfresh(world, booking);
    booking.legs = legs;
    booking.resumes = resumes;
  }
  // A vehicle that was left out of the plan has lost its trips to it.
  for (const booking of state.roster.values()) {
    const lost = vehicles.has(booking.id) ? -1 : booking.legs.findIndex(({ trip }) => problem.trips.has(trip));
    if (lost >= 0) booking.legs = booking.legs.slice(0, lost);
  }
  bookLaterTrips(world, situation, plan);
  drawOnReserves(world, plan);
}

/** A train that is to be pushed has no runs of its own. It notes who is to come for it. */
function withoutPushed({ state }: World, plan: Plan, removals: readonly Removal[]): Plan {
  const workings = new Map(plan.vehicles.map((working) => [working.id, working]));
  for (const { failed, away, pusher } of removals) {
    const { id } = failed.vehicle;
    const { failure } = state.roster.get(id)!;
    if (!failure) continue;
    failure.planned = true;
    failure.pusher = null;
    if (!pusher) continue;
    const { vehicle, moves } = pusher.journey;
    const approach = workings.get(vehicle.id)!.runs[moves.indexOf(pusher.approach)]!.serves!;
    failure.pusher = { vehicle: vehicle.id, approach };
    const working = workings.get(id)!;
    workings.set(id, { ...working, runs: working.runs.slice(0, working.runs.length - away.length) });
  }
  return { vehicles: [...workings.values()] };
}

function drawOnReserves({ railway, state, now }: World, { vehicles }: Plan): void {
  const trips = railway.timetable.daysDuring(now, now + 3600).flatMap((day) => day.trips);
  const dayEnds = trips.reduce((end, { calls }) => Math.max(end, calls.at(-1)!.arrival), now);
  for (const { id } of railway.reserves) {
    const stays = vehicles.some(({ resumes, runs }) => resumes === id && runs.length === 0);
    if (!stays) state.drawnOn.set(id, dayEnds);
  }
}

function nextTrack(world: World, [leg]: readonly Leg[]): TrackIndex | null {
  return leg ? world.timing({ trip: leg.trip, call: leg.from + 1 }).track : null;
}

/** A train's wait for one track says nothing about another that it is now sent along. */
function startAfresh({ state, now }: World, { train }: Booking): void {
  if (train !== null) Object.assign(state.trains.get(train)!, { overdueSince: null, excusedAt: now });
}

/** What earlier plans said of each vehicle's latest run, which is how one with no more work is known to be stabled. */
function lastTimings(world: World): [string, Timing][] {
  const fixes = [...world.state.roster.values()].flatMap((booking) => fixOf(world, booking) ?? []);
  return fixes.map((fix) => [runKey(fix), world.timing(fix)]);
}

function timingsOf(world: World, { start }: Vehicle, working: Working): [string, Timing][] {
  const timings = working.runs.flatMap(
    ({ serves, departure, arrival, track, platform, stops, stabledAt }): [string, Timing][] =>
      serves ? [[runKey(serves), { departure, arrival, track, platform, stops, stabledAt }]] : [],
  );
  if (start.kind === 'running' || !start.arrival) return timings;
  // The run that brought it here is over, but says whether it stays on its platform.
  const { call, time } = start.arrival;
  const stabledAt = start.kind === 'stabled' ? time : working.stabledAt;
  return [[runKey(call), { ...world.timing(call), arrival: time, stabledAt }], ...timings];
}

/** The later trips of a duty that no vehicle resumes are cancelled, unless another plan finds it one. */
function bookLaterTrips(world: World, { handovers }: Situation, plan: Plan): void {
  const { state } = world;
  const booked = bookedTrips(world);
  const resumers = new Map(plan.vehicles.map(({ id, resumes }) => [resumes, state.roster.get(id)!]));
  for (const { duty, next } of handovers) {
    (resumers.get(duty)?.legs ?? state.cancelled).push(...restOfDuty(world, next, booked));
  }
}
