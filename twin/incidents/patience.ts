import type { Seconds } from '../../railway/time.ts';
import type { TwinSettings } from '../settings.ts';
import { reportsPositions, type Train } from '../state/train.ts';
import type { World } from '../world.ts';

/** The settings' times are for positions that come this far apart, or further. */
const SPARSE: Seconds = 36;
/** Denser positions than this say no more: a train needs longer to show that it has moved. */
const DENSE: Seconds = 15;
/** So many reports bear out a wait, however often they come. */
const REPORTS = 5;
/** Arrivals and departures are told as they happen, and the missing ones are counted besides. */
const SAVED_BY_MOVEMENTS: Seconds = 30;
/** By coordinates, a train seems to be at a station for about this much longer than it is. */
const BLUR: Seconds = 30;

/** How long a train must be overdue, which is less the more often its feed reports. */
export function patienceWith(
  { state, settings }: World,
  { source }: Train,
): Pick<TwinSettings, 'suspectAfter' | 'confirmAfter'> {
  const { sends, positionGap = SPARSE } = state.feeds.get(source) ?? {};
  const saved = sends?.position
    ? REPORTS * (SPARSE - Math.min(SPARSE, Math.max(DENSE, positionGap)))
    : SAVED_BY_MOVEMENTS;
  const confirmAfter = Math.max(settings.confirmAfter / 3, settings.confirmAfter - saved);
  return { suspectAfter: Math.min(settings.suspectAfter, (2 * confirmAfter) / 3), confirmAfter };
}

/** The least time lost at one stop, or on one run, that is not ordinary and that the feed can show. */
export function leastLoss({ state, settings }: World, train: Train, over: 'stay' | 'run'): Seconds {
  if (!reportsPositions(train)) return settings.leastLoss;
  const { positionGap = SPARSE } = state.feeds.get(train.source) ?? {};
  return settings.leastLoss + positionGap + (over === 'stay' && train.anchor ? BLUR : 0);
}
