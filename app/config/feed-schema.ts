import { z } from 'zod';
import { FORMATS } from '../../connectors/feeds/formats.ts';
import { MAPPED_FIELDS } from '../../connectors/mapped/read-mapped.ts';
import { DATE_ORDERS } from '../../connectors/recordings/log-time.ts';
import { duration } from '../option-values.ts';
import { flag, KAFKA, oneOf, readBy, secret, section, text } from './values.ts';

const DAY = 24 * 3600;
const signed = (written: string): number =>
  (written.startsWith('-') ? -1 : 1) * duration(DAY, 0)(written.replace(/^[+-]/, ''));

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

/** The keys that only one format, or one way in, has a use for. */
export const OWN_KEYS = {
  'gtfs-realtime': ['timestamps', 'maxAge'],
  'network-rail': ['smart', 'corpus'],
  wmata: ['where'],
  mapped: ['fields', 'records', 'where', 'counters', 'dates', 'timeZone'],
  url: ['headers', 'every', 'timeout'],
  folder: ['every'],
  stomp: ['destination', 'username', 'password', 'timeout'],
  topic: ['kafka'],
} as const;

export const feedSchema = z.strictObject({
  name: text.regex(/^[\w.-]{1,64}$/, 'use letters, digits, dots, dashes and underscores'),
  format: oneOf(FORMATS),
  ...z
    .object({
      railway: text,
      url: secret,
      folder: text,
      stomp: text.regex(
        /^stomp(\+ssl)?:\/\/[\w.-]+(:\d{1,5})?\/?$/,
        'write it like stomp://host:61613 or stomp+ssl://host:61614',
      ),
      topic: text,
      every: readBy(duration(DAY)),
      timeout: readBy(duration(600)),
      headers: z.record(z.string().regex(/^[\w-]+$/), secret),
      destination: text,
      username: text,
      password: secret,
      kafka: section(KAFKA),
      clockAhead: readBy(signed),
      ignoreTrips: flag,
      timestamps: oneOf(['measured', 'last-movement']),
      maxAge: readBy(duration(DAY)),
      smart: text,
      corpus: text,
      fields: section(
        Object.fromEntries(MAPPED_FIELDS.map((field) => [field, text])) as Record<
          (typeof MAPPED_FIELDS)[number],
          typeof text
        >,
      ),
      records: text,
      where: z.record(z.string(), z.string()),
      counters: oneOf(['interval', 'cumulative']),
      dates: oneOf(DATE_ORDERS),
      timeZone: text.refine(isTimeZone, 'give a time zone like UTC or Europe/Vienna'),
    })
    .partial().shape,
});

export type GivenFeed = z.output<typeof feedSchema>;
