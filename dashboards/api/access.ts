import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { HttpError } from './http-error.ts';
import { RIGHTS, rightsOf, USER_ROLES, type Right, type UserRole } from './rights.ts';

export const SESSION_COOKIE = 'turnback_session';
/** Longer than any shift. */
export const SESSION_SECONDS = 16 * 3600;

export interface User {
  readonly name: string;
  readonly roles: readonly UserRole[];
}

export interface Account extends User {
  readonly token: string;
}

/** Whoever can reach a service that has no accounts, which only this machine can. */
const LOCAL: User = { name: 'local', roles: USER_ROLES };

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** Who a request is from, and whether a browser was tricked into making it. */
export class Access {
  private readonly accounts: readonly Account[];
  private readonly hosts: readonly string[] | undefined;

  constructor(accounts: readonly Account[], hosts: readonly string[] | undefined) {
    this.accounts = accounts;
    this.hosts = hosts;
  }

  get hasAccounts(): boolean {
    return this.accounts.length > 0;
  }

  /** Another site can point its own name at this machine. It then gets no cookie, but needs none if there are no accounts. */
  checkHost({ host = '' }: IncomingHttpHeaders): void {
    const name = host.replace(/:\d+$/, '').toLowerCase();
    if (isLoopback(name) || (this.hasAccounts && (this.hosts?.includes(name) ?? true))) return;
    throw new HttpError(
      403,
      this.hasAccounts ? 'that name is not among http.hosts' : 'use localhost or 127.0.0.1 as the host, or list users',
    );
  }

  checkOrigin({ host = '', origin, 'sec-fetch-site': site = 'none' }: IncomingHttpHeaders): void {
    const isOwn = origin === undefined || (URL.canParse(origin) && new URL(origin).host === host.toLowerCase());
    if (!isOwn || (site !== 'same-origin' && site !== 'none')) {
      throw new HttpError(403, 'a page from another site may not use this service');
    }
  }

  userOf({ authorization }: IncomingHttpHeaders, session: string | undefined): User | null {
    if (!this.hasAccounts) return LOCAL;
    if (authorization !== undefined) return this.withToken(/^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? '');
    const [name = '', until = '', seal = ''] = session?.split('.') ?? [];
    const account = this.accounts.find((each) => encoded(each.name) === name);
    return account && isSame(seal, sealOf(account, until)) && Number(until) > Date.now() / 1000 ? account : null;
  }

  withToken(token: string): Account | null {
    return this.accounts.filter((account) => isSame(token, account.token))[0] ?? null;
  }

  /** Sealed with the user's own token, so it outlives a restart, and ends when the token is changed. */
  sessionFor(account: Account): string {
    const until = String(Math.floor(Date.now() / 1000) + SESSION_SECONDS);
    return [encoded(account.name), until, sealOf(account, until)].join('.');
  }
}

export function demand(user: User | null, right: Right): User {
  if (!user) throw new HttpError(401, 'sign in, or send a token as "Authorization: Bearer TOKEN"');
  if (rightsOf(user.roles).includes(right)) return user;
  throw new HttpError(
    403,
    `${user.name} may not ${RIGHTS[right].to}; that takes the role ${RIGHTS[right].roles.join(' or ')}`,
  );
}

function sealOf({ name, token }: Account, until: string): string {
  return createHmac('sha256', token)
    .update(JSON.stringify([SESSION_COOKIE, name, until]))
    .digest('base64url');
}

function encoded(name: string): string {
  return Buffer.from(name).toString('base64url');
}

function isSame(one: string, other: string): boolean {
  return timingSafeEqual(hash('sha256', one, 'buffer'), hash('sha256', other, 'buffer'));
}
