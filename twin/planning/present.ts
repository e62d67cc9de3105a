import { problemOf } from '../../railway/plan/problem.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Instant } from '../../railway/time.ts';
import { World } from '../world.ts';
import { situationOf } from './situation.ts';

/** A roster that makes no sense costs a plan, but must not stop the twin from following the trains. */
export function presentProblem(world: World, until: Instant): Problem | { reason: string } {
  try {
    return problemOf(world.railway, situationOf(world, until));
  } catch (error) {
    return { reason: error instanceof Error ? error.message : String(error) };
  }
}

/** Making a situation books and moves vehicles, which is done on a copy if the plan will not be followed. */
export function planningView(world: World): World {
  const { railway, settings, state } = world;
  if (settings.obeyed) return world;
  const { trains, roster, drawnOn, worked, cancelled } = state;
  const copied = structuredClone({ trains, roster, drawnOn, worked, cancelled });
  return new World(railway, settings, { ...state, ...copied, outcomes: new Map(state.outcomes) });
}
