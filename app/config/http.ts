import { isLoopback, type Account } from '../../dashboards/api/access.ts';
import { USER_ROLES } from '../../dashboards/api/rights.ts';
import type { HttpSettings } from '../../dashboards/api/server.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Environment, Settings } from './given.ts';
import { TOKEN } from './schema.ts';

export function httpOf(
  settings: Settings,
  flags: { host?: string; port?: number },
  environment: Environment,
): HttpSettings {
  const { http } = settings.given;
  const host = flags.host ?? http.host ?? '127.0.0.1';
  const shared = http.token === undefined ? [] : [{ name: 'token', roles: USER_ROLES, token: http.token }];
  const accounts = [...shared, ...usersOf(settings, environment, shared)];
  if (!isLoopback(host) && accounts.length === 0) {
    throw new InputError(
      `to listen on ${host}, list users in the --config file, or set http.token or TURNBACK_HTTP_TOKEN`,
    );
  }
  return { host, port: flags.port ?? http.port ?? 8080, hosts: http.hosts, accounts };
}

function usersOf({ given, fault }: Settings, environment: Environment, others: readonly Account[]): Account[] {
  const accounts = [...others];
  for (const [index, user] of (given.users ?? []).entries()) {
    const variable = /^\$\{(\w+)\}$/.exec(user.token)?.[1];
    const token = variable === undefined ? user.token : environment[variable];
    const at = (field: string): (string | number)[] => ['users', index, field];
    if (!token) throw fault(at('token'), `the variable ${variable} is not set`);
    if (!TOKEN.test(token)) throw fault(at('token'), 'give at least 16 letters, digits or signs, with no spaces');
    if (accounts.some((other) => other.token === token)) throw fault(at('token'), 'another user has the same token');
    if (accounts.some((other) => other.name === user.name)) throw fault(at('name'), 'another user has the same name');
    accounts.push({ ...user, token });
  }
  return accounts.slice(others.length);
}
