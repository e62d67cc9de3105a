import type { Run, Working } from '../../railway/plan/plan.ts';
import type { Problem, Start } from '../../railway/plan/situation.ts';
import { isExtra } from '../../railway/timetable/extra-trips.ts';
import type { Rescues } from './rescues.ts';
import { callKey, leaving, type Step, type Train } from './train.ts';

/** How many runs a plan's view of a train may be out by. */
const REACH = 6;

/**
 * Gives a train its work from a plan that was made from a slightly old, or estimated, view of it. Returns false, and
 * changes nothing, if the train has gone where the plan does not lead.
 */
export function pickUp(
  train: Train,
  problem: Problem,
  start: Start,
  working: Working,
  { approaches }: Rescues,
): boolean {
  const steps = working.runs.map((run) => ({ ...plannedStep(run, problem), rescues: approaches.has(run) }));
  const stablesFirst = start.kind === 'stabled' || working.stabledAt !== null;
  const way = joinedWay(train, start, stablesFirst, steps);
  if (!way) return false;
  const { last, work } = way;
  // A train that waits just outside a station seems to be in it, and the last plan's time for letting it in must not stand.
  const seemsIn = problem.rules.waitBetweenStations && start.kind === 'standing' && train.state === 'running';
  train.last =
    seemsIn && last?.to === start.place ? { ...last, arrival: Math.min(last.arrival, problem.situation.now) } : last;
  train.work = work.map((step, index) => leaving(index === 0 ? last : work[index - 1]!, step));
  train.later = problem.situation.handovers.find(({ duty }) => duty === working.resumes)?.next ?? null;
  return true;
}

/** A train that keeps its old work finishes its trip, but starts none that is now another's. */
export function yieldWork(train: Train, taken: { runs: ReadonlySet<string>; later: ReadonlySet<string> }): void {
  const { work } = train;
  const clash = work.findIndex(({ serves }) => serves && taken.runs.has(callKey(serves)));
  const startsTrip = (index: number): boolean => (index === 0 ? train.last : work[index - 1])?.stables ?? true;
  const before = work.findLastIndex((_, index) => index <= clash && startsTrip(index));
  const after = work.findIndex((_, index) => index > clash && startsTrip(index));
  const cut = before >= 0 ? before : after;
  if (clash >= 0 && cut >= 0) train.work = work.slice(0, cut);
  if (clash >= 0 || (train.later !== null && taken.later.has(train.later))) train.later = null;
}

function plannedStep(run: Run, { trips }: Problem): Step {
  const { from, to, track, fromPlatform, platform, stops, departure, arrival } = run;
  const serves =
    run.serves && !isExtra(run.serves.trip) ? { trip: trips.get(run.serves.trip)!, call: run.serves.call } : null;
  const stables = run.stabledAt !== null;
  return { from, to, track, fromPlatform, platform, stops, stables, serves, planned: true, departure, arrival };
}

function joinedWay(
  train: Train,
  start: Start,
  stablesFirst: boolean,
  steps: Step[],
): Pick<Train, 'last' | 'work'> | null {
  const { last, state, place } = train;
  if (start.kind !== 'running' && state !== 'running' && place === start.place) {
    return { last: last && { ...last, stables: stablesFirst || state === 'stabled' }, work: steps };
  }
  const done = steps.findIndex((step) => sameRun(step, last));
  if (done >= 0) return afterStep(train, steps, done);

  // The plan has the train further on than it is: it carries on as before until it gets there.
  const ahead = train.work.slice(0, REACH);
  const first = start.kind === 'running' ? steps[0]?.serves : start.arrival?.call;
  const [track, to] = start.kind === 'running' ? [start.track, steps[0]?.to] : [start.arrival?.track, start.place];
  // An empty run is known only by its way.
  const reachesStart = (step: Step | null): boolean =>
    step?.serves
      ? !!first && callKey(step.serves) === callKey(first)
      : !!step && step.track === track && step.to === to;
  if (reachesStart(last) && start.kind === 'running') return afterStep(train, steps, 0);
  if (reachesStart(last)) return { last: { ...last!, stables: stablesFirst }, work: steps };
  const joins = ahead.findIndex(reachesStart);
  if (joins >= 0) {
    const approach = start.kind === 'running' ? [] : [{ ...ahead[joins]!, stables: stablesFirst }];
    return { last, work: [...ahead.slice(0, joins), ...approach, ...steps] };
  }

  // It went the right way, but as another trip or as none.
  const crossed = steps.slice(0, REACH).findIndex(({ from, track }) => from === last?.from && track === last.track);
  return crossed >= 0 ? afterStep(train, steps, crossed) : null;
}

function sameRun(step: Step, other: Step | null): boolean {
  return !!step.serves && !!other?.serves && callKey(step.serves) === callKey(other.serves);
}

/** The train is on, or has finished, `steps[index]`. What has already happened to it stays as it was. */
function afterStep({ last, state }: Train, steps: Step[], index: number): Pick<Train, 'last' | 'work'> | null {
  const step = steps[index]!;
  const work = steps.slice(index + 1);
  if (step.track !== last!.track && (state === 'running' || step.platform !== last!.platform)) return null;
  if (state === 'running') return { last: { ...step, serves: last!.serves }, work };
  return { last: { ...last!, stables: step.stables || state === 'stabled' }, work };
}
