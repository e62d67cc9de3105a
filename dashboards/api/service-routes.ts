import { z } from 'zod';
import { envelopeSchema } from '../../railway/events.ts';
import { forecastSchema, type Forecast } from '../../railway/forecast.ts';
import { OUTPUT_SCHEMAS } from '../../railway/output-schemas.ts';
import type { Backend } from './backend.ts';
import { eventsIn, MOST_BYTES } from './events-body.ts';
import { railwayQuery, route, type Route } from './route.ts';

const REFUSALS_LISTED = 100;

const receipt = z.object({
  error: z.string().optional(),
  stored: z.int(),
  refused: z.int(),
  refusals: z.array(z.object({ index: z.int(), reason: z.string(), message: z.string() })),
});

export function probeRoutes(backend: Backend): Route[] {
  return [
    route({
      method: 'GET',
      path: '/healthz',
      summary: 'Whether the process runs',
      right: 'anyone',
      answer: z.object({ alive: z.boolean() }),
      handle: () => ({ alive: true }),
    }),
    route({
      method: 'GET',
      path: '/readyz',
      summary: 'Whether each part works',
      right: 'anyone',
      answer: z.object({ ready: z.boolean(), faults: z.record(z.string(), z.string()) }),
      statuses: { 200: 'Ready', 503: 'Not ready' },
      handle({ reply }) {
        const readiness = backend.readiness();
        void reply.code(readiness.ready ? 200 : 503);
        return readiness;
      },
    }),
  ];
}

export function serviceRoutes(service: NonNullable<Backend['service']>): Route[] {
  return [
    route({
      method: 'GET',
      path: '/metrics',
      summary: 'For Prometheus',
      right: 'anyone',
      answer: z.string(),
      type: 'text/plain; version=0.0.4; charset=utf-8',
      handle: () => service.metricsText(),
    }),
    route({
      method: 'GET',
      path: '/api/status',
      summary: 'The clock, the counts and the feeds of each twin in this process',
      right: 'view',
      answer: z.looseObject({}),
      handle: () => ({ ...service.status() }),
    }),
  ];
}

export function streamRoutes(stream: NonNullable<Backend['stream']>): Route[] {
  const realtime = ['trip-updates', 'alerts'].map((feed) =>
    route({
      method: 'GET',
      path: `/api/gtfs-realtime/${feed}.pb`,
      summary: `The plan in force, as GTFS-Realtime ${feed.replace('-', ' ')}`,
      right: 'view',
      query: railwayQuery,
      answer: z.instanceof(Buffer),
      type: 'application/x-protobuf',
      handle: async ({ query }) => Buffer.from(await stream.realtime(feed, query.railway)),
    }),
  );
  return [
    ...realtime,
    route({
      method: 'GET',
      path: '/api/forecast',
      summary: 'Expected times for every train',
      right: 'view',
      query: railwayQuery,
      answer: forecastSchema,
      handle: async ({ query }) => (await stream.forecast(query.railway)) as Forecast,
    }),
    route({
      method: 'GET',
      path: '/api/plan',
      summary: 'The latest plan to have taken force, as a plan file; null if there is none',
      right: 'view',
      query: railwayQuery,
      answer: OUTPUT_SCHEMAS.plans!['plan.adopted']!.nullable(),
      perMinute: 600,
      handle: ({ query }) => stream.plan(query.railway),
    }),
    route({
      method: 'POST',
      path: '/api/events',
      summary: 'Takes one event, a JSON array or JSON Lines, plain or gzipped',
      right: 'feed',
      upload: { bytes: MOST_BYTES, schema: z.union([envelopeSchema, z.array(envelopeSchema)]) },
      answer: receipt,
      statuses: { 202: 'All are stored durably', 400: 'None can be used' },
      perMinute: 600_000,
      async handle({ request: { body = Buffer.alloc(0), headers }, reply }) {
        const events = eventsIn(body as Buffer, headers['content-encoding']);
        const refused = await stream.post(events, /^[\da-f-]{55}$/.exec(String(headers.traceparent))?.[0]);
        const isAllBad = refused.length > 0 && refused.length === events.length;
        void reply.code(isAllBad ? 400 : 202);
        const counts = { stored: events.length, refused: refused.length, refusals: refused.slice(0, REFUSALS_LISTED) };
        return isAllBad ? { error: refused[0]!.message, ...counts } : counts;
      },
    }),
  ];
}
