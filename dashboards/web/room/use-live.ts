import { useEffect, useState } from 'react';
import type { Frame, Graph } from '../../room/frame.ts';
import { addressOf } from '../api.ts';

/** A frame comes every second, unless the twin is busy with a large plan. */
const SILENT_AFTER_MS = 10_000;
const RETRY_MS = 2000;

export interface Live {
  readonly frame?: Frame;
  readonly graph?: Graph;
  /** Why what is shown is not live. */
  readonly fault?: string;
}

/** Keeps the last frame through a fault, and connects again for as long as it takes. */
export function useLive(railway: string, corridor: string | undefined, onRefused: () => void): Live {
  const [live, setLive] = useState<Live & { railway?: string }>({});
  useEffect(() => {
    let source: EventSource;
    let timer: ReturnType<typeof setTimeout>;
    const change = (news: Live): void =>
      setLive((before) => ({ ...(before.railway === railway && before), ...news, railway }));
    const lose = (fault: string): void => {
      source.close();
      change({ fault });
      clearTimeout(timer);
      timer = setTimeout(connect, RETRY_MS);
    };
    const expectMore = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => lose('The service has fallen silent'), SILENT_AFTER_MS);
    };
    const on = <Data>(name: string, read: (data: Data) => Live): void =>
      source.addEventListener(name, ({ data }) => {
        expectMore();
        change(read(JSON.parse(data as string) as Data));
      });
    const connect = (): void => {
      source = new EventSource(addressOf('/api/live', { railway, corridor }));
      on<Frame>('frame', (frame) => ({ frame, fault: undefined }));
      on<Graph>('graph', (graph) => ({ graph }));
      on<{ error: string }>('fault', ({ error }) => ({ fault: `The service says: ${error}` }));
      source.onerror = () => {
        if (source.readyState === EventSource.CLOSED) onRefused();
        lose('The connection to the service is lost');
      };
      // The first frame of a large railway can take longer than the rest.
      timer = setTimeout(() => lose('The service does not answer'), 2 * SILENT_AFTER_MS);
    };
    connect();
    return () => {
      clearTimeout(timer);
      source.close();
    };
  }, [railway, corridor, onRefused]);
  return live.railway === railway ? live : {};
}
