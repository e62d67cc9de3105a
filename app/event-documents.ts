import { z } from 'zod';
import { DATA, envelopeSchema } from '../railway/events.ts';
import { incidentReportSchema } from '../railway/incident-report.ts';
import { OUTPUT_SCHEMAS } from '../railway/output-schemas.ts';

/** What the twin reads of these, beyond what intake does. */
const REPORTED = incidentReportSchema.omit({ id: true }).partial().shape;
const INPUTS = {
  ...DATA,
  'incident.declared': DATA['incident.declared'].extend(REPORTED),
  'incident.updated': DATA['incident.updated'].extend(REPORTED),
};
const TOPICS: Readonly<Record<string, Readonly<Record<string, z.ZodType>>>> = { events: INPUTS, ...OUTPUT_SCHEMAS };

/** A JSON Schema of the whole event, for each type. */
export function jsonSchemas(): Map<string, object> {
  const entries = Object.values(TOPICS).flatMap((types) => Object.entries(types));
  return new Map(
    entries.map(([type, data]) => {
      const event = envelopeSchema.extend({ type: z.literal(type), data }).meta({ title: type });
      return [type, z.toJSONSchema(event, { io: 'input', target: 'draft-7' })];
    }),
  );
}

export function asyncApi(prefix: string, version: string): object {
  const each = <Value>(make: (topic: string, types: string[]) => [string, Value]): Record<string, Value> =>
    Object.fromEntries(Object.entries(TOPICS).map(([topic, types]) => make(topic, Object.keys(types))));
  const messages = (types: string[]): object =>
    Object.fromEntries(types.map((type) => [type, { $ref: `#/components/messages/${type}` }]));
  return {
    asyncapi: '3.0.0',
    info: {
      title: 'Turnback',
      version,
      description: 'CloudEvents 1.0 as JSON. Read the outputs with isolation.level=read_committed.',
    },
    defaultContentType: 'application/cloudevents+json',
    channels: each((topic, types) => [topic, { address: `${prefix}.${topic}`, messages: messages(types) }]),
    operations: each((topic) => [
      topic,
      { action: topic === 'events' ? 'receive' : 'send', channel: { $ref: `#/channels/${topic}` } },
    ]),
    components: {
      messages: Object.fromEntries([...jsonSchemas()].map(([name, payload]) => [name, { name, payload }])),
    },
  };
}
