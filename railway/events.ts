import { z } from 'zod';
import type { Spreads } from './incident-outlook.ts';
import type { PlanDocument } from './plan/document.ts';
import type { SituationDocument } from './plan/situation-document.ts';
import type { SignedAction } from './room/actions.ts';

export const OUTPUT_TOPICS = ['requests', 'incidents', 'plans', 'kpis', 'calls', 'rejected'] as const;
/** Those that only a railway's twin writes. The journal comes first, since all else derives from it. */
export const TOPICS = ['journal', 'editions', 'repeats', 'forecasts', ...OUTPUT_TOPICS] as const;
export type Topic = (typeof TOPICS)[number];
export type OutputTopic = (typeof OUTPUT_TOPICS)[number];

/** CloudEvents 1.0. `source` with `id` identifies an event. */
export interface CloudEvent<Type extends string = string, Data = unknown> {
  readonly specversion: '1.0';
  readonly id: string;
  readonly source: string;
  readonly type: Type;
  /** As `parseInstant` reads it. */
  readonly time: string;
  readonly data: Data;
  /** What it is about: for a plan, its request; for the twin's refusal of an event, its source and id as a JSON list. */
  readonly subject?: string;
  /** W3C Trace Context. */
  readonly traceparent?: string;
}

const text = z.string().min(1).max(256);
/** Feeds write train numbers and stop ids as numbers as often as not. */
const name = z.union([z.string().trim().min(1).max(256), z.int().transform(String)], 'must be text or a whole number');
const count = z.number().min(0);

const withoutNulls = (data: unknown): unknown =>
  typeof data === 'object' && data !== null && Object.values(data).includes(null)
    ? Object.fromEntries(Object.entries(data).filter(([, value]) => value !== null))
    : data;

// Unknown fields and extension attributes are kept, so that a newer producer is not refused.
const common = z.looseObject({ railway: name.optional() });

const movement = common.extend({
  train: name,
  station: name,
  trip: name.optional(),
  route: name.optional(),
  platform: name.optional(),
  track: name.optional(),
});

const position = common
  .extend({
    train: name,
    lat: z.number().min(-90).max(90).optional(),
    lon: z.number().min(-180).max(180).optional(),
    from: name.optional(),
    to: name.optional(),
    fraction: z.number().min(0).max(1).optional(),
    circuit: name.optional(),
    trip: name.optional(),
    route: name.optional(),
    track: name.optional(),
    inService: z.boolean().optional(),
  })
  .refine(
    ({ lat, lon, from, to, fraction, circuit }) =>
      [[lat, lon], [from, to, fraction], [circuit]].some((form) => form.every((field) => field !== undefined)),
    'needs lat with lon; or from, to and fraction; or circuit',
  );

const COUNTS = ['entered', 'exited', 'boarded', 'alighted', 'onBoard', 'waiting'] as const;

const passengers = common
  .extend({
    station: name.optional(),
    train: name.optional(),
    entered: count.optional(),
    exited: count.optional(),
    boarded: count.optional(),
    alighted: count.optional(),
    onBoard: count.optional(),
    waiting: count.optional(),
    from: text.optional(),
    until: text.optional(),
    device: name.optional(),
  })
  .refine((data) => data.station !== undefined || data.train !== undefined, 'needs station or train')
  .refine((data) => COUNTS.some((field) => data[field] !== undefined), `needs one of ${COUNTS.join(', ')}`);

/** Its other fields are those of the incidents file. An update gives only some, so the twin judges them. */
const incident = common.extend({ incident: name });

const cancellation = common.extend({
  trip: name,
  serviceDate: z.iso.date().optional(),
  startTime: text.optional(),
  from: name.optional(),
  until: name.optional(),
});

/** The `data` of each type that an outside producer may send. */
export const DATA = {
  'train.arrived': movement,
  'train.departed': movement,
  'train.positioned': position,
  'train.renamed': common.extend({ train: name, to: name }),
  'trip.cancelled': cancellation,
  'passengers.counted': passengers,
  'incident.declared': incident,
  'incident.updated': incident,
  'incident.cleared': incident,
  'incident.amended': incident.extend({
    cause: name.optional(),
    mergeInto: name.optional(),
    excluded: z.boolean().optional(),
    author: name.optional(),
  }),
};

export type EventType = keyof typeof DATA;
export type EventOf<Type extends EventType> = { [T in Type]: CloudEvent<T, z.output<(typeof DATA)[T]>> }[Type];
/** What an outside producer may send. */
export type RailwayEvent = EventOf<EventType>;

export const envelopeSchema = z.looseObject({
  specversion: z.literal('1.0'),
  id: text,
  source: text,
  type: text,
  time: text,
});

/** The schema of `data` for each outside type. A field that is null counts as left out. */
export const DATA_SCHEMAS: ReadonlyMap<string, z.ZodType<RailwayEvent['data']>> = new Map(
  Object.entries(DATA).map(([type, schema]) => [type, z.preprocess(withoutNulls, schema)]),
);

export type ClockTicked = CloudEvent<'clock.ticked', null>;
export type PlanSolved = CloudEvent<
  'plan.solved',
  { readonly request: string; readonly plan: PlanDocument; readonly alternative?: PlanDocument }
>;
/** Only the API writes these, having seen who the author is. */
export type ActionTaken = CloudEvent<'action.taken', SignedAction>;
export type PlanFailed = CloudEvent<'plan.failed', { readonly request: string; readonly reason: string }>;
export type DurationsLearned = CloudEvent<'durations.learned', Spreads>;
/** From here on, the twin has this railway and these settings. */
export type TwinConfigured = CloudEvent<'twin.configured', object>;
/** All that the twin ever learns. No event is in the journal twice. */
export type JournalEntry =
  RailwayEvent | ClockTicked | PlanSolved | PlanFailed | DurationsLearned | TwinConfigured | ActionTaken;

export type PlanRequested = CloudEvent<
  'plan.requested',
  { readonly request: string; readonly situation: SituationDocument }
>;

export interface Rejection {
  /** A name to count by, such as `unknown-station`. */
  readonly reason: string;
  readonly message: string;
  /** The whole input, as text. */
  readonly input: string;
  readonly file?: string;
  readonly line?: number;
  /** The feed that sent it, if that can be told. */
  readonly source?: string;
}

export type EventRejected = CloudEvent<'event.rejected', Rejection>;

export interface TwinOutput {
  readonly topic: OutputTopic;
  /** Its id derives from the journal's offset, and is unique on its topic. */
  readonly event: CloudEvent;
}

/** An event of Turnback's own making. */
export function ownEvent<Type extends string, Data>(
  type: Type,
  id: string,
  time: string,
  data: Data,
): CloudEvent<Type, Data> {
  return { specversion: '1.0', id, source: 'turnback', type, time, data };
}

export function clockTicked(time: string): ClockTicked {
  return ownEvent('clock.ticked', `tick-${time}`, time, null);
}

/** Something that claims to be an event, not yet looked at. */
export interface RawInput {
  /** Exactly as it came. */
  readonly text: string;
  /** What a connector made of the text. Without it, the text is read as JSON. */
  readonly event?: unknown;
  /** Why a connector could make nothing of the text. */
  readonly fault?: Pick<Rejection, 'reason' | 'message'>;
  /** The feed that a connector had it from. */
  readonly source?: string;
  /** A file and line, or a topic and offset. */
  readonly origin?: { readonly file: string; readonly line: number };
  /** Of the request or message that brought it. */
  readonly traceparent?: string;
}
