import { buffer } from 'node:stream/consumers';
import { ClickHouseLogLevel, createClient, type ClickHouseClient, type ClickHouseSettings } from '@clickhouse/client';
import pRetry from 'p-retry';
import { BRIEF, READ_ONLY, refusalIn, rowsOf, wellFormedJson, type Database, type Parameters } from './database.ts';

export interface ServerSettings {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  readonly database: string;
  readonly timeoutSeconds: number;
  /** For a server whose certificate the system does not trust. */
  readonly ca?: Buffer;
}

/** The faults of a server that is busy, and not of the statement. */
const PASSING = new Set(['TOO_MANY_SIMULTANEOUS_QUERIES', 'TOO_MANY_PARTS', 'SOCKET_TIMEOUT', 'NETWORK_ERROR']);
const RETRIES = { retries: 3, minTimeout: 100 };

/** Makes the database if it is missing. */
export async function openServer(settings: ServerSettings): Promise<Database> {
  const outside = new ServerDatabase(settings, undefined);
  try {
    const parameters = { name: settings.database };
    const found = await rowsOf(outside, 'SELECT name FROM system.databases WHERE name = {name:String}', parameters);
    if (found.length === 0) await outside.send('CREATE DATABASE IF NOT EXISTS {name:Identifier}', parameters);
  } finally {
    await outside.close();
  }
  return new ServerDatabase(settings, settings.database);
}

/** Anything may be sent twice: every table replaces a row that has the same key. */
export class ServerDatabase implements Database {
  private readonly client: ClickHouseClient;
  private readonly host: string;
  private readonly closing = new AbortController();

  constructor({ url, username, password, timeoutSeconds, ca }: Omit<ServerSettings, 'database'>, database?: string) {
    this.host = new URL(url).host;
    this.client = createClient({
      url,
      username,
      password,
      database,
      request_timeout: 1000 * timeoutSeconds,
      ...(ca && { tls: { ca_cert: ca } }),
      application: 'turnback',
      // Or a failure could come in the middle of a result.
      clickhouse_settings: { wait_end_of_query: 1 },
      json: { stringify: wellFormedJson },
      log: { level: ClickHouseLogLevel.OFF },
    });
  }

  send(sql: string, parameters?: Parameters): Promise<Buffer> {
    return this.exec(sql, parameters, {});
  }

  ask(sql: string, parameters?: Parameters, isBrief = false): Promise<Buffer> {
    return this.exec(sql, parameters, isBrief ? BRIEF : READ_ONLY);
  }

  async insert(table: string, values: readonly object[]): Promise<void> {
    await this.persist(() => this.client.insert({ table, values, format: 'JSONEachRow' }));
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.client.close();
  }

  private exec(
    query: string,
    query_params: Parameters | undefined,
    clickhouse_settings: ClickHouseSettings,
  ): Promise<Buffer> {
    return this.persist(async () =>
      buffer((await this.client.exec({ query, query_params, clickhouse_settings })).stream),
    );
  }

  private async persist<Result>(request: () => Promise<Result>): Promise<Result> {
    const shouldRetry = ({ error }: { error: Error }): boolean => PASSING.has(refusalIn(error) ?? 'NETWORK_ERROR');
    try {
      return await pRetry(request, { ...RETRIES, shouldRetry, signal: this.closing.signal });
    } catch (error) {
      if (refusalIn(error)) throw error;
      const { message, code } = error as NodeJS.ErrnoException;
      throw new Error(`ClickHouse at ${this.host} does not answer: ${message.slice(0, 200) || code}`, { cause: error });
    }
  }
}
