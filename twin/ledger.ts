import type { CallRecord } from '../railway/kpis/call-record.ts';
import { kpisOf, type ServiceKpis } from '../railway/kpis/kpis.ts';
import { withOutcomes, type RunOutcome } from '../railway/kpis/tally.ts';
import type { Instant, Seconds } from '../railway/time.ts';
import type { CallRef } from '../railway/timetable/timetable.ts';
import { noteCall } from './call-records.ts';
import { learnLeg } from './forecast/habits.ts';
import { isClosed } from './incidents/record.ts';
import { runKey, type World } from './world.ts';

/** A run's outcome can be corrected for this long after it was due. Then it joins the totals. */
const OPEN_FOR: Seconds = 3 * 3600;

/** A reported time replaces an estimate, and either replaces a cancellation. */
export function recordArrival(
  world: World,
  run: CallRef,
  time: Instant,
  how: 'reported' | 'estimated',
  departure?: Instant,
): void {
  const known = world.state.outcomes.get(runKey(run))?.arrival ?? null;
  if (known === null) learnLeg(world, run, time);
  if (known === null || how === 'reported') record(world, run, time, how, departure);
}

/** Once a run has joined the totals, only history can take a new time for it. */
export function correctArrival(world: World, run: CallRef, time: Instant): void {
  const { arrival, stops } = world.call(run);
  if (arrival >= world.now - OPEN_FOR) record(world, run, time, 'reported');
  else if (stops && !world.trip(run.trip).empty) noteCall(world, run, 'reported', time);
}

export function recordCancellation(world: World, run: CallRef): void {
  if (!world.state.outcomes.has(runKey(run))) record(world, run, null, 'cancelled');
}

export function closeOldOutcomes({ state, now }: World): void {
  const old = [...state.outcomes].filter(([, { due }]) => due < now - OPEN_FOR);
  for (const [key] of old) state.outcomes.delete(key);
  const outcomes = old.map(([, outcome]) => outcome);
  state.tally = withOutcomes(state.tally, outcomes);
}

export function serviceKpis({ state }: World): ServiceKpis {
  return kpisOf(withOutcomes(state.tally, [...state.outcomes.values()]));
}

function record(world: World, run: CallRef, arrival: Instant | null, how: CallRecord['status'], left?: Instant): void {
  if (world.trip(run.trip).empty) return;
  const { track, stops, arrival: due } = world.call(run);
  const last = run.call === world.trip(run.trip).calls.length - 1;
  const endsAt: RunOutcome['endsAt'] = last ? 'destination' : stops ? 'stop' : 'pass';
  const skipped = endsAt === 'stop' && arrival !== null && runsThrough(world, run, arrival);
  const departure = left ?? world.state.outcomes.get(runKey(run))?.departure;
  const outcome = { track: track!, endsAt, due, arrival, ...(departure && { departure }), ...(skipped && { skipped }) };
  world.state.outcomes.set(runKey(run), outcome);
  if (endsAt !== 'pass') noteCall(world, run, skipped ? 'skipped' : how, skipped ? null : arrival);
}

function runsThrough(world: World, run: CallRef, time: Instant): boolean {
  return !world.stopsAt(run) || isClosed(world, world.call(run).place, time);
}
