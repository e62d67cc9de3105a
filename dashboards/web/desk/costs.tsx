import { axisY, barX, barY, ruleX, ruleY, text, type PlotOptions } from '@observablehq/plot';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Costs } from '../../desk/answers.ts';
import { sentence, whole } from '../format.ts';
import { shortened } from '../room/diagram-layout.ts';
import { Chart, HOURS, thinned } from './chart.tsx';
import { Answered, Card, ScopeFields, Table } from './parts.tsx';
import { useAddress, useHistory, useParameters } from './shelf.ts';
import { figure } from './words.ts';

const MOST_BARS = 12;
const HEIGHT = 270;
const BAR = { fill: 'var(--accent)' };

export function CostsPage(): ReactNode {
  const [[scope], address] = [useParameters('from', 'to', 'line'), useAddress()];
  const read = useHistory<Costs>('costs', scope);
  return (
    <>
      <div className="card row fields">
        <ScopeFields />
        <p className="grow faint small">
          Delay is an estimate, in minutes of lateness summed over arrivals. Each minute belongs to one incident or to
          none, so each table sums to the period’s delay. The charts show the incidents’ part.
        </p>
      </div>
      <Answered read={read}>
        {(costs) => (
          <div className="abreast">
            {(['place', 'cause', 'hour'] as const).map((by) => {
              const rows = costs.filter((row) => row.by === by);
              const bars = rows.filter(({ name }) => name !== null);
              const nameOf = ({ name }: Costs[number]): ReactNode => {
                if (name === null) return <em>No incident</em>;
                return by === 'hour' ? (
                  `${name}:00`
                ) : name ? (
                  <Link href={address('/', { ...scope, [by]: name })}>{name}</Link>
                ) : (
                  'Not known'
                );
              };
              return (
                <Card key={by} title={`Cost by ${by}`} csv={['costs', { ...scope, by }]}>
                  {bars.length > 0 && (
                    <Chart
                      name={`Minutes of delay by ${by}`}
                      options={(width) =>
                        by === 'hour' ? byHour(bars, width) : ranked(bars.slice(0, MOST_BARS), width)
                      }
                    />
                  )}
                  <Table
                    name={`Cost by ${by}`}
                    rows={rows}
                    none="No call fell due in this period."
                    columns={[
                      [sentence(by), nameOf],
                      ['Incidents', ({ name, incidents }) => figure(name === null ? null : incidents), 'number'],
                      ['Delay, min', ({ delayMinutes }) => figure(delayMinutes), 'number'],
                      ['Calls lost', ({ cancelledCalls }) => figure(cancelledCalls), 'number'],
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

function ranked(bars: Costs, width: number): PlotOptions {
  const letters = Math.min(Math.floor(width / 14), Math.max(...bars.map(({ name }) => name!.length)));
  const place = { x: 'delayMinutes', y: 'name' };
  return {
    ...{ height: HEIGHT, marginLeft: 7 * letters + 8, marginRight: 48, marginTop: 4, marginBottom: 38 },
    x: { label: 'Delay, minutes', ticks: 3, grid: true, domain: [0, Math.max(1, bars[0]!.delayMinutes)] },
    y: { domain: bars.map(({ name }) => name), padding: 0.25 },
    marks: [
      axisY({ label: null, tickSize: 0, tickFormat: (name: string) => shortened(name, letters) }),
      barX(bars, { ...place, ...BAR, title: 'name' }),
      text(bars, {
        ...place,
        text: ({ delayMinutes }: Costs[number]) => whole(delayMinutes),
        textAnchor: 'start',
        dx: 4,
      }),
      ruleX([0]),
    ],
  };
}

function byHour(bars: Costs, width: number): PlotOptions {
  return {
    ...{ height: HEIGHT, marginLeft: 48, marginTop: 26, marginBottom: 38 },
    x: { type: 'band', label: 'Hour', domain: HOURS, ticks: thinned(HOURS, width - 60, 24) },
    y: {
      label: 'Delay, minutes',
      grid: true,
      ticks: 5,
      domain: [0, Math.max(1, ...bars.map((bar) => bar.delayMinutes))],
    },
    marks: [barY(bars, { x: 'name', y: 'delayMinutes', ...BAR }), ruleY([0])],
  };
}
