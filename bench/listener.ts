import { Intake, type Decision } from '../connectors/intake/intake.ts';
import { Dialect } from '../connectors/simulator/dialects.ts';
import type { RailwayEvent } from '../railway/events.ts';
import type { IncidentSummary } from '../railway/incident-summary.ts';
import type { Railway } from '../railway/railway.ts';
import type { Instant, Seconds } from '../railway/time.ts';
import { Twin } from '../twin/twin.ts';

export const POSITIONS_EVERY: Seconds = 15;

const isMovement = ({ type }: RailwayEvent): boolean => type !== 'train.positioned';
const isOnTheMinute = ({ time }: RailwayEvent): boolean => Date.parse(time) % 60_000 === 0;

/** What each feed passes on of all that the simulator reports, and in which format. */
const FEEDS = {
  'arrivals and departures': { keeps: isMovement, format: null },
  'and positions every 15 s': { keeps: () => true, format: null },
  'GTFS-Realtime every 15 s': { keeps: () => true, format: 'gtfs-realtime' },
  'GTFS-Realtime every 60 s': { keeps: isOnTheMinute, format: 'gtfs-realtime' },
  'berth steps': { keeps: isMovement, format: 'berth-steps' },
} as const;

export type FeedName = keyof typeof FEEDS;
export const LISTENED_TO = Object.keys(FEEDS) as FeedName[];

export const WITHOUT_POSITIONS = LISTENED_TO.filter((feed) => FEEDS[feed].keeps === isMovement);

/** A twin that makes no plans, behind its intake, on one kind of feed. */
export class Listener {
  readonly feed: FeedName;
  /** Each as it was when it was first confirmed. */
  readonly confirmed: IncidentSummary[] = [];
  private readonly twin: Twin;
  private readonly intake: Intake;
  private readonly dialect: Dialect | null;
  private offset = 0;

  constructor(railway: Railway, feed: FeedName) {
    const { format } = FEEDS[feed];
    this.feed = feed;
    this.twin = new Twin(railway, {});
    this.intake = new Intake(railway, { clock: 'caller' });
    this.dialect = format && new Dialect(railway, format);
  }

  async hear(events: readonly RailwayEvent[], now: Instant): Promise<void> {
    const kept = events.filter(FEEDS[this.feed].keeps);
    if (this.dialect) for await (const input of this.dialect.hear(kept, now)) this.take(this.intake.offer(input));
    else for (const event of kept) this.take(this.intake.offer({ text: JSON.stringify(event), event }));
    this.take(this.intake.advance(now));
  }

  private take(decisions: Iterable<Decision>): void {
    for (const decision of decisions) {
      if (!('entry' in decision)) continue;
      this.intake.remember(decision.entry);
      for (const { event } of this.twin.apply(decision.entry, this.offset++)) {
        const incident = event.data as IncidentSummary;
        if (event.type === 'incident.confirmed' && !this.confirmed.some(({ id }) => id === incident.id))
          this.confirmed.push(incident);
      }
    }
  }
}
