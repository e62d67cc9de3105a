import type { Layer } from '../../../railway/room/running.ts';
import type { Graph, GraphPath } from '../../room/frame.ts';
import { MARGIN, namedRows, timeTicks, type Axes, type Picked } from './geometry.ts';

/** In the order of drawing. Each has a pattern or a weight of its own, as well as a colour. */
export const PENS = {
  timetable: { name: 'Timetable', colour: 'track', width: 0.6, dash: [] },
  forecast: { name: 'Forecast', colour: 'accent', width: 1.3, dash: [5, 3] },
  alternative: { name: 'Alternative', colour: 'other', width: 1.6, dash: [2, 3] },
  proposal: { name: 'Proposed', colour: 'plan', width: 2, dash: [12, 3, 2, 3] },
  actual: { name: 'Actual', colour: 'ink', width: 1.7, dash: [] },
} as const satisfies Record<Layer, { name: string; colour: Colour; width: number; dash: number[] }>;

export const COLOURS = ['card', 'ink', 'faint', 'rule', 'track', 'accent', 'plan', 'other', 'bad'] as const;
export type Colour = (typeof COLOURS)[number];
const NAME_ROOM = 12.5;
const HATCH = 7;

export interface Block {
  readonly rows: readonly [number, number];
  readonly start: number;
  readonly end: number;
  readonly isDoubtful?: boolean;
}

export interface Scene {
  readonly graph: Graph;
  readonly layers: readonly Layer[];
  readonly blocks: readonly Block[];
  /** Where room is short, those with the higher rank are named. */
  readonly rows: readonly { readonly name: string; readonly rank: number }[];
  readonly now: number;
  readonly picked: Picked | null;
  readonly timeOf: (time: number) => string;
  readonly colours: Readonly<Record<Colour, string>>;
}

export function paint(pen: CanvasRenderingContext2D, scene: Scene, axes: Axes): void {
  const { graph, colours, picked } = scene;
  pen.fillStyle = colours.card;
  pen.fillRect(0, 0, axes.width, axes.height);
  paintGrid(pen, scene, axes);
  for (const block of scene.blocks) paintBlock(pen, block, colours.bad, axes);
  for (const layer of scene.layers) {
    const { colour, width, dash } = PENS[layer];
    trace(pen, graph.layers[layer], graph.from, axes, () => stroke(pen, colours[colour], width, dash));
  }
  const path = picked && graph.layers[picked.layer][picked.index];
  if (path) trace(pen, [path], graph.from, axes, () => stroke(pen, colours[PENS[picked.layer].colour], 4));
  paintFrame(pen, scene, axes);
}

function stroke(pen: CanvasRenderingContext2D, colour: string, width: number, dash: readonly number[] = []): void {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: 'bevel' });
  pen.setLineDash(dash);
  pen.stroke();
  pen.beginPath();
}

/** One path at a time, which a software renderer fills far sooner than many that cross. Only what is in view is traced. */
function trace(
  pen: CanvasRenderingContext2D,
  paths: readonly GraphPath[],
  from: number,
  { time, row, width }: Axes,
  draw: () => void,
): void {
  const [earliest, latest] = [time.invert(MARGIN.left) - from, time.invert(width) - from];
  for (const { points } of paths) {
    if (points[0]! > latest || points.at(-2)! < earliest) continue;
    for (let at = 0; at < points.length && (points[at - 2] ?? earliest) <= latest; at += 2) {
      if ((points[at + 2] ?? earliest) >= earliest) pen.lineTo(time(from + points[at]!), row(points[at + 1]!));
    }
    draw();
  }
}

function paintGrid(pen: CanvasRenderingContext2D, { rows, colours }: Scene, axes: Axes): void {
  pen.fillStyle = colours.rule;
  for (const row of rows.keys()) pen.fillRect(MARGIN.left, axes.row(row), axes.width, 0.6);
  for (const tick of timeTicks(axes)) pen.fillRect(axes.time(tick), MARGIN.top, 0.6, axes.height);
}

function paintBlock(
  pen: CanvasRenderingContext2D,
  { rows, start, end, isDoubtful }: Block,
  colour: string,
  { time, row, width }: Axes,
): void {
  const [left, right] = [Math.max(0, time(start)), Math.min(width, time(end))];
  const top = row(Math.min(...rows)) - 2;
  const height = row(Math.max(...rows)) + 2 - top;
  if (right <= left) return;
  pen.save();
  pen.rect(left, top, right - left, height);
  pen.clip();
  stroke(pen, colour, 3, isDoubtful ? [4, 4] : []);
  for (let x = left - height; x < right; x += HATCH) {
    pen.moveTo(x, top + height);
    pen.lineTo(x + height, top);
  }
  stroke(pen, colour, isDoubtful ? 0.5 : 1);
  pen.restore();
}

function paintFrame(pen: CanvasRenderingContext2D, { rows, now, timeOf, colours }: Scene, axes: Axes): void {
  const { width, height } = axes;
  pen.fillStyle = colours.card;
  pen.fillRect(0, 0, MARGIN.left, height);
  pen.fillRect(0, 0, width, MARGIN.top);
  Object.assign(pen, {
    font: '11px system-ui, sans-serif',
    textAlign: 'right',
    textBaseline: 'middle',
    fillStyle: colours.faint,
  });
  const byRank = [...rows.keys()].sort((a, b) => rows[b]!.rank - rows[a]!.rank);
  for (const row of namedRows(axes, byRank, NAME_ROOM))
    pen.fillText(rows[row]!.name, MARGIN.left - 5, axes.row(row), MARGIN.left - 7);
  pen.textAlign = 'center';
  const present = axes.time(now);
  for (const tick of timeTicks(axes)) {
    const x = axes.time(tick);
    if (Math.abs(x - present) > 38 && x < width - 18) pen.fillText(timeOf(tick), x, MARGIN.top / 2);
  }
  if (present < MARGIN.left || present > width) return;
  pen.fillStyle = colours.ink;
  pen.fillRect(present - 0.75, MARGIN.top - 3, 1.5, height);
  pen.fillRect(present - 20, 3, 40, MARGIN.top - 6);
  pen.fillStyle = colours.card;
  pen.fillText(timeOf(now), present, MARGIN.top / 2 + 0.5);
}
