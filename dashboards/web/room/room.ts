import { createContext, useContext, useEffect, useState } from 'react';
import type { Action } from '../../../railway/room/actions.ts';
import type { Picture } from '../../../railway/room/picture.ts';
import type { Frame, Graph, RailwayMap, ShownCorridor } from '../../room/frame.ts';

/** The twin's clock moves in ticks of this length. */
const TICK = 10;

/** What every part of a live view may need. */
export interface Room {
  readonly railway: string;
  readonly map: RailwayMap;
  readonly places: ReadonlyMap<string, RailwayMap['places'][number]>;
  readonly frame: Frame;
  readonly picture: Picture;
  readonly corridor: ShownCorridor;
  readonly graph: Graph | undefined;
  readonly isStale: boolean;
  /** The user is a controller, and the screen is live. */
  readonly canAct: boolean;
  /** Gives the refusal, which is also shown; or null. */
  readonly act: (action: Action) => Promise<string | null>;
  readonly nameOf: (place: string) => string;
  readonly timeOf: (time: number) => string;
}

export const RoomContext = createContext<Room | null>(null);

export function useRoom(): Room {
  return useContext(RoomContext)!;
}

/** The twin's time, run on between its ticks so that a countdown is smooth. */
export function useNow(): number {
  const { picture, frame, isStale } = useRoom();
  const pace = isStale || frame.clock === 'events' ? 0 : (frame.demo?.pace ?? 1);
  const [since, setSince] = useState({ tick: 0, seconds: 0 });
  const tick = picture.now;
  useEffect(() => {
    if (pace === 0 || pace > TICK) return undefined;
    const timer = setInterval(
      () => setSince((was) => ({ tick, seconds: was.tick === tick ? was.seconds + 1 : 1 })),
      1000 / pace,
    );
    return () => clearInterval(timer);
  }, [tick, pace]);
  return tick + (since.tick === tick ? Math.min(TICK - 1, since.seconds) : 0);
}
