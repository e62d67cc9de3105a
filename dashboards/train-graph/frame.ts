import { scaleUtc } from 'd3-scale';
import type { Problem } from '../../railway/plan/situation.ts';
import { formatClock, type Instant } from '../../railway/time.ts';
import type { Corridor } from './corridor.ts';
import { element, path, text, type Point } from './svg.ts';

const LEAST_ROW_GAP = 15;
const PLOT_HEIGHT = 640;
const PIXELS_PER_MINUTE = 12;
const PLOT_WIDTH = { least: 1020, most: 6000 };
const TICK_SPACING = 110;
const LONGEST_LABEL = 36;
/** A generous width for a letter of the labels, since nothing here can measure text. */
const LETTER_WIDTH = 6.8;

/** Where times and places fall on the page. */
export interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  readonly rows: readonly { readonly y: number; readonly label: string; readonly turning: boolean }[];
  readonly ticks: readonly Instant[];
  readonly x: (time: Instant) => number;
}

export function frameOf({ network, situation }: Problem, corridor: Corridor, until: Instant, top: number): Frame {
  const lengths = corridor.sections.map((section) => network.sections[section]!.metres);
  const total = lengths.reduce((sum, metres) => sum + metres, 0);
  const heights = [top];
  for (const metres of lengths) {
    const share = total > 0 ? metres / total : 1 / lengths.length;
    heights.push(heights.at(-1)! + Math.max(LEAST_ROW_GAP, share * PLOT_HEIGHT));
  }
  const rows = corridor.places.map((index, row) => {
    const { name, turning } = network.places[index]!;
    return { y: heights[row]!, label: shortened(name), turning: turning !== null };
  });

  const left = 24 + LETTER_WIDTH * Math.max(0, ...rows.map(({ label }) => label.length));
  const wanted = ((until - situation.now) / 60) * PIXELS_PER_MINUTE;
  const width = Math.min(Math.max(wanted, PLOT_WIDTH.least), PLOT_WIDTH.most);
  const scale = scaleUtc([situation.now * 1000, Math.max(until, situation.now + 600) * 1000], [left, left + width]);
  const ticks = scale.ticks(width / TICK_SPACING).map((date) => date.getTime() / 1000);
  return { left, right: left + width, top, bottom: heights.at(-1)!, rows, ticks, x: (time) => scale(time * 1000) };
}

export function pointAt(frame: Frame, time: Instant, row: number): Point {
  return { x: frame.x(time), y: frame.rows[row]!.y };
}

/** The grid, with stations down the side (in bold where trains can turn) and the railway's clock above and below. */
export function axes({ left, right, top, bottom, rows, ticks, x }: Frame, timeZone: string): string {
  const across = rows.map(
    ({ y }) =>
      [
        { x: left, y },
        { x: right, y },
      ] as const,
  );
  const down = ticks.map(
    (time) =>
      [
        { x: x(time), y: top },
        { x: x(time), y: bottom },
      ] as const,
  );
  const stations = rows.map(({ y, label, turning }) =>
    text(label, { x: left - 8, y: y + 4, ...(turning ? { 'font-weight': 'bold' } : {}) }),
  );
  const times = ticks.flatMap((time) =>
    [top - 14, bottom + 22].map((y) => text(formatClock(time, timeZone).slice(0, 5), { x: x(time), y })),
  );
  return [
    path([...across, ...down], { stroke: '#eceef1', fill: 'none' }),
    element('g', { class: 'stations', 'text-anchor': 'end' }, stations),
    element('g', { class: 'times', 'text-anchor': 'middle' }, times),
  ].join('\n');
}

function shortened(name: string): string {
  const letters = [...name];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join('')}…` : name;
}
