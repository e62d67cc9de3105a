import { scaleLinear } from 'd3-scale';
import type { ReactNode } from 'react';
import { useSize } from '../use-size.ts';
import { titleOf } from './headline.ts';
import { useRoom } from './room.ts';

const MARGIN = 16;

/** Where the lines, the trains and the trouble are on the ground. Names are in the strips beside it. */
export function NetworkMap(): ReactNode {
  const { map, places, picture } = useRoom();
  const [box, { width, height }] = useSize<HTMLElement>();
  const known = map.places.flatMap(({ position }) => position ?? []);
  const [[south, north], [west, east]] = [extent(known.map(({ lat }) => lat)), extent(known.map(({ lon }) => lon))];
  const squeeze = Math.cos(((south + north) * Math.PI) / 360);
  const perDegree = Math.min(
    (width - 2 * MARGIN) / (squeeze * (east - west) || 1e-9),
    (height - 2 * MARGIN) / (north - south || 1e-9),
  );
  const x = scaleLinear([(west + east) / 2, (west + east) / 2 + 1], [width / 2, width / 2 + perDegree * squeeze]);
  const y = scaleLinear([(south + north) / 2, (south + north) / 2 + 1], [height / 2, height / 2 - perDegree]);
  const pointsOf = (ids: readonly string[]): [number, number][] =>
    ids.flatMap((id) => places.get(id)?.position ?? []).map(({ lat, lon }) => [x(lon), y(lat)]);
  const between = (ids: readonly string[], share: number): string | undefined => {
    const [from, to = from] = pointsOf(ids);
    return from && `translate(${from[0] + share * (to![0] - from[0])} ${from[1] + share * (to![1] - from[1])})`;
  };
  return (
    <section ref={box} className="card network" aria-label="Map">
      {width > 0 && (
        <svg
          role="img"
          aria-label={`The network, with ${picture.trains.length} trains`}
          viewBox={`0 0 ${width} ${height}`}
        >
          {map.corridors.map(({ id, name, colour, places: rows }) => (
            <polyline
              key={id}
              className="route"
              stroke={colour ? `#${colour}` : 'var(--track)'}
              points={pointsOf(rows).join(' ')}
            >
              <title>{name}</title>
            </polyline>
          ))}
          {map.places.map(
            ({ id, name, isStation, position }) =>
              isStation &&
              position && (
                <circle key={id} className="station" r={2} transform={between([id], 0)}>
                  <title>{name}</title>
                </circle>
              ),
          )}
          {picture.trains.map(
            ({ name, from, to, fraction, state }) =>
              between([from, to], fraction) && (
                <path
                  key={name}
                  className={`mark ${state}`}
                  transform={between([from, to], fraction)}
                  d={state === 'inService' ? 'M0 -4.5L4.5 0L0 4.5L-4.5 0Z' : 'M-5 -5H5V5H-5Z'}
                />
              ),
          )}
          {picture.incidents.map(
            (incident) =>
              incident.state !== 'clearing' &&
              between(incident.stations, 0.5) && (
                <g key={incident.id} className="closure" transform={between(incident.stations, 0.5)}>
                  <title>{titleOf(incident)}</title>
                  <rect x={-9} y={-9} width={18} height={18} rx={9} />
                  <text y={4}>{incident.state === 'suspected' ? '?' : '✕'}</text>
                </g>
              ),
          )}
        </svg>
      )}
    </section>
  );
}

function extent(values: readonly number[]): [number, number] {
  return [Math.min(...values), Math.max(...values)];
}
