import type { PlaceIndex, Stopping, StoppingTimes, Track } from '../network.ts';
import type { Seconds } from '../time.ts';
import type { Trip } from './timetable.ts';

export function stoppingOf(fromStop: boolean, stops: boolean): Stopping {
  return (2 * Number(fromStop) + Number(stops)) as Stopping;
}

export function timetabledStopping({ calls }: Trip, call: number): Stopping {
  return stoppingOf(calls[call - 1]!.stops, calls[call]!.stops);
}

/** The least time of a trip's run to one of its calls, over this track and with these stops. */
export function leastRunWith(trip: Trip, call: number, track: Track, stopping: Stopping): Seconds {
  const { leastRun } = trip.calls[call]!;
  const timetabled = timetabledStopping(trip, call);
  if (stopping === timetabled) return leastRun;
  const lost = (way: Stopping): Seconds => (way & 2 ? trip.acceleration : 0) + (way & 1 ? trip.braking : 0);
  const listed = timesOn(track, trip.calls[call - 1]!.place)?.runTimes?.[stopping];
  // However brisk a train is said to be, passing cannot save more than half of a run.
  return listed ?? Math.max(Math.ceil(leastRun / 2), leastRun + lost(stopping) - lost(timetabled));
}

/** The least time of a run that serves no trip. `usual` is its section's `runTime`. */
export function leastEmptyRun(track: Track, from: PlaceIndex, stopping: Stopping, usual: Seconds): Seconds {
  return timesOn(track, from)?.runTimes?.[stopping] ?? usual;
}

/** Between two trains that both enter a track at `from`. */
export function headwayBetween(track: Track, from: PlaceIndex, front: Stopping, behind: Stopping): Seconds {
  return timesOn(track, from)?.headways?.[4 * front + behind] ?? track.headway;
}

function timesOn(track: Track, from: PlaceIndex): StoppingTimes | undefined {
  return track.byStopping?.[from === track.from ? 0 : 1];
}
