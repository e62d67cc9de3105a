import type { ReactNode } from 'react';
import type { Lane } from './diagram-layout.ts';
import { titleOf } from './headline.ts';
import { useRoom } from './room.ts';

export interface Scales {
  readonly x: (row: number) => number;
  readonly y: (lane: number) => number;
}

interface Props {
  readonly lanes: ReadonlyMap<string, Lane>;
  readonly scales: Scales;
}

export function Tracks({ lanes, scales: { x, y } }: Props): ReactNode {
  const { corridor, places } = useRoom();
  const all = [...lanes.values()];
  return (
    <g>
      <path className="track" d={all.map(({ from, to, lane }) => `M${x(from)} ${y(lane)}H${x(to)}`).join('')} />
      {corridor.places.map((id, row) => {
        const { isStation, crossover, turning, assumed } = places.get(id)!;
        const here = all.filter(({ from, to }) => from === row || to === row).map(({ lane }) => y(lane));
        const [top, bottom] = [Math.min(...here), Math.max(...here)];
        return (
          <g key={row} transform={`translate(${x(row)} 0)`}>
            {isStation && (
              <rect className="station" x={-2.5} y={top - 5} width={5} height={bottom - top + 10} rx={2.5} />
            )}
            {(crossover || turning) && (
              <path
                className={assumed ? 'crossover assumed' : 'crossover'}
                d={
                  crossover && top < bottom
                    ? `M-8 ${top}L8 ${bottom}M8 ${top}L-8 ${bottom}`
                    : `M4 ${y(0) - 5}a5 5 0 0 1 0 10`
                }
              />
            )}
          </g>
        );
      })}
    </g>
  );
}

/** A closure has a cross, a suspicion a question mark, and any other incident an exclamation mark. */
export function Closures({ lanes, scales: { x, y } }: Props): ReactNode {
  const { corridor, picture } = useRoom();
  const open = picture.incidents.filter(({ state }) => state !== 'clearing');
  return open.flatMap((incident) => {
    const { id, state, isClosure, tracks, stations } = incident;
    const atStations = corridor.places.flatMap((place, row) =>
      stations.includes(place) ? { from: row - 0.3, to: row + 0.3, lane: 0 } : [],
    );
    const spans = tracks.length > 0 ? tracks.flatMap((track) => lanes.get(track) ?? []) : atStations;
    return spans.map(({ from, to, lane }, index) => (
      <g key={`${id} ${index}`} className={state === 'confirmed' && isClosure ? 'closure' : 'closure doubtful'}>
        <title>{titleOf(incident)}</title>
        <rect x={x(Math.min(from, to))} y={y(lane) - 7} width={Math.abs(x(to) - x(from))} height={14} rx={3} />
        <text x={x((from + to) / 2)} y={y(lane) + 4}>
          {state === 'suspected' ? '?' : isClosure ? '✕' : '!'}
        </text>
      </g>
    ));
  });
}
