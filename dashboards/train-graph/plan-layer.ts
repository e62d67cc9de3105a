import { isWrongLine } from '../../railway/plan/geometry.ts';
import { endsShort, originOf, type Journey, type Move, type Stay } from '../../railway/plan/journeys.ts';
import type { Seconds } from '../../railway/time.ts';
import { rowsOf } from './corridor.ts';
import { pointAt } from './frame.ts';
import { STYLES, type Scene } from './layers.ts';
import { element, path, text, tooltip, type Segment } from './svg.ts';

const LATE: Seconds = 60;
const LABEL = { 'font-size': 9, fill: '#222' };
const LETTER_WIDTH = 5.5;

/** In the order of drawing. Running on the opposite track is a band beneath the train's own line. */
const STROKES = ['wrongLine', 'stabled', 'empty', 'onTime', 'late'] as const;

interface Stroke {
  readonly style: (typeof STROKES)[number];
  readonly segment: Segment;
}

export function planLayer(scene: Scene): string {
  return element(
    'g',
    { class: 'plan' },
    scene.journeys.map((journey) => vehicleLine(scene, journey)),
  );
}

/** One vehicle's runs on the corridor, joined by its stays, so that the eye can follow it through each turn. */
function vehicleLine(scene: Scene, { vehicle, moves, stays }: Journey): string {
  const { problem, corridor, names } = scene;
  const rows = (move: Move | null): readonly [number, number] | null =>
    move && rowsOf(problem, corridor, move.run, move.serves?.trip);
  const strokes: Stroke[] = [];
  const marks: string[] = [];
  for (const stay of stays) {
    const [wayIn, wayOut] = [rows(stay.previous), rows(stay.next)];
    if (wayIn) strokes.push(...runStrokes(scene, stay.previous!, wayIn));
    const row = wayIn?.[1] ?? wayOut?.[0];
    if (row === undefined) continue;
    strokes.push(...stayStrokes(scene, stay, row));
    if (endsShort(stay)) marks.push(shortEnding(scene, stay, row));
    else if (wayOut && !stay.stabled && leavesLate(stay)) marks.push(holdLabel(scene, stay, wayOut));
  }
  if (strokes.length === 0) return '';

  const paths = STROKES.map((style) => {
    const segments = strokes.filter((stroke) => stroke.style === style).map((stroke) => stroke.segment);
    return path(segments, STYLES[style]);
  });
  const trips = new Set(moves.flatMap(({ serves }) => (serves ? names.trip(serves.trip) : [])));
  return element('g', {}, [
    tooltip(`${names.vehicle(vehicle)}: ${[...trips].join(', ') || 'empty'}`),
    ...paths,
    ...marks,
  ]);
}

function runStrokes({ problem, frame }: Scene, { run, serves }: Move, [from, to]: readonly [number, number]): Stroke[] {
  const segment = [pointAt(frame, run.departure, from), pointAt(frame, run.arrival, to)] as const;
  const style = !serves ? 'empty' : run.arrival - serves.call.arrival >= LATE ? 'late' : 'onTime';
  const own: Stroke = { style, segment };
  return isWrongLine(problem.network, run) ? [{ style: 'wrongLine', segment }, own] : [own];
}

function stayStrokes({ frame }: Scene, stay: Stay, row: number): Stroke[] {
  const { arrival, stabled, stabledAt, next } = stay;
  if (arrival === null) return [];
  const offPlatform = (stabled ? stabledAt : next?.run.departure) ?? arrival;
  const spells = [
    [next && !next.serves ? 'empty' : leavesLate(stay) ? 'late' : 'onTime', arrival, offPlatform],
    ['stabled', offPlatform, next?.run.departure ?? offPlatform],
  ] as const;
  return spells
    .filter(([, from, until]) => until > from)
    .map(([style, from, until]) => ({ style, segment: [pointAt(frame, from, row), pointAt(frame, until, row)] }));
}

function shortEnding({ problem, frame, names }: Scene, stay: Stay, row: number): string {
  const { x: cx, y: cy } = pointAt(frame, Math.max(stay.arrival!, problem.situation.now), row);
  const words = `${names.staying(stay)} ends at ${names.place(stay.place)} at ${names.clock(stay.arrival!)}`;
  return element('circle', { cx, cy, ...STYLES.endedShort }, [tooltip(words)]);
}

/** Only where the wait is long enough to write along; on the side that the train came from, clear of the other way. */
function holdLabel(
  { problem, frame }: Scene,
  { arrival, next }: Stay,
  [row, onward]: readonly [number, number],
): string {
  const { name } = next!.serves!.trip;
  const { x, y } = pointAt(frame, Math.max(arrival ?? 0, problem.situation.now), row);
  if (frame.x(next!.run.departure) - x < (name.length + 2) * LETTER_WIDTH) return '';
  return text(name, { x: x + LETTER_WIDTH, y: onward > row ? y - 3 : y + 10, ...LABEL });
}

function leavesLate({ next }: Stay): boolean {
  return !!next?.serves && next.run.departure - originOf(next.serves).departure >= LATE;
}
