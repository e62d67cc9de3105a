import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { User } from './access.ts';
import { HttpError } from './http-error.ts';
import type { Right } from './rights.ts';

export const MOST_JSON_BYTES = 128 * 1024;

/** Most routes take this. */
export const railwayQuery = z.object({
  railway: z.string().max(256).optional().describe('Needed if there are several'),
});

interface Call<Query, Body> {
  readonly query: Query;
  readonly body: Body;
  /** Null only on a route that is open to anyone. */
  readonly user: User | null;
  /** For an answer that goes on after a session may have ended. */
  readonly isStillAllowed: () => boolean;
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
}

/** One route. The server checks requests by it, and the OpenAPI document is made from it. */
export interface Route<Query = unknown, Body = unknown, Answer = unknown> {
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  readonly summary: string;
  readonly right: Right | 'anyone';
  readonly query?: z.ZodType<Query>;
  /** As JSON. */
  readonly body?: z.ZodType<Body>;
  /** For a body that the route reads itself. */
  readonly upload?: { readonly bytes: number; readonly schema: z.ZodType };
  /** As JSON, unless it has a `type`. */
  readonly answer: z.ZodType<Answer>;
  readonly type?: string;
  /** What each status means, if there is more to say than 200 and the usual refusals. */
  readonly statuses?: Readonly<Record<number, string>>;
  /** For one user at one address. */
  readonly perMinute?: number;
  handle(call: Call<Query, Body>): NoInfer<Answer> | Promise<NoInfer<Answer>>;
}

export function route<Query, Body, Answer>(definition: Route<Query, Body, Answer>): Route {
  return definition;
}

export function parsed<Value>(schema: z.ZodType<Value> | undefined, value: unknown): Value | undefined {
  const result = schema?.safeParse(value);
  if (!result || result.success) return result?.data;
  const { path, message } = result.error.issues[0]!;
  throw new HttpError(400, `${path.join('.') || 'request'}: ${message.replace('Invalid input: ', '')}`);
}

/** A form on another site cannot send this type without asking first. */
export function jsonIn({ body, headers }: FastifyRequest): unknown {
  if (!/^application\/json\b/i.test(headers['content-type'] ?? ''))
    throw new HttpError(415, 'send the body as application/json');
  try {
    return JSON.parse(String(body));
  } catch (error) {
    throw new HttpError(400, `the body is not JSON: ${(error as SyntaxError).message}`);
  }
}
