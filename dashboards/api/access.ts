import { hash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { HttpError } from './http-error.ts';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** With no token, only this machine's own programs are let in: not a page that its browser has loaded from elsewhere. */
export function admit({ host = '', origin, authorization = '' }: IncomingHttpHeaders, token: string | undefined): void {
  if (origin !== undefined && (!URL.canParse(origin) || new URL(origin).host !== host.toLowerCase())) {
    throw new HttpError(403, 'a page from another site may not use this service');
  }
  if (token === undefined) {
    if (isLoopback(host.replace(/:\d+$/, ''))) return;
    throw new HttpError(403, 'use localhost or 127.0.0.1 as the host, or set http.token');
  }
  const given = /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? '';
  if (!timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', token, 'buffer'))) {
    throw new HttpError(401, 'send the token as "Authorization: Bearer TOKEN"');
  }
}
