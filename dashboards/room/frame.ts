import { z } from 'zod';
import { instant, optionSchema, pictureSchema } from '../../railway/room/picture.ts';
import { LAYERS } from '../../railway/room/running.ts';

const [text, figure] = [z.string(), z.number()];

const corridor = z.object({
  id: text,
  name: text,
  lines: z.array(text),
  colour: text.nullable().describe('Six hexadecimal digits'),
  places: z.array(text).describe('Its rows, in order. A ring has its first place again at the end'),
  runTimes: z.array(figure).describe('From each row to the next, in seconds'),
  tracks: z.array(z.object({ id: text, from: figure, to: figure })).describe('The rows that each leads from and to'),
});

export const mapSchema = z.object({
  name: text,
  timeZone: text,
  places: z.array(
    z.object({
      id: text,
      name: text,
      isStation: z.boolean(),
      position: z.object({ lat: figure, lon: figure }).nullable(),
      crossover: z.boolean(),
      turning: z.boolean(),
      assumed: z.boolean(),
    }),
  ),
  lines: z.array(z.object({ id: text, name: text })),
  corridors: z.array(corridor),
});

const path = z.object({
  label: text,
  points: z
    .array(figure)
    .describe('Pairs: seconds after the graph begins, and a row or a share of the way to the next'),
});

export const graphSchema = z.object({
  corridor: text,
  from: instant,
  until: instant,
  layers: z.record(z.enum(LAYERS), z.array(path)),
});

export const demoChangeSchema = z.strictObject({
  speed: z.number().min(0).max(300).optional().describe('Simulated seconds a second; 0 pauses'),
  plans: z.enum(['approval', 'automatic']).optional(),
});

export const demoSchema = z.object({
  speed: figure,
  pace: figure.describe('Its speed just now: less while a plan is made, and 1 while a proposal waits'),
  note: text.nullable().describe('What limits the plans'),
  track: text.describe('Where the first incident strikes'),
  hidden: z
    .array(z.object({ place: text, start: instant, end: instant }))
    .describe('What is really wrong, which the twin is not told'),
});

export const frameSchema = z.object({
  picture: pictureSchema,
  edition: figure.describe('When it changes, fetch the map again'),
  clock: z.enum(['wall', 'events', 'simulated']),
  behindSeconds: figure.describe('Of the twin, behind the wall clock that it follows'),
  demo: demoSchema.nullable(),
});

export const whatIfSchema = z.object({
  at: instant,
  plan: optionSchema,
  alternative: optionSchema.nullable(),
  incident: z.object({ tracks: z.array(text), start: instant, end: instant }),
  graph: graphSchema.describe('Its two plans are the layers proposal and alternative'),
});

export type RailwayMap = z.output<typeof mapSchema>;
export type ShownCorridor = z.output<typeof corridor>;
export type Graph = z.output<typeof graphSchema>;
export type GraphPath = z.output<typeof path>;
export type DemoChange = z.output<typeof demoChangeSchema>;
export type DemoState = z.output<typeof demoSchema>;
export type Frame = z.output<typeof frameSchema>;
export type WhatIf = z.output<typeof whatIfSchema>;
