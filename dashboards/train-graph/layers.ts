import { cancelledLegs } from '../../railway/plan/changes.ts';
import type { Journey } from '../../railway/plan/journeys.ts';
import type { Names } from '../../railway/plan/names.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Leg } from '../../railway/timetable/timetable.ts';
import { rowsOf, type Corridor } from './corridor.ts';
import { pointAt, type Frame } from './frame.ts';
import { element, path, tooltip, type Segment } from './svg.ts';

/** The colours stay distinct to colour-blind readers, and dashes back them up in print. */
export const STYLES = {
  timetable: { stroke: '#b9c0ca', 'stroke-width': 0.8 },
  onTime: { stroke: '#1f3a5f', 'stroke-width': 1.8 },
  late: { stroke: '#e07b00', 'stroke-width': 1.8 },
  empty: { stroke: '#00897b', 'stroke-width': 1.4, 'stroke-dasharray': '6 2' },
  wrongLine: { stroke: '#7e57c2', 'stroke-width': 6, 'stroke-opacity': 0.35 },
  stabled: { stroke: '#1f3a5f', 'stroke-width': 1.2, 'stroke-dasharray': '1 3' },
  cancelled: { stroke: '#c2185b', 'stroke-width': 1.1, 'stroke-dasharray': '4 3' },
  endedShort: { r: 3.5, fill: '#fff', stroke: '#111', 'stroke-width': 1.5 },
  blockage: { fill: '#d32f2f', 'fill-opacity': 0.2 },
  restriction: { fill: '#f9c000', 'fill-opacity': 0.3 },
  failure: { stroke: '#d32f2f', 'stroke-width': 8, 'stroke-opacity': 0.35 },
  afterWindow: { fill: '#607080', 'fill-opacity': 0.1 },
};

export interface Scene {
  readonly problem: Problem;
  readonly journeys: readonly Journey[];
  readonly corridor: Corridor;
  readonly frame: Frame;
  readonly names: Names;
}

/** Past the window the trains thin out, which must not be taken for a gap in the service. */
export function windowEndLayer({ problem, frame }: Scene): string {
  const x = frame.x(problem.situation.until);
  if (x >= frame.right - 1) return '';
  const veil = { x, y: frame.top, width: frame.right - x, height: frame.bottom - frame.top };
  return element('rect', { class: 'after-window', ...veil, ...STYLES.afterWindow });
}

export function timetableLayer(scene: Scene): string {
  const trips = [...scene.problem.trips.values()];
  const lines = trips.map(({ key, calls }) => path(timetabled(scene, { trip: key, from: 0, to: calls.length - 1 })));
  return element('g', { class: 'timetable', ...STYLES.timetable }, lines);
}

export function cancelledLayer(scene: Scene): string {
  const lines = cancelledLegs(scene.problem, scene.journeys).flatMap((leg) => {
    const line = path(timetabled(scene, leg));
    return line
      ? element('g', {}, [tooltip(`${scene.names.trip(scene.problem.trips.get(leg.trip)!)}, cancelled`), line])
      : [];
  });
  return element('g', { class: 'cancelled', ...STYLES.cancelled }, lines);
}

function timetabled({ problem, corridor, frame }: Scene, leg: Leg): Segment[] {
  const trip = problem.trips.get(leg.trip)!;
  const segments: Segment[] = [];
  for (let index = leg.from + 1; index <= leg.to; index++) {
    const [origin, call] = [trip.calls[index - 1]!, trip.calls[index]!];
    const rows = rowsOf(problem, corridor, { from: origin.place, to: call.place, track: call.track! }, trip);
    if (!rows) continue;
    const arrival = pointAt(frame, call.arrival, rows[1]);
    segments.push([pointAt(frame, origin.departure, rows[0]), arrival]);
    if (index < leg.to && call.departure > call.arrival)
      segments.push([arrival, pointAt(frame, call.departure, rows[1])]);
  }
  return segments;
}
