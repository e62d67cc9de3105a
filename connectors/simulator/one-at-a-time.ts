import type { TrackIndex } from '../../railway/network.ts';
import type { Train } from './train.ts';

/** Whether a train is in a line that takes one at a time: on one of its tracks, or standing between two. */
export function isInside({ state, last, work: [next] }: Train, line: readonly TrackIndex[]): boolean {
  if (state === 'stabled' || !line.includes(last!.track)) return false;
  return state === 'running' || (!last!.stables && !!next && line.includes(next.track));
}
