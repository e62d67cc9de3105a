import type { ReactNode } from 'react';
import type { ShownTrain } from '../../../railway/room/picture.ts';
import { lateness, percent } from '../format.ts';
import { shortened, spread, type Placed } from './diagram-layout.ts';
import type { Scales } from './tracks.tsx';

export const TAG = { width: 60, height: 29 };
const LATE_SECONDS = 180;
const STATES = { inService: '', held: 'held', stalled: 'stuck', lost: 'lost' };

export function loadOf({ load, capacity }: ShownTrain): string {
  return load === null || !capacity ? '' : percent(load / capacity);
}

function toneOf({ state, delaySeconds }: ShownTrain): string {
  return state === 'stalled' || state === 'lost' ? state : delaySeconds >= LATE_SECONDS ? 'late' : '';
}

/** An arrow for a train that is free to run, and a square for one that waits. */
export function TrainMarks({ trains, scales: { x, y } }: { trains: readonly Placed[]; scales: Scales }): ReactNode {
  return trains.map(({ train, row, lane, isRightward }) => (
    <path
      key={train.name}
      className={`mark ${toneOf(train)}`}
      transform={`translate(${x(row)} ${y(lane)}) scale(${isRightward ? 1 : -1} 1)`}
      d={train.state === 'inService' ? 'M-6 -6L7 0L-6 6Z' : 'M-5 -5H5V5H-5Z'}
    />
  ));
}

interface TagsProps {
  readonly trains: readonly Placed[];
  readonly scales: Scales;
  readonly width: number;
  readonly tiers: number;
  /** Where the tags begin, and whether they go up or down from there. */
  readonly edge: number;
  readonly side: 1 | -1;
  readonly onTrain: (name: string) => void;
}

export function TrainTags({ trains, scales: { x, y }, width, tiers, edge, side, onTrain }: TagsProps): ReactNode {
  const inOrder = trains.toSorted((a, b) => a.row - b.row || a.train.name.localeCompare(b.train.name));
  const tags = Array.from({ length: tiers }).flatMap((_, tier) => {
    const own = inOrder.filter((_, index) => index % tiers === tier);
    const centres = spread(
      own.map(({ row }) => x(row)),
      TAG.width,
      0,
      width,
    );
    return own.map((placed, index) => ({
      ...placed,
      left: centres[index]!,
      middle: edge + side * (tier + 0.5) * TAG.height,
    }));
  });
  return (
    <g>
      <path
        className="leader"
        d={tags
          .map(({ row, lane, left, middle }) => `M${x(row)} ${y(lane)}L${left} ${middle - (side * TAG.height) / 2}`)
          .join('')}
      />
      {tags.map(({ train, left, middle }) => (
        <g
          key={train.name}
          className={`tag ${toneOf(train)}`}
          transform={`translate(${left} ${middle})`}
          onClick={() => onTrain(train.name)}
        >
          <title>
            {[
              train.name,
              train.trip,
              `${lateness(train.delaySeconds)} min`,
              STATES[train.state],
              loadOf(train) && `${loadOf(train)} full`,
            ]
              .filter(Boolean)
              .join(', ')}
          </title>
          <rect x={1 - TAG.width / 2} y={1 - TAG.height / 2} width={TAG.width - 2} height={TAG.height - 2} rx={3} />
          <text className="train" y={-2}>
            {shortened(train.name, 8, 'end')}
          </text>
          <text y={10}>
            {lateness(train.delaySeconds)}{' '}
            {train.state === 'stalled' || train.state === 'lost'
              ? STATES[train.state]
              : train.empty
                ? 'empty'
                : loadOf(train)}
          </text>
        </g>
      ))}
    </g>
  );
}
