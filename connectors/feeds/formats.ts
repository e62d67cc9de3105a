import type { CloudEvent } from '../../railway/events.ts';
import { formatInstant, parseInstant, type Seconds } from '../../railway/time.ts';
import { gtfsRealtimeDecoder, type RealtimeSettings } from '../gtfs-realtime/read-gtfs-realtime.ts';
import { mappedDecoder, WASHINGTON, type Mapping } from '../mapped/read-mapped.ts';
import { networkRailDecoder } from '../network-rail/read-network-rail.ts';
import { readReference } from '../network-rail/reference.ts';
import type { Source } from '../text/read-text.ts';
import type { Decoder } from './decoder.ts';

export const FORMATS = ['gtfs-realtime', 'network-rail', 'wmata', 'mapped'] as const;
export type Format = (typeof FORMATS)[number];

/** How to read a feed, wherever it comes from. */
export interface FormatSettings extends RealtimeSettings, Mapping {
  readonly format: Format;
  readonly smart?: string;
  readonly corpus?: string;
  /** How far the feed's clock is ahead of the true time. */
  readonly clockAhead?: Seconds;
  /** Its trip ids are of no use, and trains are to be matched by place and time. */
  readonly ignoreTrips?: boolean;
}

export async function decoderFor(settings: FormatSettings): Promise<Decoder> {
  const { clockAhead = 0, ignoreTrips = false } = settings;
  const decoder = await plainDecoder(settings);
  if (clockAhead === 0 && !ignoreTrips) return decoder;
  return async function* (payload, railway) {
    for await (const item of decoder(payload, railway)) {
      const event = item.event as CloudEvent<string, object> | undefined;
      if (!event || item.time === null) yield item;
      else {
        const time = item.time - clockAhead;
        const data =
          ignoreTrips && event.type.startsWith('train.')
            ? { ...event.data, trip: undefined }
            : setBack(event, clockAhead, railway.timeZone);
        yield { ...item, time, event: { ...event, data, time: formatInstant(time, railway.timeZone) } };
      }
    }
  };
}

/** An event's data, with the times in it put right too. One that cannot be read is left for intake or the twin to refuse. */
function setBack({ type, data }: CloudEvent<string, object>, ahead: Seconds, timeZone: string): object {
  const fields = type === 'passengers.counted' ? ['from', 'until'] : type.startsWith('incident.') ? ['start'] : [];
  return fields.reduce((changed, field) => {
    const written = (data as Record<string, unknown> | undefined)?.[field];
    if (typeof written !== 'string') return changed;
    try {
      return { ...changed, [field]: formatInstant(parseInstant(written, timeZone) - ahead, timeZone) };
    } catch {
      return changed;
    }
  }, data);
}

/** By its first bytes. Files of one `kind` follow one another in time. Null for anything else. */
export async function recognise(source: Source): Promise<{ format: Format; kind: string } | null> {
  let opening = '';
  for await (const bytes of source.open()) if ((opening += bytes.toString('latin1')).length >= 400) break;
  if (/^\n.\n.\d\.\d/s.test(opening) || /\.pb(\.gz)?$/i.test(source.file))
    return { format: 'gtfs-realtime', kind: 'realtime' };
  const text = opening.slice(0, 400).replace(/[\s\0]/g, '');
  if (text.includes('"specversion"')) return null;
  if (/\{"[CS][A-Z]_MSG":\{/.test(text)) return { format: 'network-rail', kind: 'td' };
  if (/\{"(header":\{.*"msg_type"|body":\{)/.test(text)) return { format: 'network-rail', kind: 'trust' };
  return text.includes('{"TrainPositions":') ? { format: 'wmata', kind: 'wmata' } : null;
}

async function plainDecoder(settings: FormatSettings): Promise<Decoder> {
  switch (settings.format) {
    case 'gtfs-realtime':
      return gtfsRealtimeDecoder(settings);
    case 'network-rail':
      return networkRailDecoder(settings.name, await readReference(settings));
    case 'wmata':
      return mappedDecoder({ ...WASHINGTON, ...settings });
    case 'mapped':
      return mappedDecoder(settings);
  }
}
