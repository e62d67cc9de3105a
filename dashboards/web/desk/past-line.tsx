import { useMemo, type ReactNode } from 'react';
import type { Replay } from '../../desk/answers.ts';
import { counted } from '../format.ts';
import { lanesOf, shortened, type Placed } from '../room/diagram-layout.ts';
import { TAG, TrainMarks, TrainTags } from '../room/trains.tsx';
import { useSize } from '../use-size.ts';
import { trainsAt } from './trains-at.ts';

const MARGIN = { left: 30, right: 76 };
const LEAST_STEP = 21;
const NAMES = 84;
const LANE = 9;
const REACH = LANE + 14;
const SAMPLES = 30;

const isBelow = ({ lane, isRightward }: Placed): boolean => (lane === 0 ? isRightward : lane > 0);

/** The trains along the line at one time of a replay. */
export function PastLine({ replay, time }: { readonly replay: Replay; readonly time: number }): ReactNode {
  const { corridor, rows, struck, start, end } = replay;
  const [box, size] = useSize<HTMLDivElement>();
  const lanes = useMemo(() => [...lanesOf(corridor).values()], [corridor]);
  // Room for the busiest time, so that the page stays still as it plays.
  const busiest = useMemo(() => {
    const { from, until } = replay.graph;
    const samples = Array.from({ length: SAMPLES }, (_, index) =>
      trainsAt(replay, lanes, from + ((until - from) * index) / SAMPLES),
    );
    return Math.max(...samples.map(fullerSide));
  }, [replay, lanes]);
  const trains = trainsAt(replay, lanes, time);
  const step = Math.max(LEAST_STEP, (size.width - MARGIN.left - MARGIN.right) / (rows.length - 1));
  const width = MARGIN.left + MARGIN.right + step * (rows.length - 1);
  const tiers = Math.max(1, Math.ceil(Math.max(busiest, fullerSide(trains)) / Math.floor(width / TAG.width)));
  const middle = NAMES + tiers * TAG.height + REACH;
  const height = middle + REACH + tiers * TAG.height;
  const [x, y] = [
    (row: number): number => MARGIN.left + row * step,
    (lane: number): number => middle + LANE * Math.sign(lane),
  ];
  const tags = { scales: { x, y }, width, tiers, onTrain: (): void => undefined };
  return (
    <div ref={box} className="diagram" tabIndex={0} role="group" aria-label="Line diagram">
      <svg
        role="img"
        aria-label={`${corridor.name}, with ${counted(trains.length, 'train')}`}
        viewBox={`0 0 ${width} ${height}`}
        width={width * size.scale}
        height={height * size.scale}
      >
        <path className="track" d={lanes.map(({ from, to, lane }) => `M${x(from)} ${y(lane)}H${x(to)}`).join('')} />
        {rows.map(({ name, isStation }, row) => (
          <g key={row} transform={`translate(${x(row)} 0)`}>
            <line className="guide" y1={NAMES} y2={middle - LANE} />
            <text className={isStation ? 'name' : 'name minor'} transform={`translate(1 ${NAMES - 3}) rotate(-47)`}>
              <title>{name}</title>
              {shortened(name, 17)}
            </text>
            {isStation && <rect className="station" x={-2.5} y={y(-1) - 5} width={5} height={2 * LANE + 10} rx={2.5} />}
          </g>
        ))}
        {start <= time &&
          time < end &&
          struck.map(([first, last]) => (
            <g key={first} className="closure doubtful">
              <title>The incident</title>
              <rect x={x(first) - 7} y={middle - 7} width={x(last) - x(first) + 14} height={14} rx={3} />
              <text x={x((first + last) / 2)} y={middle + 4}>
                !
              </text>
            </g>
          ))}
        <TrainTags {...tags} trains={trains.filter((each) => !isBelow(each))} edge={middle - REACH} side={-1} />
        <TrainTags {...tags} trains={trains.filter(isBelow)} edge={middle + REACH} side={1} />
        <TrainMarks trains={trains} scales={{ x, y }} />
      </svg>
    </div>
  );
}

function fullerSide(trains: readonly Placed[]): number {
  const below = trains.filter(isBelow).length;
  return Math.max(below, trains.length - below);
}
