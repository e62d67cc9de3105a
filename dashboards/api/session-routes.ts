import type {} from '@fastify/cookie';
import { z } from 'zod';
import { SESSION_COOKIE, SESSION_SECONDS, type Access, type User } from './access.ts';
import type { Backend } from './backend.ts';
import { HttpError } from './http-error.ts';
import { RIGHTS, rightsOf, type Right } from './rights.ts';
import { route, type Route } from './route.ts';

const sessionSchema = z.object({
  user: z.object({ name: z.string(), rights: z.array(z.enum(Object.keys(RIGHTS) as Right[])) }).nullable(),
  hasAccounts: z.boolean(),
  railways: z.array(z.string()),
  isDemo: z.boolean(),
});
export type Session = z.output<typeof sessionSchema>;

export function sessionRoutes(access: Access, { rooms = [], demo }: Backend): Route[] {
  const common = { path: '/api/session', right: 'anyone', answer: sessionSchema } as const;
  const sessionOf = (user: User | null): Session => ({
    user: user && { name: user.name, rights: rightsOf(user.roles) },
    hasAccounts: access.hasAccounts,
    railways: user ? rooms.map(({ name }) => name) : [],
    isDemo: demo !== undefined,
  });
  return [
    route({
      ...common,
      method: 'GET',
      summary: 'Who is asking, and what they may do',
      handle: ({ user }) => sessionOf(user),
    }),
    route({
      ...common,
      method: 'POST',
      summary: 'Signs a browser in, with a cookie',
      body: z.object({ token: z.string().max(1000) }),
      perMinute: 20,
      handle({ body, request, reply }) {
        const account = access.withToken(body.token.trim());
        if (!account) throw new HttpError(401, 'that token is not known');
        const secure = request.headers.origin?.startsWith('https:') ?? false;
        const options = { path: '/', httpOnly: true, sameSite: 'strict', secure, maxAge: SESSION_SECONDS } as const;
        void reply.setCookie(SESSION_COOKIE, access.sessionFor(account), options);
        return sessionOf(account);
      },
    }),
    route({
      ...common,
      method: 'DELETE',
      summary: 'Signs a browser out',
      handle({ reply }) {
        void reply.clearCookie(SESSION_COOKIE, { path: '/' });
        return sessionOf(null);
      },
    }),
  ];
}
