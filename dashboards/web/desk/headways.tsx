import { dot, lineY, rect, ruleY, type PlotOptions, type SymbolName } from '@observablehq/plot';
import type { ReactNode } from 'react';
import type { Headways, Stop } from '../../desk/answers.ts';
import { BAND_NAMES } from '../../desk/bands.ts';
import { clock, counted, countdown } from '../format.ts';
import { axesOf, timeTicks } from '../graph/geometry.ts';
import { Chart } from './chart.tsx';
import { Answered, Card, Choice, Table } from './parts.tsx';
import { useChoices, useHistory, useParameters, useShelf } from './shelf.ts';

type Train = Headways['trains'][number];

const SHAPES: SymbolName[] = ['cross', 'diamond', 'circle', 'square', 'triangle', 'star'];
const TONES = ['other', 'accent', 'good', 'warn', 'plan', 'bad'].map((name) => `var(--${name})`);

export function HeadwaysPage(): ReactNode {
  const [wanted] = useParameters('day', 'line', 'station', 'after');
  const [read, { timeZone }] = [useHistory<Headways>('headways', wanted), useShelf().holding];
  return (
    <Answered read={read}>
      {(headways) => {
        const { day, stop, trains, percentiles } = headways;
        const shown = { day, line: stop?.line, station: stop?.station, after: stop?.from };
        return (
          <>
            <StopFields headways={headways} />
            <Card
              title={stop ? `Headways at ${stop.stationName}, coming from ${stop.fromName}` : 'Headways'}
              csv={['headways', shown]}
            >
              {percentiles && (
                <>
                  <p>
                    {counted(trains.length, 'train')}. Median <strong>{countdown(percentiles.median)}</strong> (dashed
                    line); 10th and 90th percentiles <strong>{countdown(percentiles.p10)}</strong> and{' '}
                    <strong>{countdown(percentiles.p90)}</strong> (shaded). The solid line is the timetabled headway,
                    and each shape a multiple of it, with TransitMatters’ breaks.
                  </p>
                  <Chart
                    name="Each train’s headway, through the day"
                    options={(width) => chartOf(trains, percentiles, timeZone, width)}
                  />
                </>
              )}
              <Table
                name="Headways"
                rows={trains}
                none="No two trains in a row were observed here on that day."
                columns={[
                  ['Arrived', ({ time }) => clock(time, timeZone, 'medium')],
                  ['Trip', ({ trip, startTime }) => `${trip}, of ${startTime.slice(0, 5)}`],
                  ['Band', ({ band }) => band],
                  ['Headway, min:s', ({ seconds }) => countdown(seconds), 'number'],
                  ['Timetabled', ({ timetabledSeconds }) => countdown(timetabledSeconds), 'number'],
                ]}
              />
            </Card>
          </>
        );
      }}
    </Answered>
  );
}

function StopFields({ headways: { day, days, stops, stop } }: { readonly headways: Headways }): ReactNode {
  const [[, set], { lineName }] = [useParameters('day', 'line', 'station', 'after'), useChoices()];
  const options = (some: Stop[], pair: (stop: Stop) => [string, string]): [string, string][] => [
    ...new Map(some.map(pair)),
  ];
  const ofLine = stops.filter(({ line }) => line === stop?.line);
  // The whole choice goes into the address, since the defaults move as history grows.
  const change = (changes: Parameters<typeof set>[0]): void =>
    set({ day, line: stop?.line, station: stop?.station, after: stop?.from, ...changes });
  return (
    <div className="card row fields">
      <Choice
        label="Service day"
        value={day}
        options={days.map((each) => [each, each])}
        onChange={(value) => change({ day: value })}
      />
      {stop && (
        <>
          <Choice
            label="Line"
            value={stop.line}
            options={options(stops, ({ line }) => [line, lineName(line)])}
            onChange={(line) => change({ line })}
          />
          <Choice
            label="Stop"
            value={stop.station}
            options={options(ofLine, ({ station, stationName }) => [station, stationName]).sort((a, b) =>
              a[1].localeCompare(b[1]),
            )}
            onChange={(station) => change({ station, after: '' })}
          />
          <Choice
            label="Coming from"
            value={stop.from}
            options={options(
              ofLine.filter(({ station }) => station === stop.station),
              ({ from, fromName }) => [from, fromName],
            )}
            onChange={(after) => change({ after })}
          />
        </>
      )}
    </div>
  );
}

function chartOf(
  trains: Train[],
  { p10, median, p90 }: NonNullable<Headways['percentiles']>,
  timeZone: string,
  width: number,
): PlotOptions {
  const [from, until] = [trains[0]!.time - 120, trains.at(-1)!.time + 120];
  return {
    ...{ height: 300, marginTop: 28, marginBottom: 26, marginRight: 24 },
    x: {
      label: null,
      domain: [from, until],
      ticks: timeTicks(axesOf([], [from, until], { k: 1, x: 0, y: 0 }, width, 0)),
      tickFormat: (time: number) => clock(time, timeZone),
    },
    y: { label: 'Headway, minutes', grid: true, zero: true, nice: true },
    color: { domain: BAND_NAMES, range: TONES },
    symbol: { domain: BAND_NAMES, range: SHAPES, legend: true },
    marks: [
      rect([0], { x1: from, x2: until, y1: p10 / 60, y2: p90 / 60, fill: 'currentColor', fillOpacity: 0.08 }),
      ruleY([0]),
      ruleY([median / 60], { strokeDasharray: '5 4', strokeOpacity: 0.7 }),
      lineY(trains, {
        x: 'time',
        y: (train: Train) => train.timetabledSeconds / 60,
        curve: 'step-before',
        strokeWidth: 1.2,
      }),
      dot(trains, {
        ...{
          x: 'time',
          y: (train: Train) => train.seconds / 60,
          fill: 'band',
          symbol: 'band',
          r: trains.length > 100 ? 4 : 6,
        },
        title: ({ time, seconds, band }: Train) => `${clock(time, timeZone, 'medium')}: ${countdown(seconds)}, ${band}`,
      }),
    ],
  };
}
