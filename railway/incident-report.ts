import { z } from 'zod';
import type { Incident } from './incident.ts';
import { lowerCase, optionalText, text, twoStations } from './report-fields.ts';

/** The fields that say where an incident is, for each kind. */
export const PARTICULARS = {
  blockage: ['between', 'tracks'],
  'failed-train': ['train', 'ending', 'to', 'slowness', 'coupling'],
  'slow-stretch': ['between', 'tracks', 'runTime', 'speed'],
  'station-dwell': ['station', 'dwell'],
  'train-dwell': ['trip', 'station'],
  'late-start': ['trip'],
  'one-at-a-time': ['between', 'tracks'],
  'closed-station': ['station'],
  crowding: ['station', 'dwell'],
} as const satisfies Record<Incident['kind'], readonly string[]>;
export const KINDS = Object.keys(PARTICULARS) as Incident['kind'][];
export const PARTICULAR_FIELDS = [...new Set(Object.values(PARTICULARS).flat())];

export type Particular = (typeof PARTICULARS)[Incident['kind']][number];

const outcomes = z.array(z.strictObject({ duration: text, probability: z.union([z.number(), z.string()]) }));

/** One entry of the incidents file, or the fields of an `incident.declared` event. Its output is valid input. */
export const incidentReportSchema = z.strictObject({
  kind: z.preprocess(
    lowerCase,
    z.enum(KINDS, {
      error: ({ input }) =>
        typeof input === 'string'
          ? `"${input}" is not a kind that Turnback plans for; the kinds are ${KINDS.join(', ')}`
          : `give one of ${KINDS.join(', ')}`,
    }),
  ),
  id: optionalText,
  between: twoStations.optional(),
  tracks: z.preprocess(lowerCase, z.enum(['one', 'all'])).optional(),
  runTime: text.optional(),
  speed: text.optional(),
  station: text.optional(),
  dwell: text.optional(),
  trip: text.optional(),
  train: text.optional(),
  ending: z.preprocess(lowerCase, z.enum(['resumes', 'limps', 'pushed'])).optional(),
  to: text.optional(),
  slowness: text.optional(),
  coupling: text.optional(),
  start: text,
  duration: z.union([text, outcomes], {
    error: ({ input }) =>
      input === undefined
        ? undefined
        : 'write it like 30m, as unknown, or as a list like [{duration: 20m, probability: 0.5}, ...]',
  }),
  cause: optionalText,
  note: optionalText,
  reference: optionalText,
});

export type IncidentReport = z.output<typeof incidentReportSchema>;
