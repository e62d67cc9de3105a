import { useMemo, type ReactNode } from 'react';
import { Link } from 'wouter';
import type { ShownCorridor } from '../../room/frame.ts';
import { addressOf } from '../api.ts';
import { counted, lateness } from '../format.ts';
import { useParameter } from '../session.ts';
import { useSize } from '../use-size.ts';
import { lanesOf, placeTrains } from './diagram-layout.ts';
import { titleOf } from './headline.ts';
import { Feeds, Kpis, StoppedTrains } from './lists.tsx';
import { NetworkMap } from './network-map.tsx';
import { RoomContext, useRoom } from './room.ts';
import { Closures, Tracks, type Scales } from './tracks.tsx';
import { TrainMarks } from './trains.tsx';

const MARGIN = 12;
const LANE = 7;

export function Overview(): ReactNode {
  const room = useRoom();
  return (
    <div className="room">
      <div className="stack drawings">
        <div className="card row toolbar">
          <h2>Every line</h2>
          <Kpis />
        </div>
        {room.map.corridors.map((corridor) => (
          <RoomContext key={corridor.id} value={{ ...room, corridor }}>
            <Strip corridor={corridor} />
          </RoomContext>
        ))}
      </div>
      <div className="stack side" tabIndex={0} role="group" aria-label="The network">
        {room.map.places.some(({ position }) => position) && <NetworkMap />}
        <StoppedTrains />
        <Feeds />
      </div>
    </div>
  );
}

function Strip({ corridor }: { readonly corridor: ShownCorridor }): ReactNode {
  const { picture } = useRoom();
  const [railway] = useParameter('railway');
  const [box, { width, scale }] = useSize<HTMLDivElement>();
  const lanes = useMemo(() => lanesOf(corridor), [corridor]);
  const trains = placeTrains(corridor, lanes, picture.trains);
  const own = trains.filter(({ train }) => corridor.lines.includes(train.line));
  const worst = Math.max(0, ...own.map(({ train }) => train.delaySeconds));
  const incidents = picture.incidents.filter(({ lines }) => lines.some((line) => corridor.lines.includes(line)));
  const middle = LANE * (2 * Math.max(1, ...[...lanes.values()].map(({ lane }) => Math.abs(lane))) - 1) + 9;
  const scales: Scales = {
    x: (row) => MARGIN + (row * (width - 2 * MARGIN)) / (corridor.places.length - 1),
    y: (lane) => middle + LANE * (2 * lane - Math.sign(lane)),
  };
  return (
    <div className="card strip" style={{ borderLeftColor: corridor.colour ? `#${corridor.colour}` : undefined }}>
      <div className="row small">
        <Link className="grow" href={addressOf('/', { railway, corridor: corridor.id })}>
          {corridor.name}
        </Link>
        {incidents.map((incident) => (
          <strong key={incident.id} className={incident.state === 'confirmed' ? 'bad' : 'warn'}>
            {titleOf(incident)} ({incident.state}).
          </strong>
        ))}
        <span className="faint">
          {counted(own.length, 'train')}, latest {lateness(worst)} min
        </span>
      </div>
      <div ref={box} className="diagram">
        {width > 0 && (
          <svg aria-hidden viewBox={`0 0 ${width} ${2 * middle}`} width={width * scale} height={2 * middle * scale}>
            <Tracks lanes={lanes} scales={scales} />
            <Closures lanes={lanes} scales={scales} />
            <TrainMarks trains={own} scales={scales} />
          </svg>
        )}
      </div>
    </div>
  );
}
