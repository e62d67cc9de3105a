import { scaleLinear, type ScaleLinear } from 'd3-scale';
import type { Layer } from '../../../railway/room/running.ts';
import type { Graph } from '../../room/frame.ts';

export const MARGIN = { left: 132, top: 22, right: 8, bottom: 10 };
const NEAR = 7;
const TICK_STEPS = [60, 120, 300, 600, 900, 1800, 3600, 7200];
const TICK_ROOM = 56;

/** Of d3-zoom, in the units of the drawing. */
export interface View {
  readonly k: number;
  readonly x: number;
  readonly y: number;
}

export interface Axes {
  readonly time: ScaleLinear<number, number>;
  readonly row: ScaleLinear<number, number>;
  readonly width: number;
  readonly height: number;
}

/** Rows are as far apart as their run times. Zooming out shows more time, but the line never shrinks or leaves the frame. */
export function axesOf(
  runTimes: readonly number[],
  period: readonly [number, number],
  { k, x, y }: View,
  width: number,
  height: number,
): Axes {
  const [top, bottom] = [MARGIN.top + 8, height - MARGIN.bottom];
  const along = runTimes.reduce((sums, time) => [...sums, sums.at(-1)! + Math.max(1, time)], [0]);
  const stretch = Math.max(1, k);
  const first = Math.min(top, Math.max(bottom - stretch * (bottom - top), y + stretch * top));
  return {
    time: scaleLinear(period, [x + k * MARGIN.left, x + k * (width - MARGIN.right)]),
    row: scaleLinear(
      [...along.keys()],
      along.map((sum) => first + (sum / along.at(-1)!) * stretch * (bottom - top)),
    ),
    width,
    height,
  };
}

export function timeTicks({ time, width }: Axes): number[] {
  const step = TICK_STEPS.find((each) => time(each) - time(0) >= TICK_ROOM) ?? TICK_STEPS.at(-1)!;
  const [from, until] = [time.invert(MARGIN.left), time.invert(width - MARGIN.right)];
  const first = Math.ceil(from / step) * step;
  return Array.from(
    { length: Math.max(0, Math.floor((until - first) / step) + 1) },
    (_, index) => first + index * step,
  );
}

/** The rows whose names fit, with the earlier of `wanted` taking precedence. */
export function namedRows({ row, height }: Axes, wanted: readonly number[], room: number): number[] {
  const named: number[] = [];
  for (const each of wanted) {
    const y = row(each);
    const isInView = y >= MARGIN.top + room / 2 - 1 && y <= height - room / 2;
    if (isInView && named.every((other) => Math.abs(row(other) - y) >= room)) named.push(each);
  }
  return named;
}

export interface Picked {
  readonly layer: Layer;
  readonly index: number;
}

/** The path nearest to a point, if any is near. Of two as near, the one that is drawn later. */
export function pick(graph: Graph, layers: readonly Layer[], { time, row }: Axes, x: number, y: number): Picked | null {
  let [best, picked] = [NEAR, null as Picked | null];
  const [earliest, latest] = [time.invert(x - NEAR) - graph.from, time.invert(x + NEAR) - graph.from];
  for (const layer of layers) {
    for (const [index, { points }] of graph.layers[layer].entries()) {
      for (let at = 2; at < points.length; at += 2) {
        if (points[at]! < earliest || points[at - 2]! > latest) continue;
        const [left, top] = [time(graph.from + points[at - 2]!), row(points[at - 1]!)];
        const [across, down] = [time(graph.from + points[at]!) - left, row(points[at + 1]!) - top];
        const share = Math.max(
          0,
          Math.min(1, ((x - left) * across + (y - top) * down) / (across ** 2 + down ** 2 || 1)),
        );
        const distance = Math.hypot(left + share * across - x, top + share * down - y);
        if (distance <= best + 1) [best, picked] = [Math.min(best, distance), { layer, index }];
      }
    }
  }
  return picked;
}
