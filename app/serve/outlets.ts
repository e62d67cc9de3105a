import { feedMessage, REALTIME_FEEDS, type RealtimeFeed } from '../../connectors/gtfs-realtime/write-plan.ts';
import type { FeedEntity } from '../../connectors/gtfs-realtime/messages.ts';
import { HttpError } from '../../dashboards/api/http-error.ts';
import { lastOn, type StreamView } from '../../infra/stream/stream.ts';
import type { CloudEvent } from '../../railway/events.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { isSameRailway } from '../../railway/railway-name.ts';
import { wallClock } from './live-twin.ts';
import type { Workplace } from './workplace.ts';

/** On `incidents`, for news of the latest plan. Plans are renewed far more often than this fills. */
const LOOK_BACK = 500;

interface Published {
  /** Where `plans` and `incidents` ended. */
  readonly ends: string;
  readonly time: number;
  readonly until: number;
  readonly entities: readonly FeedEntity[];
}

/** What the dashboard role reads from the stream for others. */
export class Outlets {
  private readonly reached: () => Workplace;
  private readonly published = new Map<string, Published>();

  constructor(reached: () => Workplace) {
    this.reached = reached;
  }

  async forecast(railway: string | undefined): Promise<unknown> {
    const latest = await lastOn(this.reached().hub.view(this.numberOf(railway)), 'forecasts');
    return latest?.event.data ?? { at: null, trains: [] };
  }

  async plan(railway: string | undefined): Promise<unknown> {
    return (await lastOn(this.reached().hub.view(this.numberOf(railway)), 'plans'))?.event.data ?? null;
  }

  /** A plan that the trains do not follow is none of the passengers' business. */
  async realtime(name: string, railway: string | undefined): Promise<Uint8Array> {
    if (!Object.hasOwn(REALTIME_FEEDS, name))
      throw new HttpError(404, `the feeds are ${Object.keys(REALTIME_FEEDS).join(' and ')}`);
    const { config } = this.reached();
    const { time, until, entities } = await this.latest(name as RealtimeFeed, this.numberOf(railway));
    const now = config.clock === 'events' && time > 0 ? time : wallClock();
    return feedMessage(config.planning.obeyed && now <= until ? entities : [], now);
  }

  private async latest(feed: RealtimeFeed, number: number): Promise<Published> {
    const { hub, railways } = this.reached();
    const [view, key] = [hub.view(number), `${feed} ${number}`];
    const ends = `${await view.end('plans')} ${await view.end('incidents')}`;
    if (this.published.get(key)?.ends === ends) return this.published.get(key)!;
    const event = (await lastOn(view, 'plans'))?.event;
    const plan = event && (await asItStands(view, event));
    const arrivals =
      plan?.vehicles.flatMap(({ runs }) => runs.slice(-1).map(({ arrival }) => Date.parse(arrival) / 1000)) ?? [];
    const entities = plan ? REALTIME_FEEDS[feed](await railways[number]!.current(view), plan) : [];
    const published = {
      ends,
      entities,
      time: event ? Date.parse(event.time) / 1000 : 0,
      until: Math.max(0, ...arrivals),
    };
    this.published.set(key, published);
    return published;
  }

  private numberOf(railway: string | undefined): number {
    const names = this.reached().railways.map(({ name }) => name);
    const number =
      railway === undefined && names.length === 1 ? 0 : names.findIndex((name) => isSameRailway(name, String(railway)));
    if (number < 0) throw new HttpError(404, `add ?railway= and one of: ${names.join(', ')}`);
    return number;
  }
}

/** Null if it has been withdrawn. It can outlast its incidents, and must then no longer tell of them. */
async function asItStands(
  view: StreamView,
  { subject, time, data }: CloudEvent,
): Promise<(PlanDocument & { over: string[] }) | null> {
  const over = new Set<string>();
  for await (const { event } of view.read('incidents', Math.max(0, (await view.end('incidents')) - LOOK_BACK))) {
    const { request, id = '', state } = event.data as { request?: string; id?: string; state?: string };
    if (event.type === 'plan.withdrawn' && request === subject) return null;
    if (state === 'confirmed') over.delete(id);
    else if (state !== undefined && Date.parse(event.time) >= Date.parse(time)) over.add(id);
  }
  return { ...(data as PlanDocument), over: [...over] };
}
