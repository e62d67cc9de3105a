import { useMemo, type ReactNode } from 'react';
import { whole } from '../format.ts';
import { useSize } from '../use-size.ts';
import { lanesOf, placeTrains, shortened, type Placed } from './diagram-layout.ts';
import { useRoom } from './room.ts';
import { Closures, Tracks, type Scales } from './tracks.tsx';
import { TAG, TrainMarks, TrainTags } from './trains.tsx';

const MARGIN = { left: 30, right: 76 };
const LEAST_STEP = 21;
const NAMES = 88;
const QUEUES = 13;
const LANE = 9;
/** A queue's figure needs this much room, or only its bar is drawn. */
const QUEUE_WIDTH = 27;

interface Props {
  readonly onSection: (between: [string, string]) => void;
  readonly onTrain: (name: string) => void;
}

/** Clicks are short cuts. The toolbar opens the same forms from the keyboard. */
export function LineDiagram({ onSection, onTrain }: Props): ReactNode {
  const { corridor, picture, places, nameOf } = useRoom();
  const [box, size] = useSize<HTMLDivElement>();
  const lanes = useMemo(() => lanesOf(corridor), [corridor]);
  const rows = corridor.places;
  const step = Math.max(LEAST_STEP, (size.width - MARGIN.left - MARGIN.right) / (rows.length - 1));
  const width = MARGIN.left + MARGIN.right + step * (rows.length - 1);
  const trains = placeTrains(corridor, lanes, picture.trains);
  const isBelow = ({ lane, isRightward }: Placed): boolean => (lane === 0 ? isRightward : lane > 0);
  const [above, below] = [trains.filter((each) => !isBelow(each)), trains.filter(isBelow)];
  const tiers = Math.max(1, Math.ceil(Math.max(above.length, below.length) / Math.floor(width / TAG.width)));
  const reach = LANE * (2 * Math.max(1, ...[...lanes.values()].map(({ lane }) => Math.abs(lane))) - 1) + 14;
  const middle = NAMES + QUEUES + tiers * TAG.height + reach;
  const height = middle + reach + tiers * TAG.height + QUEUES;
  const scales: Scales = {
    x: (row) => MARGIN.left + row * step,
    y: (lane) => middle + LANE * (2 * lane - Math.sign(lane)),
  };
  const tags = { scales, width, tiers, onTrain };
  return (
    <div ref={box} className="diagram" tabIndex={0} role="group" aria-label="Line diagram">
      <svg
        role="img"
        aria-label={`${corridor.name}, with ${trains.length} trains`}
        viewBox={`0 0 ${width} ${height}`}
        width={width * size.scale}
        height={height * size.scale}
      >
        {rows.map((id, row) => (
          <g key={row} transform={`translate(${scales.x(row)} ${NAMES})`}>
            <line className="guide" y1={QUEUES} y2={height - NAMES - QUEUES} />
            <text className={places.get(id)!.isStation ? 'name' : 'name minor'} transform="translate(1 -3) rotate(-47)">
              <title>{nameOf(id)}</title>
              {shortened(nameOf(id), 16)}
            </text>
            <Queue row={row} towards={-1} y={0} hasFigure={step >= QUEUE_WIDTH} />
            <Queue row={row} towards={1} y={height - NAMES - QUEUES} hasFigure={step >= QUEUE_WIDTH} />
          </g>
        ))}
        <Tracks lanes={lanes} scales={scales} />
        <Closures lanes={lanes} scales={scales} />
        {rows.slice(1).map((to, row) => (
          <rect
            key={row}
            className="section"
            data-row={row}
            x={scales.x(row)}
            y={middle - reach}
            width={step}
            height={2 * reach}
            onClick={() => onSection([rows[row]!, to])}
          >
            <title>{`${nameOf(rows[row]!)} – ${nameOf(to)}`}</title>
          </rect>
        ))}
        <TrainTags {...tags} trains={above} edge={middle - reach} side={-1} />
        <TrainTags {...tags} trains={below} edge={middle + reach} side={1} />
        <TrainMarks trains={trains} scales={scales} />
      </svg>
    </div>
  );
}

function Queue({
  row,
  towards,
  y,
  hasFigure,
}: {
  row: number;
  towards: 1 | -1;
  y: number;
  hasFigure: boolean;
}): ReactNode {
  const { corridor, picture, nameOf } = useRoom();
  const { places } = corridor;
  const onward = towards > 0 ? places.slice(row + 1, row + 4) : places.slice(Math.max(0, row - 3), row);
  const queues = picture.queues.filter((queue) => queue.place === places[row] && onward.includes(queue.towards));
  const waiting = queues.reduce((sum, queue) => sum + queue.waiting, 0);
  if (waiting < 1) return null;
  const share = waiting / queues[0]!.room;
  const figure = waiting < 1000 ? String(waiting) : `${(waiting / 1000).toFixed(waiting < 9950 ? 1 : 0)}k`;
  return (
    <g className={share > 1 ? 'queue over' : 'queue'} transform={`translate(0 ${y})`}>
      <title>{`${whole(waiting)} waiting at ${nameOf(places[row]!)} towards ${nameOf(queues[0]!.towards)}`}</title>
      {!hasFigure && <rect x={-9} y={4} width={18 * Math.min(1, share)} height={6} />}
      {hasFigure && <text y={10}>{share > 1 ? `${figure}!` : figure}</text>}
    </g>
  );
}
