import type { AddressInfo } from 'node:net';
import { fastifyCookie } from '@fastify/cookie';
import { fastifyRateLimit } from '@fastify/rate-limit';
import { fastify, type FastifyError, type FastifyInstance, type FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../railway/input-error.ts';
import { deskRoutes } from '../desk/routes.ts';
import { Broadcast } from '../room/broadcast.ts';
import { roomRoutes } from '../room/routes.ts';
import { Access, demand, SESSION_COOKIE, type Account, type User } from './access.ts';
import type { Backend } from './backend.ts';
import { tooLarge } from './events-body.ts';
import { HttpError } from './http-error.ts';
import { openApiDocument } from './openapi.ts';
import { addPages } from './pages.ts';
import { jsonIn, MOST_JSON_BYTES, parsed, route, type Route } from './route.ts';
import { probeRoutes, serviceRoutes, streamRoutes } from './service-routes.ts';
import { sessionRoutes } from './session-routes.ts';

const MOST_CONNECTIONS = 1000;
const REQUEST_MS = 30_000;
/** Of a connection on which nothing moves, either way. */
const IDLE_MS = 120_000;
const USUAL_PER_MINUTE = 6000;
const STRANGERS_PER_MINUTE = 60;

export interface HttpSettings {
  readonly host: string;
  readonly port: number;
  /** The only names by which it may be reached, besides loopback's. */
  readonly hosts?: readonly string[];
  /** With none, anyone who can reach it may do anything. */
  readonly accounts: readonly Account[];
}

export interface HttpServer {
  readonly url: string;
  /** Lets the requests in hand finish. */
  close(): Promise<void>;
}

/** `pages` is the folder of the built web app. */
export async function listen(
  backend: Backend,
  { host, port, hosts, accounts }: HttpSettings,
  pages?: string,
): Promise<HttpServer> {
  const app = fastify({
    bodyLimit: MOST_JSON_BYTES,
    requestTimeout: REQUEST_MS,
    connectionTimeout: IDLE_MS,
    http: { headersTimeout: REQUEST_MS / 3, connectionsCheckingInterval: 1000 },
    forceCloseConnections: 'idle',
    exposeHeadRoutes: false,
  });
  app.server.maxConnections = MOST_CONNECTIONS;
  const access = new Access(accounts, hosts);
  const broadcast = new Broadcast(backend);
  addRefusals(app, backend);
  await app.register(fastifyCookie);
  await app.register(fastifyRateLimit, { global: false });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  for (const each of routesOf(backend, access, broadcast)) addRoute(app, each, access);
  if (pages !== undefined && backend.rooms) await app.register((scope) => addPages(scope, pages, access));
  try {
    await app.listen({ host, port });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'the port is in use; choose another with --port' : message;
    throw new InputError(`cannot listen on ${host}:${port}: ${cause}`);
  }
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
  return {
    url,
    close() {
      broadcast.close();
      return app.close();
    },
  };
}

function routesOf(backend: Backend, access: Access, broadcast: Broadcast): Route[] {
  const { service, stream, rooms, history } = backend;
  const routes: Route[] = [
    ...probeRoutes(backend),
    ...sessionRoutes(access, backend),
    ...(service ? serviceRoutes(service) : []),
    ...(stream ? streamRoutes(stream) : []),
    ...(rooms ? roomRoutes(backend, broadcast) : []),
    ...(history ? deskRoutes(history, rooms ?? []) : []),
    route({
      method: 'GET',
      path: '/api/openapi.json',
      summary: 'This document',
      right: 'anyone',
      answer: z.looseObject({}),
      perMinute: 60,
      handle: () => ({ ...openApiDocument(routes) }),
    }),
  ];
  return routes;
}

function addRoute(app: FastifyInstance, definition: Route, access: Access): void {
  const {
    method,
    path,
    right,
    upload,
    type = 'application/json; charset=utf-8',
    perMinute = USUAL_PER_MINUTE,
  } = definition;
  const userOf = ({ headers, cookies }: FastifyRequest): User | null => access.userOf(headers, cookies[SESSION_COOKIE]);
  const isApi = path.startsWith('/api/');
  const limit = app.createRateLimit({
    timeWindow: 60_000,
    keyGenerator: (request) => `${path} ${method} ${request.ip} ${userOf(request)?.name ?? ''}`,
    max: (request) => (userOf(request) ? perMinute : Math.min(perMinute, STRANGERS_PER_MINUTE)),
  });
  app.route({
    method,
    url: path,
    bodyLimit: upload?.bytes,
    // Before the body is read. Probes come from Kubernetes and Prometheus, under any name.
    async onRequest(request, reply) {
      if (!isApi) return;
      access.checkHost(request.headers);
      access.checkOrigin(request.headers);
      const rate = await limit(request);
      if (!rate.isAllowed && rate.isExceeded) {
        void reply.header('retry-after', rate.ttlInSeconds);
        throw new HttpError(429, `this route takes at most ${rate.max} requests a minute`);
      }
      if (right !== 'anyone') demand(userOf(request), right);
    },
    async handler(request, reply) {
      const query = parsed(definition.query, request.query);
      const body = definition.body && parsed(definition.body, jsonIn(request));
      const isStillAllowed = (): boolean => userOf(request) !== null;
      const answer = await definition.handle({ query, body, user: userOf(request), isStillAllowed, request, reply });
      return reply.sent ? reply : reply.type(type).send(answer);
    },
  });
}

function addRefusals(app: FastifyInstance, backend: Backend): void {
  app.addHook('onRequest', (_, reply, done) => {
    void reply.headers({
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
      'referrer-policy': 'same-origin',
    });
    done();
  });
  app.setNotFoundHandler((_, reply) => reply.code(404).send({ error: 'this process has no such route' }));
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const { statusCode = 500, message } = refusalFor(error, request);
    if (statusCode === 500) backend.onFault(error);
    if (statusCode === 401) void reply.header('www-authenticate', 'Bearer');
    if ((statusCode === 429 || statusCode === 503) && !reply.hasHeader('retry-after'))
      void reply.header('retry-after', '1');
    return reply
      .code(statusCode)
      .send({ error: statusCode === 500 ? 'the service has failed; its log says why' : message });
  });
}

function refusalFor(error: FastifyError, { routeOptions }: FastifyRequest): { statusCode?: number; message: string } {
  if (error instanceof InputError) return new HttpError(400, error.message);
  if (error.code !== 'FST_ERR_CTP_BODY_TOO_LARGE') return error;
  return routeOptions.bodyLimit > MOST_JSON_BYTES
    ? tooLarge()
    : new HttpError(413, `the body may have at most ${MOST_JSON_BYTES} bytes`);
}
