import { evaluate } from '../../railway/check/evaluate.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import { Names } from '../../railway/plan/names.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import { describeIncident } from '../../railway/plan/incident-document.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { localDate } from '../../railway/time.ts';
import { corridorOf } from './corridor.ts';
import { axes, frameOf } from './frame.ts';
import { blockageLayer, failureLayer, restrictionLayer } from './incident-layers.ts';
import { cancelledLayer, STYLES, timetableLayer, windowEndLayer } from './layers.ts';
import { planLayer } from './plan-layer.ts';
import { element, text, tooltip } from './svg.ts';

const MARGIN = 16;
const LINE_HEIGHT = 18;
const KEY_WIDTH = 140;
const KEYS_IN_A_ROW = 7;
/** Lets lines and marks on the first and last rows show whole. */
const OVERHANG = 6;

/** A plan as a standalone SVG: stations against time, the timetable faint, the plan bold and incidents shaded. */
export function trainGraph(problem: Problem, plan: Plan): string {
  const { network, situation, timeZone } = problem;
  const corridor = corridorOf(problem);
  const ends = [corridor.places[0], corridor.places.at(-1)].map((place) => network.places[place ?? -1]?.name);
  const way =
    ends[0] === undefined ? 'No trains run' : ends[0] === ends[1] ? `Ring from ${ends[0]}` : ends.join(' to ');
  const title = `${way}, ${localDate(situation.now, timeZone)} (${timeZone})`;
  const captions = situation.incidents.map((incident) => describeIncident(problem, incident));

  const until = Math.max(situation.until, evaluate(problem, plan).kpis.recoveredAt ?? 0);
  const frame = frameOf(problem, corridor, until, 68 + captions.length * LINE_HEIGHT);
  const scene = { problem, journeys: journeysOf(problem, plan), corridor, frame, names: new Names(problem) };
  const [width, height] = [Math.ceil(frame.right + 2 * MARGIN), Math.ceil(frame.bottom + 68 + LINE_HEIGHT)];
  const plot = {
    x: frame.left,
    y: frame.top - OVERHANG,
    width: frame.right - frame.left,
    height: frame.bottom - frame.top + 2 * OVERHANG,
  };

  const parts = [
    tooltip(title),
    element('rect', { width, height, fill: '#fff' }),
    text(title, { x: MARGIN, y: 26, 'font-size': 15, 'font-weight': 'bold' }),
    ...captions.map((caption, line) => text(caption, { x: MARGIN, y: 46 + line * LINE_HEIGHT, 'font-size': 12 })),
    axes(frame, timeZone),
    element('clipPath', { id: 'plot' }, [element('rect', plot)]),
    element(
      'g',
      { 'clip-path': 'url(#plot)', fill: 'none', 'stroke-linejoin': 'round' },
      [windowEndLayer, restrictionLayer, blockageLayer, failureLayer, timetableLayer, cancelledLayer, planLayer].map(
        (layer) => `\n${layer(scene)}`,
      ),
    ),
    legend(MARGIN, height - 18 - LINE_HEIGHT),
  ];
  const page = { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 0 ${width} ${height}`, role: 'img' };
  const type = { 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': 11, fill: '#222' };
  return `${element('svg', { ...page, ...type }, [`\n${parts.join('\n')}\n`])}\n`;
}

function legend(left: number, y: number): string {
  const line = (style: Record<string, string | number>): string => element('path', { d: 'M0 -4h24', ...style });
  const keys = [
    ['Timetable', line(STYLES.timetable)],
    ['Plan, on time', line(STYLES.onTime)],
    ['Plan, late', line(STYLES.late)],
    ['Empty', line(STYLES.empty)],
    ['Opposite track', line(STYLES.wrongLine)],
    ['Stabled', line(STYLES.stabled)],
    ['Cancelled', line(STYLES.cancelled)],
    ['Ends short', element('circle', { cx: 18, cy: -4, ...STYLES.endedShort })],
    ['Blocked', element('rect', { y: -10, width: 24, height: 12, ...STYLES.blockage })],
    ['Restricted', element('rect', { y: -10, width: 24, height: 12, ...STYLES.restriction })],
    ['Failed train', line(STYLES.failure)],
    ['Later trips not drawn', element('rect', { y: -10, width: 24, height: 12, ...STYLES.afterWindow })],
  ] as const;
  const place = (index: number): string =>
    `translate(${(index % KEYS_IN_A_ROW) * KEY_WIDTH} ${Math.floor(index / KEYS_IN_A_ROW) * LINE_HEIGHT})`;
  const entries = keys.map(([label, key], index) =>
    element('g', { transform: place(index) }, [key, text(label, { x: 30 })]),
  );
  const note = text('Bold: turning place', { x: 30, transform: place(keys.length) });
  return element('g', { class: 'legend', transform: `translate(${left} ${y})` }, [...entries, note]);
}
