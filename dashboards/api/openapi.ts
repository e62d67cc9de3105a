import { z } from 'zod';
import { SESSION_COOKIE } from './access.ts';
import { RIGHTS } from './rights.ts';
import type { Route } from './route.ts';

const JSON_TYPE = 'application/json';
const refusal = {
  description: 'Refused',
  content: { [JSON_TYPE]: { schema: schemaOf(z.object({ error: z.string() })) } },
};

export function openApiDocument(routes: readonly Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) (paths[route.path] ??= {})[route.method.toLowerCase()] = operationOf(route);
  return {
    openapi: '3.1.0',
    info: { title: 'Turnback', version: '1' },
    components: {
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer' },
        session: { type: 'apiKey', in: 'cookie', name: SESSION_COOKIE },
      },
      responses: { refusal },
    },
    paths,
  };
}

function operationOf({
  summary,
  right,
  query,
  body,
  upload,
  answer,
  type = JSON_TYPE,
  statuses,
  perMinute,
}: Route): object {
  const { properties = {}, required = [] } = query ? schemaOf(query, 'input') : {};
  const content = { [type]: { schema: schemaOf(answer) } };
  const taken = body ?? upload?.schema;
  const answers = Object.entries({ 200: 'Done', ...statuses }).filter(([status]) => !statuses || status in statuses);
  const who = right === 'anyone' ? 'Open to anyone.' : `For the role ${RIGHTS[right].roles.join(' or ')}.`;
  return {
    summary,
    description: perMinute === undefined ? who : `${who} At most ${perMinute} a minute.`,
    security: right === 'anyone' ? [] : [{ token: [] }, { session: [] }],
    parameters: Object.entries(properties).map(([name, schema]) => ({
      name,
      in: 'query',
      required: required.includes(name),
      schema,
    })),
    ...(taken && { requestBody: { required: true, content: { [JSON_TYPE]: { schema: schemaOf(taken, 'input') } } } }),
    responses: {
      ...Object.fromEntries(answers.map(([status, description]) => [status, { description, content }])),
      default: { $ref: '#/components/responses/refusal' },
    },
  };
}

function schemaOf(schema: z.ZodType, io: 'input' | 'output' = 'output'): z.core.JSONSchema.BaseSchema {
  const json = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
  delete json.$schema;
  return json;
}
