import { z } from 'zod';
import type { Rejection, Topic } from './events.ts';
import { forecastSchema } from './forecast.ts';
import { KINDS } from './incident-report.ts';
import type { IncidentSummary } from './incident-summary.ts';
import type { ServiceKpis } from './kpis/kpis.ts';
import { POLICIES } from './plan/plan.ts';

const [text, figure] = [z.string(), z.number()];
const time = z.iso.datetime({ offset: true });
const names = z.array(text);

const incident = z.object({
  ...{ id: text, kind: z.enum(KINDS), cause: text, note: text.optional(), reference: text.optional() },
  state: z.enum(['suspected', 'confirmed', 'clearing', 'closed', 'dismissed']),
  ...{
    declared: z.boolean(),
    place: text,
    stations: names,
    tracks: names,
    lines: names,
    trains: names,
    evidence: z.array(z.object({ train: text.nullable(), station: text.nullable(), time, text })),
  },
  ...{
    start: time,
    expectedEnd: time,
    detectedAt: time,
    confirmedAt: time.nullable(),
    clearedAt: time.nullable(),
    closedAt: time.nullable(),
  },
  ...{
    regained: z.boolean().nullable(),
    excluded: z.boolean(),
    mergedInto: z.object({ id: text, confirmedAt: time }).nullable(),
  },
  amendments: z.array(
    z.object({ time, author: text, field: z.enum(['cause', 'excluded', 'mergedInto']), from: text, to: text }),
  ),
}) satisfies z.ZodType<IncidentSummary>;

const run = z.object({
  ...{
    from: text,
    to: text,
    track: text,
    departure: time,
    arrival: time,
    platform: text.nullable(),
    stops: z.boolean(),
  },
  ...{ trip: text.nullable(), serviceDate: text.nullable(), startTime: text.nullable(), sequence: z.int().nullable() },
});

const plan = z.object({
  format: z.int(),
  policy: z.enum(POLICIES),
  window: z.object({ from: time, until: time }),
  incidents: z.array(z.object({ id: text, kind: z.enum(KINDS), start: time, end: time, text })),
  vehicles: z.array(z.object({ id: text, train: text.nullable(), runs: z.array(run) })),
  instructions: z.array(z.object({ kind: text, deadline: time, text })),
  advice: z.array(z.object({ place: text, towards: text, text })),
  score: z.object({ objective: figure, terms: z.record(text, figure), bound: figure.nullable() }),
});

const kpis = z.object({
  ...{ arrivals: figure, punctuality: figure.nullable(), punctualityStandard: text, onTime: figure.nullable() },
  ...{ excessWaitMinutes: figure.nullable(), cancelledRuns: figure, delayMinutes: figure },
}) satisfies z.ZodType<ServiceKpis>;

const rejection = z.object({
  ...{
    reason: text,
    message: text,
    input: text,
    source: text.optional(),
    file: text.optional(),
    line: z.int().optional(),
  },
}) satisfies z.ZodType<Rejection>;

const each = (prefix: string, changes: readonly string[], data: z.ZodType): Record<string, z.ZodType> =>
  Object.fromEntries(changes.map((change) => [`${prefix}.${change}`, data]));

/** The `data` of each type on each public topic. An event may have more fields than these. */
export const OUTPUT_SCHEMAS: Partial<Record<Topic, Readonly<Record<string, z.ZodType>>>> = {
  incidents: {
    ...each('incident', ['suspected', 'confirmed', 'revised', 'clearing', 'closed', 'dismissed'], incident),
    ...each(
      'plan',
      ['proposed', 'rejected', 'failed', 'expired', 'declined', 'withdrawn'],
      z.object({ request: text, reason: text }),
    ),
    ...each('feed', ['stale', 'frozen'], z.object({ source: text, heardAt: time, trains: names })),
  },
  plans: { 'plan.adopted': plan },
  kpis: { 'kpis.measured': kpis },
  forecasts: { 'forecast.made': forecastSchema },
  rejected: { 'event.rejected': rejection },
};
