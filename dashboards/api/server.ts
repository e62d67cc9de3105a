import type { AddressInfo } from 'node:net';
import { fastify, type FastifyError, type FastifyInstance } from 'fastify';
import { InputError } from '../../railway/input-error.ts';
import { admit } from './access.ts';
import { eventsIn, MOST_BYTES, tooLarge } from './events-body.ts';
import { HttpError } from './http-error.ts';

const MOST_CONNECTIONS = 1000;
const REQUEST_MS = 30_000;
const REFUSALS_LISTED = 100;

export interface Readiness {
  readonly ready: boolean;
  /** Why, by the name of each part that is not working. Some do not keep the process from being ready. */
  readonly faults: Readonly<Record<string, string>>;
}

export interface Refused {
  /** Its place in the request, from 0. */
  readonly index: number;
  readonly reason: string;
  readonly message: string;
}

/** What the routes need of the service. */
export interface Backend {
  readiness(): Readiness;
  status(): object;
  metricsText(): Promise<string>;
  /** Absent without that role. */
  readonly dashboard?: {
    /** Stores them all durably, and gives those that are sure to be rejected. */
    post(events: readonly string[], traceparent: string | undefined): Promise<Refused[]>;
    forecast(railway: string | undefined): Promise<unknown>;
    realtime(feed: string, railway: string | undefined): Promise<Uint8Array>;
  };
  onFault(error: Error): void;
}

export interface HttpServer {
  readonly url: string;
  /** Lets the requests in hand finish. */
  close(): Promise<void>;
}

export async function listen(
  backend: Backend,
  { host, port, token }: { host: string; port: number; token?: string },
): Promise<HttpServer> {
  const app = fastify({
    bodyLimit: MOST_BYTES,
    requestTimeout: REQUEST_MS,
    http: { headersTimeout: REQUEST_MS / 3, connectionsCheckingInterval: 1000 },
    forceCloseConnections: 'idle',
  });
  app.server.maxConnections = MOST_CONNECTIONS;
  addRefusals(app, backend);
  addProbes(app, backend);
  await app.register((api, _, done) => {
    api.addHook('onRequest', ({ headers }) => Promise.resolve().then(() => admit(headers, token)));
    addApi(api, backend);
    done();
  });
  try {
    await app.listen({ host, port });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(
      `cannot listen on ${host}:${port}: ${code === 'EADDRINUSE' ? 'the port is in use; choose another with --port' : message}`,
    );
  }
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
  return { url, close: () => app.close() };
}

function addProbes(app: FastifyInstance, backend: Backend): void {
  app.get('/healthz', () => ({ alive: true }));
  app.get('/readyz', (_, reply) => {
    const readiness = backend.readiness();
    return reply.code(readiness.ready ? 200 : 503).send(readiness);
  });
  app.get('/metrics', async (_, reply) =>
    reply.type('text/plain; version=0.0.4; charset=utf-8').send(await backend.metricsText()),
  );
}

function addApi(api: FastifyInstance, backend: Backend): void {
  api.removeAllContentTypeParsers();
  api.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  const dashboard = (): NonNullable<Backend['dashboard']> => {
    if (!backend.dashboard) throw new HttpError(404, 'only a process with the dashboard role has this route');
    return backend.dashboard;
  };
  api.get('/api/status', () => backend.status());
  api.get<{ Querystring: { railway?: string } }>('/api/forecast', ({ query }) => dashboard().forecast(query.railway));
  api.get<{ Querystring: { railway?: string }; Params: { feed: string } }>(
    '/api/gtfs-realtime/:feed',
    async ({ params, query }, reply) => {
      const message = await dashboard().realtime(params.feed.replace(/\.pb$/, ''), query.railway);
      return reply.type('application/x-protobuf').send(Buffer.from(message));
    },
  );
  api.post<{ Body: Buffer | undefined }>('/api/events', async ({ body = Buffer.alloc(0), headers }, reply) => {
    const events = eventsIn(body, headers['content-encoding']);
    const refused = await dashboard().post(events, /^[\da-f-]{55}$/.exec(String(headers.traceparent))?.[0]);
    const receipt = { stored: events.length, refused: refused.length, refusals: refused.slice(0, REFUSALS_LISTED) };
    const isAllBad = refused.length > 0 && refused.length === events.length;
    return reply.code(isAllBad ? 400 : 202).send(isAllBad ? { error: refused[0]!.message, ...receipt } : receipt);
  });
}

function addRefusals(app: FastifyInstance, backend: Backend): void {
  app.addHook('onRequest', (_, reply, done) => {
    void reply.headers({ 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' });
    done();
  });
  app.setNotFoundHandler((_, reply) => reply.code(404).send({ error: 'there is no such route' }));
  app.setErrorHandler((error: FastifyError, _, reply) => {
    const { statusCode = 500, message } = error.code === 'FST_ERR_CTP_BODY_TOO_LARGE' ? tooLarge() : error;
    if (statusCode === 500) backend.onFault(error);
    if (statusCode === 401) void reply.header('www-authenticate', 'Bearer');
    if (statusCode === 429 || statusCode === 503) void reply.header('retry-after', '1');
    return reply
      .code(statusCode)
      .send({ error: statusCode === 500 ? 'the service has failed; its log says why' : message });
  });
}
