import type { PlaceIndex, TrackIndex } from '../../railway/network.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import type { World } from '../world.ts';
import type { Wait } from './waits.ts';

/** Two trains that are further apart than this show nothing together. */
const KEPT: Seconds = 2700;
const MOST_KEPT = 5;
/** The next train may lose this many times as long, before it is thought to be stuck. */
const TOLERANCE = 1.5;

/** Something odd that one train did, and got over. It stands until a train goes through there as usual. */
export interface Sign {
  /** A long stay at `place` before `run`, a slow `run` from there, or no word of the stop there. */
  readonly kind: 'stay' | 'run' | 'pass';
  readonly train: string;
  readonly run: CallRef;
  readonly place: PlaceIndex;
  readonly track: TrackIndex;
  /** When it ended. */
  readonly time: Instant;
  readonly took: Seconds;
  /** Against the usual time. A train that does not stop gains. */
  readonly lost: Seconds;
  /** The call of its trip that the train ahead had just reached, when a stay ended. */
  readonly releasedBy: number | null;
}

type Spot = Pick<Sign, 'kind' | 'place' | 'track'>;

/** By what and where. */
export type Signs = Map<string, Sign[]>;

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
