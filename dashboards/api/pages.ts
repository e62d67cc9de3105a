import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fastifyStatic } from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import type { Access } from './access.ts';
import { HttpError } from './http-error.ts';

/** Nothing is loaded from anywhere else, and no other site may frame a button. The charts bring their own styles. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; base-uri 'none'; form-action 'self'";
const VIEWS = ['/', '/overview', '/desk', '/desk/*'];

/** The web app. It holds nothing of the railway, so it needs no credentials. */
export async function addPages(app: FastifyInstance, folder: string, access: Access): Promise<void> {
  app.addHook('onRequest', ({ headers }) => Promise.resolve().then(() => access.checkHost(headers)));
  await app.register(fastifyStatic, {
    root: join(folder, 'assets'),
    prefix: '/assets/',
    immutable: true,
    maxAge: '1y',
  });
  for (const view of VIEWS) {
    app.get(view, (_, reply) => {
      if (!existsSync(join(folder, 'index.html')))
        throw new HttpError(404, 'the pages have not been built; run npm run build');
      return reply
        .header('content-security-policy', POLICY)
        .sendFile('index.html', folder, { cacheControl: false, etag: false, lastModified: false });
    });
  }
}
