import { tracksOf, type FailedTrain, type Incident } from '../../railway/incident.ts';
import { describeIncident } from '../../railway/plan/incident-document.ts';
import { rowsOf } from './corridor.ts';
import { pointAt } from './frame.ts';
import { STYLES, type Scene } from './layers.ts';
import { element, path, tooltip, type Segment } from './svg.ts';

/** Of the band along a station that has an incident. */
const BAND_HEIGHT = 10;

export function blockageLayer(scene: Scene): string {
  return shading(scene, 'blockage', ({ kind }) => kind === 'blockage');
}

/** Slow stretches, stretches that take one train at a time, and stations that are closed or keep trains long. */
export function restrictionLayer(scene: Scene): string {
  return shading(scene, 'restriction', ({ kind }) => kind !== 'blockage');
}

/** Marks the line of a failed train for as long as it cannot move. */
export function failureLayer(scene: Scene): string {
  const marks = scene.problem.situation.incidents.flatMap((incident) => {
    const line = incident.kind === 'failed-train' ? path(standstill(scene, incident)) : '';
    return line ? element('g', {}, [tooltip(describeIncident(scene.problem, incident)), line]) : [];
  });
  return element('g', { class: 'failure', ...STYLES.failure }, marks);
}

function shading(scene: Scene, style: 'blockage' | 'restriction', isShown: (incident: Incident) => boolean): string {
  const { problem, frame } = scene;
  const boxes = problem.situation.incidents.filter(isShown).flatMap((incident) =>
    bandsOf(scene, incident).map(([top, bottom]) => {
      const x = frame.x(incident.start);
      const box = { x, y: top, width: frame.x(incident.end) - x, height: bottom - top };
      return element('rect', box, [tooltip(describeIncident(problem, incident))]);
    }),
  );
  return element('g', { class: style, 'shape-rendering': 'crispEdges', ...STYLES[style] }, boxes);
}

/** The top and bottom of each part of the corridor that an incident covers. */
function bandsOf({ problem, corridor, frame: { rows } }: Scene, incident: Incident): (readonly [number, number])[] {
  if ('place' in incident) {
    const here = rows.filter((_, row) => corridor.places[row] === incident.place);
    return here.map(({ y }) => [y - BAND_HEIGHT / 2, y + BAND_HEIGHT / 2]);
  }
  const sections = new Set(tracksOf(incident).map((track) => problem.network.tracks[track]!.section));
  return corridor.sections.flatMap((section, row) =>
    sections.has(section) ? [[rows[row]!.y, rows[row + 1]!.y] as const] : [],
  );
}

function standstill({ problem, journeys, corridor, frame }: Scene, { vehicle, start, end }: FailedTrain): Segment[] {
  const stays = journeys.find((journey) => journey.vehicle.id === vehicle)?.stays ?? [];
  const stay = stays.find(({ next }) => !next || next.run.departure >= start);
  if (!stay) return [];
  const run = stay.previous?.run;
  if (!run || run.arrival < start) {
    const row = corridor.places.indexOf(stay.place);
    return row < 0 ? [] : [[pointAt(frame, start, row), pointAt(frame, end, row)]];
  }
  const rows = rowsOf(problem, corridor, run, stay.arrivedAs?.trip);
  return rows ? [[pointAt(frame, run.departure, rows[0]), pointAt(frame, run.arrival, rows[1])]] : [];
}
