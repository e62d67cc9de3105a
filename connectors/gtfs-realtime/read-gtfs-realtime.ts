import { InputError } from '../../railway/input-error.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { bytesOf, Entry, inTimeOrder, type Decoded, type Decoder } from '../feeds/decoder.ts';
import type { Source } from '../text/read-text.ts';
import { FEED, HEADER_ONLY, type FeedEntity, type FeedMessage } from './messages.ts';
import { decode } from './protobuf.ts';
import { Alerts } from './read-alerts.ts';
import { readPosition } from './read-position.ts';
import { readTripUpdate } from './read-trip-update.ts';

const MOST_ENTITIES = 100_000;
/** The reference's best practice. */
const USUAL_MAX_AGE: Seconds = 90;

export interface RealtimeSettings {
  readonly name: string;
  /** In New York a vehicle's timestamp is of its last movement, so an old one is of a train that stands. */
  readonly timestamps?: 'measured' | 'last-movement';
  /** A train's report that is older than this, by its message's own time, is refused. */
  readonly maxAge?: Seconds;
}

/** Trip updates are a source of their own, since they may name a train otherwise than its positions do. */
export function gtfsRealtimeDecoder({ name, timestamps, maxAge = USUAL_MAX_AGE }: RealtimeSettings): Decoder {
  const alerts = new Alerts();
  // Until alerts have come among trains, a message of trains alone is taken for another file of the same feed.
  let isCombined = false;
  return async function* (payload, railway) {
    const { header, entity: entities = [] } = await messageIn(payload, FEED);
    const sent = secondsOf(header?.timestamp) ?? payload.time;
    if (sent === null) throw new InputError('its header has no timestamp', { file: payload.file });
    if (entities.length > MOST_ENTITIES)
      throw new InputError(`it has more than the limit of ${MOST_ENTITIES} entities`, { file: payload.file });

    const read = (
      entry: Entry,
      { id = '', isDeleted, vehicle, tripUpdate, alert }: FeedEntity,
    ): Decoded | Decoded[] => {
      if (isDeleted) {
        const cleared = alerts.withdraw(entry, id, sent);
        return cleared.length > 0 ? cleared : entry.routine('deleted', 'the entity has been withdrawn');
      }
      if (alert) return alerts.read(entry, railway, id, alert, sent);
      const report = vehicle ?? tripUpdate;
      if (!report) return entry.routine('other-entity', 'it is no position, trip update or alert');
      const own = timestamps === 'last-movement' ? undefined : secondsOf(report.timestamp);
      if (own !== undefined && sent - own > maxAge)
        return entry.routine('stale-report', `it is over ${maxAge} s older than its message`);
      const events = [
        ...(vehicle ? readPosition(entry, railway, vehicle, own ?? sent) : []),
        ...(tripUpdate && !vehicle ? readTripUpdate(entry, railway, tripUpdate, own ?? sent) : []),
      ];
      return own === undefined ? events.map(timedByHeader) : events;
    };
    const items = entities.flatMap((entity, at) => {
      const source = entity.tripUpdate && !entity.vehicle ? `${name}/updates` : name;
      const entry = new Entry(source, railway, { file: payload.file, line: at + 1 }, JSON.stringify(entity));
      return entry.reading(() => read(entry, entity));
    });
    const hasAlerts = entities.some(({ alert }) => alert);
    isCombined ||= hasAlerts && entities.some(({ vehicle, tripUpdate }) => vehicle ?? tripUpdate);
    const listsAlerts = !header?.incrementality && (isCombined || hasAlerts || entities.length === 0);
    if (listsAlerts)
      items.push(...alerts.clearTheRest(new Entry(name, railway, undefined, JSON.stringify(header)), sent));
    yield* inTimeOrder(items);
  };
}

/** For putting files in order. */
export async function timeOfMessage(source: Source): Promise<Instant> {
  return secondsOf((await messageIn(source, HEADER_ONLY)).header?.timestamp) ?? 0;
}

async function messageIn(source: Source, shape: typeof HEADER_ONLY): Promise<FeedMessage> {
  const bytes = await bytesOf(source);
  try {
    const message = decode(shape, bytes);
    if (message.header?.gtfsRealtimeVersion === undefined) throw new Error('it has no header');
    return message;
  } catch (error) {
    const opening = bytes.toString('latin1', 0, 60).trim();
    const cause = /^[<{[]/.test(opening)
      ? `it is text, and begins ${JSON.stringify(opening)}`
      : (error as Error).message;
    throw new InputError(`this is not GTFS-Realtime in protocol buffers: ${cause}`, { file: source.file });
  }
}

/** Some feeds write milliseconds, and some write 0 for none. */
function secondsOf(timestamp: number | undefined): Instant | undefined {
  return timestamp ? Math.floor(timestamp > 1e11 ? timestamp / 1000 : timestamp) : undefined;
}

function timedByHeader(item: Decoded): Decoded {
  return item.event ? { ...item, event: { ...item.event, timedby: 'header' } } : item;
}
