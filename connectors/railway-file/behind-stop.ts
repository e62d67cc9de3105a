import type { Stopping, Track } from '../../railway/network.ts';
import type { Seconds } from '../../railway/time.ts';
import { headwayBetween, stoppingOf } from '../../railway/timetable/stopping.ts';

// A file gives one figure, `headwayBehindStop`, where a track has a table of headways.

const STOPPINGS: readonly Stopping[] = [0, 1, 2, 3];
const INTO_STOP = [stoppingOf(false, true), stoppingOf(true, true)] as const;

export function byStoppingOf(headway: Seconds, behindStop: Seconds): NonNullable<Track['byStopping']> {
  const headways = STOPPINGS.flatMap((front) =>
    STOPPINGS.map(() => (INTO_STOP.includes(front) ? behindStop : headway)),
  );
  return [{ headways }, { headways }];
}

export function headwayBehindStop(track: Track): Seconds {
  return headwayBetween(track, track.from, INTO_STOP[0], INTO_STOP[0]);
}
