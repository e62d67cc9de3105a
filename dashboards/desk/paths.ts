import type { Instant } from '../../railway/time.ts';
import type { GraphPath, ShownCorridor } from '../room/frame.ts';
import type { PastCall } from './calls.ts';

export interface PastPath extends GraphPath {
  /** In seconds, at each point. */
  readonly lateness: number[];
}

/** From the stop before, to a call. */
interface Run {
  readonly rows: readonly [number, number];
  readonly due: readonly [Instant, Instant];
  readonly call: PastCall;
}

/**
 * Lays a trip along a corridor. History keeps only arrivals, so a train that loses time is drawn waiting at the stop
 * before, and then running at the timetable's pace.
 */
export function pathsOf(
  corridor: ShownCorridor,
  trip: readonly PastCall[],
  label: string,
  from: Instant,
): Record<'timetable' | 'actual', PastPath[]> {
  const runs = runsOf(corridor, trip);
  const trace = (arrivalOf: (call: PastCall) => Instant | null): PastPath[] => {
    const paths: PastPath[] = [];
    let [path, pending] = [undefined as PastPath | undefined, undefined as Run | undefined];
    for (const run of runs) {
      if (run?.rows[0] !== (pending?.rows[1] ?? path?.points.at(-1))) path = pending = undefined;
      if (!run) continue;
      const arrival = arrivalOf(run.call);
      const whole: Run = pending
        ? { ...run, rows: [pending.rows[0], run.rows[1]], due: [pending.due[0], run.due[1]] }
        : run;
      // A stop that was passed or not observed is drawn through, and one that was cancelled is not reached.
      if (run.call.status === 'cancelled' && arrival === null) path = undefined;
      pending = arrival === null && path ? whole : undefined;
      if (arrival === null) continue;
      const { rows, due } = whole;
      // After a short turn another train may run the rest of the trip, and be there first.
      if (path && arrival < path.points.at(-2)! + from) path = undefined;
      const last = (path?.points.at(-2) ?? -Infinity) + from;
      const departure = arrival - (due[1] - due[0]);
      if (!path) paths.push((path = { label, points: [], lateness: [] }));
      if (departure > last) add(path, departure - from, rows[0], departure - due[0]);
      add(path, arrival - from, rows[1], arrival - due[1]);
    }
    return paths;
  };
  return { timetable: trace(({ due }) => due), actual: trace(({ arrived }) => arrived) };
}

function add({ points, lateness }: PastPath, time: number, row: number, late: number): void {
  points.push(time, row);
  lateness.push(late);
}

/** Undefined where the trip is off the corridor. */
function runsOf({ places, tracks, runTimes }: ShownCorridor, trip: readonly PastCall[]): (Run | undefined)[] {
  let last: Run | undefined;
  return trip.map((call) => {
    const isRun = (one: number, other: number): boolean => places[one] === call.from && places[other] === call.station;
    const track = tracks.find(({ from, to }) => isRun(from, to) || isRun(to, from));
    if (!track) return (last = undefined);
    const [near, row] = isRun(track.from, track.to) ? [track.from, track.to] : [track.to, track.from];
    // Not so where a ring's ends meet, or where the train reverses.
    const goesOn = last && (near - last.rows[1]) * (row - near) >= 0 && places[last.rows[1]] !== call.station;
    const seconds = runTimes.slice(Math.min(near, row), Math.max(near, row)).reduce((sum, time) => sum + time, 0);
    return (last = goesOn
      ? { call, rows: [last!.rows[1], row], due: [last!.due[1], call.due] }
      : { call, rows: [near, row], due: [call.due - Math.round(seconds), call.due] });
  });
}
