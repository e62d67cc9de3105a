import type { ReactNode } from 'react';
import type { ShownIncident } from '../../../railway/room/picture.ts';
import type { Layer } from '../../../railway/room/running.ts';
import type { Graph, ShownCorridor } from '../../room/frame.ts';
import type { Block } from '../graph/paint.ts';
import { TrainGraph } from '../graph/train-graph.tsx';
import { shortened } from './diagram-layout.ts';
import { useRoom } from './room.ts';

type Site = Pick<ShownIncident, 'tracks' | 'stations'>;

interface Props {
  readonly graph: Graph;
  readonly layers: readonly Layer[];
  readonly now: number;
  readonly period: readonly [number, number];
  /** Besides the real ones. */
  readonly supposed?: Pick<Block, 'start' | 'end'> & Pick<Site, 'tracks'>;
}

/** The train graph of the chosen corridor, with its incidents. */
export function CorridorGraph({ supposed, ...props }: Props): ReactNode {
  const { corridor, picture, places, timeOf } = useRoom();
  const blocks = [
    ...picture.incidents.flatMap((incident) =>
      blocksOf(corridor, incident, {
        start: incident.start,
        end: incident.clearedAt ?? incident.expectedEnd,
        isDoubtful: incident.state === 'suspected',
      }),
    ),
    ...(supposed ? blocksOf(corridor, { ...supposed, stations: [] }, supposed) : []),
  ];
  const rows = corridor.places.map((id, row) => {
    const { name, isStation, turning } = places.get(id)!;
    const isEnd = row === 0 || row === corridor.places.length - 1;
    const isStruck = blocks.some((block) => block.rows.includes(row));
    return {
      name: shortened(name, 21),
      rank: 8 * Number(isEnd) + 4 * Number(isStruck) + 2 * Number(isStation) + Number(turning),
    };
  });
  return <TrainGraph {...props} blocks={blocks} rows={rows} runTimes={corridor.runTimes} timeOf={timeOf} />;
}

function blocksOf(corridor: ShownCorridor, { tracks, stations }: Site, when: Omit<Block, 'rows'>): Block[] {
  const spans =
    tracks.length > 0
      ? corridor.tracks
          .filter(({ id }) => tracks.includes(id))
          .map(({ from, to }) => [Math.min(from, to), Math.max(from, to)] as const)
      : corridor.places.flatMap((id, row) => (stations.includes(id) ? [[row, row] as const] : []));
  return [...new Map(spans.map((rows) => [rows.join(), { ...when, rows }])).values()];
}
