import { barY, ruleY, type PlotOptions } from '@observablehq/plot';
import type { ReactNode } from 'react';
import type { Punctuality } from '../../desk/answers.ts';
import { sentence } from '../format.ts';
import { Chart, HOURS, thinned } from './chart.tsx';
import { Answered, Card, Choice, ScopeFields, Table } from './parts.tsx';
import { useHistory, useParameters } from './shelf.ts';
import { figure } from './words.ts';

type Figures = Punctuality['hour'][number];

const STANDARDS = [
  ['punctuality', 'SBB: under 3 minutes'],
  ['on_time', 'Britain, On Time: under 1 minute'],
  ['ppm', 'Britain, PPM: under 5 minutes'],
] as const;

const numberIn = (row: Figures, name: string): number | null => (typeof row[name] === 'number' ? row[name] : null);
const shareIn = (row: Figures, name: string): string => {
  const share = numberIn(row, name);
  return share === null ? '–' : `${figure(100 * share, 1)}%`;
};

export function PunctualityPage(): ReactNode {
  const [[scope], [chosen, set]] = [useParameters('from', 'to', 'line'), useParameters('standard')];
  const read = useHistory<Punctuality>('punctuality', scope);
  const [kpi] = STANDARDS.find(([name]) => name === chosen.standard) ?? STANDARDS[0];
  const { title = '', standard = '' } = read.answer?.standards.find(({ name }) => name === kpi) ?? {};
  return (
    <>
      <div className="card row fields">
        <ScopeFields />
        <Choice label="Standard" value={kpi} options={STANDARDS} onChange={(value) => set({ standard: value })} />
        <p className="grow faint small">{standard && `${standard}.`}</p>
      </div>
      <Answered read={read}>
        {(answer) => (
          <div className="abreast">
            {(['hour', 'day'] as const).map((by) => {
              const nameOf = (row: Figures): string => String(row[by]).padStart(2, '0');
              return (
                <Card key={by} title={`${title} by ${by}`} csv={['punctuality', { ...scope, by }]}>
                  {answer[by].length > 0 && (
                    <Chart
                      name={`${title} by ${by}`}
                      options={(width) => chartOf(answer[by], by, nameOf, kpi, width)}
                    />
                  )}
                  <Table
                    name={`${title} by ${by}`}
                    rows={answer[by]}
                    none="No call fell due in this period."
                    columns={[
                      [sentence(by), (row) => (by === 'hour' ? `${nameOf(row)}:00` : nameOf(row))],
                      [title, (row) => shareIn(row, kpi), 'number'],
                      ['Arrivals', (row) => figure(numberIn(row, 'observed')), 'number'],
                      ['Calls lost', (row) => shareIn(row, 'cancellations'), 'number'],
                      ['Excess wait, min', (row) => figure(numberIn(row, 'excess_wait_minutes'), 1), 'number'],
                      ['Coverage', (row) => shareIn(row, 'coverage'), 'number'],
                    ]}
                  />
                </Card>
              );
            })}
          </div>
        )}
      </Answered>
    </>
  );
}

function chartOf(
  rows: Figures[],
  by: 'hour' | 'day',
  nameOf: (row: Figures) => string,
  kpi: string,
  width: number,
): PlotOptions {
  const domain = by === 'hour' ? HOURS : rows.map(nameOf);
  return {
    ...{ height: 250, marginTop: 26, marginBottom: 40, marginRight: 28 },
    x: { type: 'band', label: sentence(by), domain, ticks: thinned(domain, width - 70, by === 'hour' ? 22 : 80) },
    y: { label: 'Punctual, %', domain: [0, 100], percent: true, grid: true, ticks: 5 },
    marks: [
      barY(rows, {
        x: nameOf,
        y: kpi,
        fill: 'var(--accent)',
        title: (row: Figures) => `${nameOf(row)}: ${shareIn(row, kpi)}`,
      }),
      ruleY([0]),
    ],
  };
}
