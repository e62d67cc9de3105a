import { useEffect, useMemo, useState, type ComponentType, type ReactNode } from 'react';
import type { Action } from '../../../railway/room/actions.ts';
import type { RailwayMap } from '../../room/frame.ts';
import { addressOf, ask, useAnswer } from '../api.ts';
import { clock, countdown, sentence } from '../format.ts';
import { useParameter, useRailway, useRight } from '../session.ts';
import { DemoBar } from './demo-bar.tsx';
import { RoomContext, type Room } from './room.ts';
import './room.css';
import { StatusLine } from './status-line.tsx';
import { useLive } from './use-live.ts';

const MOST_BEHIND_SECONDS = 30;

interface Props {
  readonly view: ComponentType;
  readonly hasGraph?: boolean;
  /** The session may have ended. */
  readonly onRefused: () => void;
}

/** Connects a view to the service, and makes it plain when what it shows is not live. */
export function LiveView({ view: View, hasGraph, onRefused }: Props): ReactNode {
  const [railway, isController, [named]] = [useRailway(), useRight('control'), useParameter('corridor')];
  const [watched, setWatched] = useState<string>();
  const [refusal, setRefusal] = useState<string | null>(null);
  const { frame, graph, fault } = useLive(railway, hasGraph ? watched : undefined, onRefused);
  const { answer: map, error } = useAnswer<RailwayMap>(
    frame ? addressOf('/api/map', { railway }) : null,
    frame?.edition,
  );
  const places = useMemo(() => new Map(map?.places.map((place) => [place.id, place])), [map]);
  const corridor =
    map?.corridors.find(({ id }) => id === named) ??
    map?.corridors.find(({ tracks }) => tracks.some(({ id }) => id === frame?.demo?.track)) ??
    map?.corridors[0];
  useEffect(() => setWatched(corridor?.id), [corridor?.id]);
  if (!frame || !map || !corridor) {
    return <main className="centred">{fault ?? error ?? (map ? 'No trip runs on this railway.' : 'Connecting…')}</main>;
  }

  const { picture, behindSeconds } = frame;
  const stale =
    fault ?? (behindSeconds > MOST_BEHIND_SECONDS ? `The twin is ${countdown(behindSeconds)} behind` : null);
  const act = async (action: Action): Promise<string | null> => {
    const outcome = await ask(addressOf('/api/actions', { railway }), action).then(
      () => null,
      ({ message }: Error) => sentence(message),
    );
    setRefusal(outcome);
    return outcome;
  };
  const room: Room = {
    ...{ railway, map, places, frame, picture, corridor, act },
    graph: graph?.corridor === corridor.id ? graph : undefined,
    isStale: stale !== null,
    canAct: isController && stale === null,
    nameOf: (place) => places.get(place)?.name ?? place,
    timeOf: (time) => clock(time, map.timeZone),
  };
  return (
    <RoomContext value={room}>
      <main className="live">
        {frame.demo && <DemoBar demo={frame.demo} />}
        {stale === null ? (
          <StatusLine />
        ) : (
          <p role="alert" className="status not-live">
            NOT LIVE. {stale}. This is the railway as it was at {clock(picture.now, map.timeZone, 'medium')}.
          </p>
        )}
        <div className={stale === null ? 'view' : 'view stale'}>
          <View />
        </div>
        {refusal && (
          <div role="alert" className="refusal row card">
            <span className="grow">Not done. {refusal}</span>
            <button type="button" onClick={() => setRefusal(null)}>
              OK
            </button>
          </div>
        )}
      </main>
    </RoomContext>
  );
}
