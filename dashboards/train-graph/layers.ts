import { cancelledLegs } from '../../railway/plan/changes.ts';
import { endsShort, originOf, type Journey, type Move, type Stay } from '../../railway/plan/journeys.ts';
import { Names } from '../../railway/plan/names.ts';
import { describeIncident } from '../../railway/plan/situation-document.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Leg } from '../../railway/timetable/timetable.ts';
import { rowsOf, type Corridor } from './corridor.ts';
import { pointAt, type Frame } from './frame.ts';
import { element, path, tooltip, type Point } from './svg.ts';

const LATE: Seconds = 60;

/** The colours stay distinct to colour-blind readers, and dashes back them up in print. */
export const STYLES = {
  timetable: { stroke: '#b9c0ca', 'stroke-width': 0.8 },
  onTime: { stroke: '#1f3a5f', 'stroke-width': 1.8 },
  late: { stroke: '#e07b00', 'stroke-width': 1.8 },
  stabled: { stroke: '#1f3a5f', 'stroke-width': 1.2, 'stroke-dasharray': '1 3' },
  cancelled: { stroke: '#c2185b', 'stroke-width': 1.1, 'stroke-dasharray': '4 3' },
  endedShort: { r: 3.5, fill: '#fff', stroke: '#111', 'stroke-width': 1.5 },
  blockage: { fill: '#d32f2f', 'fill-opacity': 0.2 },
};

export interface Scene {
  readonly problem: Problem;
  readonly journeys: readonly Journey[];
  readonly corridor: Corridor;
  readonly frame: Frame;
}

type Segment = readonly [Point, Point];

export function blockageLayer({ problem, corridor, frame }: Scene): string {
  const { network, situation } = problem;
  const boxes = situation.incidents.flatMap((incident) => {
    const blocked = new Set(incident.tracks.map((track) => network.tracks[track]!.section));
    return corridor.sections.flatMap((section, row) => {
      if (!blocked.has(section)) return [];
      const [from, to] = [pointAt(frame, incident.start, row), pointAt(frame, incident.end, row + 1)];
      const box = { ...from, width: to.x - from.x, height: to.y - from.y };
      return element('rect', box, [tooltip(describeIncident(problem, incident))]);
    });
  });
  return element('g', { class: 'blockage', 'shape-rendering': 'crispEdges', ...STYLES.blockage }, boxes);
}

export function timetableLayer(scene: Scene): string {
  const trips = [...scene.problem.trips.values()];
  const lines = trips.map(({ key, calls }) => path(timetabled(scene, { trip: key, from: 0, to: calls.length - 1 })));
  return element('g', { class: 'timetable', ...STYLES.timetable }, lines);
}

export function cancelledLayer(scene: Scene): string {
  const lines = cancelledLegs(scene.problem, scene.journeys).flatMap((leg) => {
    const line = path(timetabled(scene, leg));
    return line ? element('g', {}, [tooltip(`${scene.problem.trips.get(leg.trip)!.name}, cancelled`), line]) : [];
  });
  return element('g', { class: 'cancelled', ...STYLES.cancelled }, lines);
}

export function planLayer(scene: Scene): string {
  return element(
    'g',
    { class: 'plan' },
    scene.journeys.flatMap((journey) => vehicleLine(scene, journey) ?? []),
  );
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

/** One vehicle's runs on the corridor, joined by its stays, so that the eye can follow it through each turn. */
function vehicleLine({ problem, corridor, frame }: Scene, { vehicle, moves, stays }: Journey): string | null {
  const rows = new Map<Move | null, readonly [number, number] | null>(
    moves.map((move) => [move, rowsOf(problem, corridor, move.run, move.serves?.trip)]),
  );
  const lines: Record<'onTime' | 'late' | 'stabled', Segment[]> = { onTime: [], late: [], stabled: [] };
  const marks: string[] = [];
  const names = new Names(problem);
  for (const stay of stays) {
    const { previous, next, arrival, stabledAt } = stay;
    const way = rows.get(previous);
    if (previous && way) {
      const { run, serves } = previous;
      const late = serves && run.arrival - serves.call.arrival >= LATE;
      lines[late ? 'late' : 'onTime'].push([
        pointAt(frame, run.departure, way[0]),
        pointAt(frame, run.arrival, way[1]),
      ]);
    }
    const row = way?.[1] ?? rows.get(next)?.[0];
    if (row === undefined || arrival === null) continue;
    const at = (time: number): Point => pointAt(frame, time, row);
    const offPlatform = stay.stabled ? (stabledAt ?? arrival) : (next?.run.departure ?? arrival);
    if (offPlatform > arrival) lines[leavesLate(stay) ? 'late' : 'onTime'].push([at(arrival), at(offPlatform)]);
    if (stay.stabled && next) lines.stabled.push([at(offPlatform), at(next.run.departure)]);
    if (endsShort(stay)) {
      const { x: cx, y: cy } = at(Math.max(arrival, problem.situation.now));
      const words = `${names.staying(stay)} ends at ${names.place(stay.place)} at ${names.clock(arrival)}`;
      marks.push(element('circle', { cx, cy, ...STYLES.endedShort }, [tooltip(words)]));
    }
  }
  const paths = (['stabled', 'onTime', 'late'] as const).map((style) => path(lines[style], STYLES[style])).join('');
  if (!paths) return null;
  const trips = new Set(moves.flatMap(({ serves }) => serves?.trip.name ?? []));
  return element('g', {}, [tooltip(`${names.vehicle(vehicle)}: ${[...trips].join(', ')}`), paths, ...marks]);
}

function leavesLate({ next }: Stay): boolean {
  return !!next?.serves && next.run.departure - originOf(next.serves).departure >= LATE;
}
