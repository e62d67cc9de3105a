import { z } from 'zod';
import { instant } from '../../railway/room/picture.ts';
import { graphSchema, mapSchema } from '../room/frame.ts';
import { BAND_NAMES } from './bands.ts';

const [text, figure] = [z.string(), z.number()];
const texts = z.array(text);
const day = text.describe('YYYY-MM-DD');
const mode = z.enum(['live', 'replayed', 'simulated']);
const named = z.object({ id: text, name: text });

const holding = z.object({
  name: text,
  modes: z.array(mode),
  timeZone: text,
  first: day,
  last: day,
  revision: text.describe('It changes whenever a figure may have'),
});

export const holdingsSchema = z.object({
  railways: z.array(holding.extend({ served: text.nullable().describe('The served railway that it is of') })),
  loading: text.nullable().describe('What is still to come'),
  lack: text.nullable().describe('Why there is no history, and how to get it'),
});

export const choicesSchema = z.object({ lines: z.array(named), kinds: texts, causes: texts, places: texts });

const incident = z.object({
  key: text.describe('Names it for good, which `id` does not'),
  id: text,
  mode,
  kind: text,
  state: text,
  cause: text,
  place: text,
  lines: texts,
  start: instant,
  minutes: figure.nullable().describe('Until it cleared'),
  recoveryMinutes: figure.nullable(),
  excluded: z.boolean(),
  mergedInto: text.describe('The key of another, or empty'),
  delayMinutes: figure.nullable().describe('An estimate. Null if it is excluded or merged'),
  cancelledCalls: figure.nullable(),
  trainsDelayed: figure.nullable(),
});

export const incidentsSchema = z.object({ total: figure, incidents: z.array(incident).describe('The newest first') });

export const reportSchema = z.object({
  incident,
  declared: z.boolean(),
  note: text,
  reference: text,
  evidence: texts,
  timeline: z.array(z.object({ time: instant, what: text })),
  amendments: z.array(z.object({ time: instant, author: text, field: text, from: text, to: text })),
  plans: z.array(
    z.object({
      plan: text,
      time: instant,
      decision: text,
      reason: text,
      instructions: figure,
      cancelledRuns: figure,
      passengerMinutes: figure.nullable().describe("The plan's own forecast"),
      passengerMinutesIfHeld: figure.nullable(),
      promisedRecovery: instant.nullable(),
      promisedDelayMinutes: figure.nullable().describe('Of the arrivals made while it was in force'),
      actualDelayMinutes: figure.nullable(),
    }),
  ),
  actions: z.array(z.object({ time: instant, author: text, action: text, details: text })),
});

export const replaySchema = z.object({
  corridors: z.array(named).describe("Those of the incident's lines"),
  corridor: mapSchema.shape.corridors.element,
  rows: z.array(z.object({ name: text, isStation: z.boolean() })),
  struck: z.array(z.tuple([figure, figure])).describe('The rows between which the incident lay'),
  start: instant,
  end: instant,
  graph: graphSchema,
  lateness: z.array(z.array(figure)).describe('In seconds, at each point of each path of the layer `actual`'),
});

export const GROUPINGS = ['place', 'cause', 'hour'] as const;
export const costsSchema = z.array(
  z.object({
    by: z.enum(GROUPINGS),
    name: text.nullable().describe('Null for the delay that belongs to no incident'),
    incidents: figure,
    delayMinutes: figure,
    cancelledCalls: figure,
  }),
);

const stop = z.object({ line: text, station: text, stationName: text, from: text, fromName: text });
export const headwaysSchema = z.object({
  day,
  days: z.array(day).describe('Those with arrivals, the latest first'),
  stops: z.array(stop).describe('Those of that day, in the order of travel'),
  stop: stop.nullable(),
  percentiles: z.object({ p10: figure, median: figure, p90: figure }).nullable().describe('In seconds'),
  trains: z.array(
    z.object({
      time: instant,
      trip: text,
      startTime: text,
      seconds: figure,
      timetabledSeconds: figure,
      band: z.enum(BAND_NAMES),
    }),
  ),
});

const figures = z.array(z.record(text, z.union([text, figure, z.boolean()]).nullable()));
export const punctualitySchema = z.object({
  standards: z.array(z.object({ name: text, title: text, standard: text })),
  hour: figures.describe('`hour`, `observed` and each KPI by its name'),
  day: figures,
});

export const cellsSchema = z.object({
  columns: z.array(z.object({ name: text, type: text })),
  rows: z.array(z.array(text.nullable())),
});

export type Holding = z.output<typeof holding>;
export type Holdings = z.output<typeof holdingsSchema>;
export type Choices = z.output<typeof choicesSchema>;
export type ListedIncident = z.output<typeof incident>;
export type Incidents = z.output<typeof incidentsSchema>;
export type Report = z.output<typeof reportSchema>;
export type Replay = z.output<typeof replaySchema>;
export type Costs = z.output<typeof costsSchema>;
export type Stop = z.output<typeof stop>;
export type Headways = z.output<typeof headwaysSchema>;
export type Punctuality = z.output<typeof punctualitySchema>;
export type Cells = z.output<typeof cellsSchema>;
