import { z } from 'zod';
import { KINDS } from '../incident-report.ts';

const [text, figure] = [z.string(), z.number()];
const texts = z.array(text).readonly();
export const instant = z.number().describe('Seconds since 1970');
const signature = z.object({ author: text, at: instant });

export const PLAN_MODES = ['approval', 'automatic', 'shadow', 'off'] as const;
export type PlanMode = (typeof PLAN_MODES)[number];

const train = z.object({
  name: text,
  state: z.enum(['inService', 'held', 'stalled', 'lost']),
  line: text,
  trip: text.describe('As a pin names it'),
  empty: z.boolean(),
  from: text,
  to: text,
  track: text,
  fraction: figure.describe('Of the way from `from` to `to`; 1 once it has arrived. Between reports it is reckoned'),
  delaySeconds: figure,
  load: figure.nullable(),
  capacity: figure.nullable(),
  stoppedSince: instant.nullable().describe('Only if it stands between stations'),
  ahead: texts.describe('Its next stops, from the one that it is at'),
});

const incident = z.object({
  id: text,
  kind: z.enum(KINDS),
  state: z.enum(['suspected', 'confirmed', 'clearing']),
  place: text,
  stations: texts,
  tracks: texts,
  isClosure: z.boolean().describe('No train may enter `tracks`'),
  lines: texts,
  cause: text,
  evidence: texts,
  start: instant,
  expectedEnd: instant,
  isEndKnown: z.boolean(),
  clearedAt: instant.nullable(),
  acknowledged: signature.nullable(),
  holds: z
    .array(z.object({ train: text, station: text }))
    .describe('Trains that are coming, and where each can still be held'),
});

const instruction = z.object({
  id: text,
  kind: text,
  text,
  deadline: instant.describe('It must be given by then'),
  canRefuse: z.boolean(),
  done: signature.nullable(),
  refused: signature.nullable(),
});

const prospect = z.object({
  passengerMinutes: figure.nullable().describe('Lost, against a normal day'),
  cancelledTrips: figure,
  partlyCancelledTrips: figure,
  recoveredAt: instant.nullable(),
  regained: z.boolean().describe("Within the plan's window"),
});

const digest = z.object({
  measures: texts,
  prospect,
  holding: prospect.nullable().describe('Null for a plan that was only given new times'),
  demand: text.nullable().describe('What the passenger figures rest on'),
  warnings: texts.describe('Assumptions that it relies on, and pins that it does not keep'),
  advice: texts.describe('For passengers'),
  withdrawn: texts.describe('The instructions that it takes back'),
});

export const optionSchema = digest.extend({ instructions: z.array(instruction) });

const taken = signature.extend({ id: text, text, reason: text.nullable(), refusal: text.nullable() });

/** All that the control room shows of the present. Places and tracks are given by id. */
export const pictureSchema = z.object({
  now: instant.describe('0 until the clock starts'),
  plans: z.enum(PLAN_MODES),
  trains: z.array(train),
  queues: z.array(z.object({ place: text, towards: text, waiting: figure, room: figure })),
  demand: text.nullable().describe('What loads and queues rest on, besides counts'),
  incidents: z.array(incident),
  isPlanning: z.boolean(),
  proposal: z
    .object({ request: text, at: instant, plan: optionSchema, alternative: optionSchema.nullable() })
    .nullable(),
  inForce: z.object({ request: text, approved: signature.nullable(), plan: optionSchema }).nullable(),
  dropped: z
    .object({ request: text, at: instant, how: text, reason: text })
    .nullable()
    .describe('The last plan that did not take force, or was withdrawn'),
  pins: z.array(signature.extend({ id: text, text })),
  actions: z.array(taken).describe('The latest first'),
  kpis: z.object({
    punctuality: figure.nullable(),
    punctualityStandard: text,
    excessWaitMinutes: figure.nullable(),
    cancelledRuns: figure,
    lateTrains: figure,
    regainedAt: instant.nullable(),
  }),
  feeds: z.array(z.object({ source: text, state: text, ageSeconds: figure, matchRate: figure.nullable() })),
});

export type Picture = z.output<typeof pictureSchema>;
export type ShownTrain = z.output<typeof train>;
export type ShownIncident = z.output<typeof incident>;
export type ShownInstruction = z.output<typeof instruction>;
export type Prospect = z.output<typeof prospect>;
export type Digest = z.output<typeof digest>;
export type PlanOption = z.output<typeof optionSchema>;
export type Signature = z.output<typeof signature>;
export type TakenAction = z.output<typeof taken>;
