import type { Seconds } from '../../railway/time.ts';
import type { Sign } from '../state/incidents.ts';
import type { World } from '../world.ts';
import type { Wait } from './waits.ts';

/** Two trains that are further apart than this show nothing together. */
const KEPT: Seconds = 2700;
const MOST_KEPT = 5;
/** The next train may lose this many times as long, before it is thought to be stuck. */
const TOLERANCE = 1.5;

type Spot = Pick<Sign, 'kind' | 'place' | 'track'>;

function keyOf({ kind, place, track }: Spot): string {
  return kind === 'pass' ? `${kind} ${place}` : `${kind} ${place} ${track}`;
}

export function signsAt({ state }: World, spot: Spot): readonly Sign[] {
  return state.signs.get(keyOf(spot)) ?? [];
}

export function allSigns({ state }: World): Sign[] {
  return [...state.signs.values()].flat().sort((a, b) => a.time - b.time);
}

export function addSign(world: World, sign: Sign): void {
  world.state.signs.set(keyOf(sign), [...signsAt(world, sign), sign].slice(-MOST_KEPT));
}

export function wipeSigns({ state }: World, spot: Spot): void {
  if (state.signs.size > 0) state.signs.delete(keyOf(spot));
}

export function forgetOldSigns({ state, now }: World): void {
  for (const [key, signs] of state.signs) {
    const recent = signs.filter(({ time }) => time > now - KEPT);
    if (recent.length === 0) state.signs.delete(key);
    else state.signs.set(key, recent);
  }
}

/** How long a wait may last and be no more than what the trains before it met there. */
export function toleranceOf(world: World, { running, way }: Wait): Seconds {
  if (world.state.signs.size === 0) return 0;
  const run = way[0]!;
  const { place } = world.call({ ...run, call: run.call - 1 });
  const { track } = world.timing(run);
  // With a report lost, or by coordinates, a slow train may seem not to have left.
  const alike = allSigns(world).filter((sign) =>
    sign.kind === 'run' ? sign.track === track : sign.kind === 'stay' && !running && sign.place === place,
  );
  return TOLERANCE * Math.max(0, ...alike.map(({ lost }) => lost));
}
