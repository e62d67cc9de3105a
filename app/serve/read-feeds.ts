import { hash } from 'node:crypto';
import pRetry from 'p-retry';
import type { Decoded, Decoder, Payload } from '../../connectors/feeds/decoder.ts';
import { decoderFor } from '../../connectors/feeds/formats.ts';
import { pause } from '../../connectors/transports/pause.ts';
import type { Letter } from '../../infra/stream/hub.ts';
import type { CloudEvent } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import { isSameRailway } from '../../railway/railway-name.ts';
import type { Config } from '../config/config.ts';
import type { Feed } from '../config/feeds.ts';
import { transportOf } from '../feeds/transport-of.ts';
import type { Task } from './parts.ts';
import type { Workplace } from './workplace.ts';

const BATCH = 1000;
const REMEMBERED = 100_000;
/** Somebody else's server is not to be hammered. */
const BACK_OFF = { retries: Infinity, minTimeout: 1000, maxTimeout: 300_000, randomize: true };
const KEPT_OF_RUBBISH = 4096;

export interface ConnectedFeed {
  readonly feed: Feed;
  readonly decoder: Decoder;
  readonly railway: number;
}

export function connectFeeds({ feeds }: Config, railways: readonly string[]): Promise<ConnectedFeed[]> {
  const connect = async (feed: Feed): Promise<ConnectedFeed> => {
    const named = feed.railway ?? (railways.length === 1 ? railways[0]! : '');
    const railway = railways.findIndex((name) => isSameRailway(name, named));
    if (railway < 0)
      throw new InputError(`the feed "${feed.name}" must have a railway, one of: ${railways.join(', ')}`);
    return { feed, railway, decoder: await decoderFor(feed) };
  };
  return Promise.all(feeds.map(connect));
}

/** Waits twice as long after each failure, and begins again from a second once the feed has worked. */
export function readFeed(workplace: Workplace, connected: ConnectedFeed): Task {
  const transport = transportOf(connected.feed, workplace.config.stream.prefix);
  const relay = new Relay(workplace, connected);
  return async (stop, working, failing) => {
    const session = async (): Promise<void> => {
      let hasWorked = false;
      const receiver = {
        take: (payload: Payload) => relay.take(payload, stop),
        working: () => ((hasWorked = true), working()),
      };
      await transport(receiver, stop).catch((error: unknown) => {
        if (!stop.aborted) failing(error);
        if (!hasWorked) throw new Error(connected.feed.name, { cause: error });
      });
    };
    for (; !stop.aborted; await pause(BACK_OFF.minTimeout, stop))
      await pRetry(session, { ...BACK_OFF, signal: stop }).catch(() => undefined);
  };
}

/** Posts what a feed says, but not what it has lately said already. */
class Relay {
  private readonly workplace: Workplace;
  private readonly connected: ConnectedFeed;
  private sent: [recent: Set<string>, older: Set<string>] = [new Set(), new Set()];

  constructor(workplace: Workplace, connected: ConnectedFeed) {
    this.workplace = workplace;
    this.connected = connected;
  }

  async take(payload: Payload, stop: AbortSignal): Promise<string | null> {
    const { feed, decoder, railway: number } = this.connected;
    const { hub, railways } = this.workplace;
    const railway = await railways[number]!.current(hub.view(number));
    const letters = new Map<string, Letter>();
    let cause: string | null = null;
    try {
      for await (const item of decoder(payload, railway)) {
        this.add(letters, item, railway.name);
        if (letters.size >= BATCH) await this.post(letters, stop);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      cause = error.message;
      const fault = { reason: 'unreadable', message: cause };
      this.add(letters, { text: await openingOf(payload), source: feed.name, time: null, fault }, railway.name);
    }
    await this.post(letters, stop);
    return cause;
  }

  private add(
    letters: Map<string, Letter>,
    { text, source, fault, isRoutine, ...item }: Decoded,
    railway: string,
  ): void {
    if (isRoutine) return this.workplace.instruments.skipped.add(1, { railway, source, reason: fault!.reason });
    const event = item.event as CloudEvent<string, object> | undefined;
    const key = event?.id ?? hash('sha256', `${fault!.message} ${text}`);
    if (this.sent.some((keys) => keys.has(key))) return;
    letters.set(
      key,
      event ? { text: JSON.stringify({ ...event, data: { ...event.data, railway } }) } : { text, source, fault },
    );
  }

  /** A decoder has moved on, as a counter's has, so what it gave is offered until it is stored. */
  private async post(letters: Map<string, Letter>, signal: AbortSignal): Promise<void> {
    if (letters.size === 0) return;
    const { hub } = this.workplace;
    await pRetry(() => hub.post('events', this.connected.railway, [...letters.values()]), {
      retries: Infinity,
      minTimeout: 100,
      maxTimeout: 2000,
      signal,
    });
    if (this.sent[0].size >= REMEMBERED) this.sent = [new Set(), this.sent[0]];
    for (const key of letters.keys()) this.sent[0].add(key);
    letters.clear();
  }
}

async function openingOf(payload: Payload): Promise<string> {
  try {
    for await (const bytes of payload.open()) return bytes.toString('utf8', 0, KEPT_OF_RUBBISH);
  } catch {
    // The refusal's message says why.
  }
  return '';
}
