import type { Score } from '../connectors/simulator/score.ts';
import type { TrialReport } from './closed-loop.ts';
import { demandLabel, figure, table } from './format.ts';

const ROWS: readonly (readonly [string, (score: Score) => string])[] = [
  ['Minutes late, over all stops', (score) => figure(score.delayMinutes)],
  ['Worst delay, in minutes', (score) => figure(score.worstDelaySeconds / 60)],
  [
    'Arrivals under 3 minutes late',
    ({ punctuality }) => (punctuality === null ? '-' : `${figure(100 * punctuality)}%`),
  ],
  ['Excess wait, in minutes', ({ excessWaitMinutes }) => excessWaitMinutes?.toFixed(2) ?? '-'],
  ['Station-to-station runs cancelled', (score) => figure(score.cancelledRuns)],
  [
    'Timetable regained',
    (score) => (score.timetableRegained ? (score.regainedAt?.slice(11, 19) ?? 'never lost') : 'not yet'),
  ],
];

function passengerRows({ demand }: Score): typeof ROWS {
  const label = demandLabel(demand);
  return [
    [`Passenger delay, in minutes${label}`, (score) => figure(score.passengerDelayMinutes)],
    [`The same in generalised time${label}`, (score) => figure(score.generalisedDelayMinutes)],
    [`Boardings denied${label}`, (score) => figure(score.deniedBoardings)],
    [`Passengers who gave up${label}`, (score) => figure(score.gaveUp)],
  ];
}

/** What really happened in one or more trials, side by side. */
export function trialTable(reports: readonly TrialReport[]): string[] {
  const rows = [
    ['Policy', ...reports.map(({ policy }) => policy)],
    ['Incidents confirmed', ...reports.map(({ incidents }) => figure(incidents.length))],
    ['Plans', ...reports.map(({ plans }) => figure(plans))],
    ['Instructions changed', ...reports.map(({ changedInstructions }) => figure(changedInstructions))],
    ...[...passengerRows(reports[0]!.kpis), ...ROWS].map(([label, cell]) => [
      label,
      ...reports.map(({ kpis }) => cell(kpis)),
    ]),
  ];
  return table(rows);
}
