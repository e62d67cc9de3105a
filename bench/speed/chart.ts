import { scaleLog } from 'd3-scale';
import type { Seconds } from '../../railway/time.ts';
import type { Curve } from './curve.ts';

const PANEL = { width: 230, height: 150, left: 40, right: 14, top: 24, bottom: 26 };
const COLUMNS = 4;
const LEGEND_HEIGHT = 28;
const EARLIEST: Seconds = 0.3;
const TIMES = [1, 10, 100];
const RATIOS = [1, 1.5, 2, 3, 5];
/** Each has its own dashes, so that none is told by colour alone. */
const STROKES = ['stroke="#0b62a4"', 'stroke="#b3461c" stroke-dasharray="6 3"', 'stroke="#444" stroke-dasharray="2 2"'];

export interface Panel {
  readonly title: string;
  readonly best: number;
  readonly curves: Readonly<Record<string, Curve>>;
}

/** Score against time, as a multiple of the best known, with a panel for each case. Both scales are logarithmic. */
export function qualityChart(panels: readonly Panel[], seconds: Seconds): string {
  const methods = [...new Set(panels.flatMap(({ curves }) => Object.keys(curves)))];
  const [width, height] = [COLUMNS * PANEL.width, LEGEND_HEIGHT + Math.ceil(panels.length / COLUMNS) * PANEL.height];
  const legend = methods.map(
    (method, at) =>
      `<path d="M${370 + 150 * at} 14h28" ${STROKES[at]} stroke-width="2"/><text x="${404 + 150 * at}" y="18">${method}</text>`,
  );
  const drawn = panels.map((panel, at) => {
    const corner = [(at % COLUMNS) * PANEL.width, LEGEND_HEIGHT + Math.floor(at / COLUMNS) * PANEL.height];
    return `<g transform="translate(${corner.join()})">${panelOf(panel, methods, seconds)}</g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="11">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${PANEL.left}" y="18">Score as a multiple of the best known, against time</text>`,
    ...legend,
    ...drawn,
    '</svg>\n',
  ].join('\n');
}

function panelOf({ title, best, curves }: Panel, methods: readonly string[], seconds: Seconds): string {
  const [left, right, top, bottom] = [PANEL.left, PANEL.width - PANEL.right, PANEL.top, PANEL.height - PANEL.bottom];
  const x = scaleLog([EARLIEST, seconds], [left, right]).clamp(true);
  const y = scaleLog([0.95, RATIOS.at(-1)!], [bottom, top]).clamp(true);
  const rule = (path: string): string => `<path d="${path}" stroke="#ddd"/>`;
  const grid = [
    ...RATIOS.map(
      (ratio) =>
        `${rule(`M${left} ${y(ratio).toFixed(1)}H${right}`)}<text x="${left - 4}" y="${(y(ratio) + 4).toFixed(1)}" text-anchor="end">${ratio === RATIOS.at(-1) ? '≥' : ''}${ratio}</text>`,
    ),
    ...TIMES.filter((time) => time <= seconds).map(
      (time) =>
        `${rule(`M${x(time).toFixed(1)} ${top}V${bottom}`)}<text x="${x(time).toFixed(1)}" y="${bottom + 13}" text-anchor="middle">${time} s</text>`,
    ),
  ];
  const lines = Object.entries(curves).map(([method, curve]) => {
    const steps = curve.map(([time, score], at) => {
      const [across, down] = [x(time).toFixed(1), y(best > 0 ? score / best : 1 + score).toFixed(1)];
      return at === 0 ? `M${across} ${down}` : `H${across}V${down}`;
    });
    const stroke = STROKES[methods.indexOf(method)]!;
    return steps.length > 0 ? `<path d="${steps.join('')}H${right}" fill="none" ${stroke} stroke-width="2"/>` : '';
  });
  return [`<text x="${left}" y="${top - 7}" font-weight="bold">${title}</text>`, ...grid, ...lines].join('');
}
