import { z } from 'zod';
import { InputError } from '../input-error.ts';
import type { Network, PlaceIndex, PlatformIndex, TrackIndex } from '../network.ts';
import { formatInstant, parseInstant, type Instant } from '../time.ts';
import { splitTripKey, type TripKey } from '../timetable/timetable.ts';

/** The version of plan and situation documents. */
export const FORMAT = 1;

/** How a document names one departure of a GTFS trip. */
export interface TripFields {
  readonly trip: string;
  readonly serviceDate: string;
  readonly startTime: string;
}

export function tripFields(key: TripKey): TripFields {
  const { id, serviceDate, startTime } = splitTripKey(key);
  return { trip: id, serviceDate, startTime };
}

interface Setting {
  readonly network: Network;
  readonly timeZone: string;
}

/** Documents give ids and ISO times where the model has indices and seconds. */
export interface FieldWriters {
  readonly time: (time: Instant) => string;
  readonly timeOrNull: (time: Instant | null) => string | null;
  readonly place: (place: PlaceIndex) => string;
  readonly track: (track: TrackIndex) => string;
  readonly platform: (platform: PlatformIndex | null) => string | null;
}

export function fieldWriters({ network, timeZone }: Setting): FieldWriters {
  return {
    time: (time) => formatInstant(time, timeZone),
    timeOrNull: (time) => (time === null ? null : formatInstant(time, timeZone)),
    place: (place) => network.places[place]!.id,
    track: (track) => network.tracks[track]!.id,
    platform: (platform) => (platform === null ? null : network.platforms[platform]!.id),
  };
}

export interface FieldReaders {
  readonly time: z.ZodType<Instant, string>;
  readonly place: z.ZodType<PlaceIndex, string>;
  readonly track: z.ZodType<TrackIndex, string>;
  readonly platform: z.ZodType<PlatformIndex, string>;
}

export function fieldReaders({ network, timeZone }: Setting): FieldReaders {
  return {
    time: z.string().transform(orIssue((text) => parseInstant(text, timeZone))),
    place: indexById(network.places, 'place'),
    track: indexById(network.tracks, 'track'),
    platform: indexById(network.platforms, 'platform'),
  };
}

function indexById<Index>(items: readonly { id: string; index: Index }[], what: string): z.ZodType<Index, string> {
  const indices = new Map(items.map(({ id, index }) => [id, index]));
  return z.string().transform(orIssue((id) => indices.get(id) ?? refuse(`this railway has no ${what} "${id}"`)));
}

/** Makes a reader that throws into a zod transform, so that its complaint is given a path. */
export function orIssue<In, Out>(read: (value: In) => Out): (value: In, context: z.RefinementCtx) => Out {
  return (value, context) => {
    try {
      return read(value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.issues.push({ code: 'custom', message: error.message, input: value });
      return z.NEVER;
    }
  };
}

export function refuse(cause: string): never {
  throw new InputError(cause);
}

/** Checks the version before all else, since a newer document may be of any shape. */
export function readVersioned<Value>(what: string, schema: z.ZodType<Value>, json: unknown): Value {
  const format = z.object({ format: z.number() }).safeParse(json).data?.format;
  if (format === undefined) refuse(`this is not a ${what}, which is a JSON object with "format": ${FORMAT}`);
  if (format > FORMAT)
    refuse(`this ${what} has format ${format}, from a newer Turnback; this one reads format ${FORMAT}`);
  const result = schema.safeParse(json, { error: (issue) => (issue.input === undefined ? 'is missing' : undefined) });
  if (result.success) return result.data;
  const [first, ...others] = result.error.issues;
  const more = others.length > 0 ? ` (and ${others.length} more)` : '';
  return refuse(`${z.core.toDotPath(first!.path) || what}: ${first!.message}${more}`);
}
