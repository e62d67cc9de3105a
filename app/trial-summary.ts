import type { Score } from '../connectors/simulator/score.ts';
import type { TrialReport } from './closed-loop.ts';
import { figure, table } from './format.ts';

const ROWS: readonly (readonly [string, (score: Score) => string])[] = [
  ['Passenger delay, in minutes (synthetic demand)', (score) => figure(score.passengerDelayMinutes)],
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

/** What really happened in one or more trials, side by side. */
export function trialTable(reports: readonly TrialReport[]): string[] {
  const rows = [
    ['Policy', ...reports.map(({ policy }) => policy)],
    ['Incidents confirmed', ...reports.map(({ incidents }) => figure(incidents.length))],
    ['Plans', ...reports.map(({ plans }) => figure(plans))],
    ...ROWS.map(([label, cell]) => [label, ...reports.map(({ kpis }) => cell(kpis))]),
  ];
  return table(rows);
}
