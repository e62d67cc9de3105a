import type { Run, Working } from '../plan/plan.ts';
import type { Problem } from '../plan/situation.ts';
import type { Instant } from '../time.ts';

const YEAR_9999: Instant = 253_370_764_800;

/** Why no rule could be applied to a working, or null if they can. */
export function flawIn(problem: Problem, working: Working): string | null {
  if (working.stabledAt !== null && !isTime(working.stabledAt)) return 'its stabling has no proper time';
  for (const [index, run] of working.runs.entries()) {
    const flaw = flawInRun(problem, run);
    if (flaw) return `its run ${index + 1} ${flaw}`;
  }
  return null;
}

function flawInRun({ network }: Problem, run: Run): string | null {
  const { places, tracks, platforms } = network;
  if (!isTime(run.departure) || !isTime(run.arrival) || (run.stabledAt !== null && !isTime(run.stabledAt))) {
    return 'has a time that is not a whole second of the calendar';
  }
  if (!places[run.from] || !places[run.to]) return 'names a place that does not exist';
  if (!tracks[run.track]) return 'names a track that does not exist';
  if (
    (run.platform !== null && !platforms[run.platform]) ||
    (run.fromPlatform !== null && !platforms[run.fromPlatform])
  ) {
    return 'names a platform that does not exist';
  }
  return null;
}

function isTime(time: Instant): boolean {
  return Number.isInteger(time) && time >= 0 && time < YEAR_9999;
}
