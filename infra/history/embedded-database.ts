import { buffer } from 'node:stream/consumers';
import {
  createClient,
  ClickHouseLogLevel,
  type ClickHouseClient,
  type ClickHouseClientConfigOptions,
  type ClickHouseSettings,
} from '@clickhouse/client';
import { InputError } from '../../railway/input-error.ts';
import { Turns } from '../stream/turns.ts';
import {
  BRIEF,
  DEFAULT_DATABASE,
  NoHistory,
  READ_ONLY,
  wellFormedJson,
  type Database,
  type Parameters,
} from './database.ts';

type Chdb = typeof import('chdb/connection');

/** ClickHouse's own engine, in this process. Never open it in a worker thread: the process dies when the thread ends. */
export async function openEmbedded(folder: string, chdb: Chdb): Promise<Database> {
  if (folder.includes('?')) throw new InputError('history cannot be kept under a name with a "?"', { file: folder });
  const writer = new Session(chdb, folder, {});
  try {
    await writer.send(`CREATE DATABASE IF NOT EXISTS ${DEFAULT_DATABASE}`);
    await writer.send(`USE ${DEFAULT_DATABASE}`);
  } catch (error) {
    await writer.close();
    throw error;
  }
  // A setting lasts as long as its session, so reading has one of its own.
  const [reader, guest] = [new Session(chdb, folder, READ_ONLY), new Session(chdb, folder, BRIEF)];
  const ready = Promise.all([reader, guest].map((session) => session.send(`USE ${DEFAULT_DATABASE}`)));
  return {
    send: (sql, parameters) => writer.send(sql, parameters),
    ask: (sql, parameters, isBrief) => ready.then(() => (isBrief ? guest : reader).send(sql, parameters)),
    insert: (table, values) => writer.take((client) => client.insert({ table, values, format: 'JSONEachRow' })).then(),
    close: () =>
      guest
        .close()
        .finally(() => reader.close())
        .finally(() => writer.close()),
  };
}

export async function loadChdb(): Promise<Chdb> {
  try {
    return await import('chdb/connection');
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0]!;
    throw new NoHistory(
      `There is no history, since the embedded ClickHouse cannot be loaded (${cause}). On Linux or macOS, install with ` +
        'the optional dependencies; or give the URL of a ClickHouse server as history.url or TURNBACK_HISTORY_URL.',
    );
  }
}

class Session {
  private readonly client: ClickHouseClient;
  private readonly turns = new Turns();
  private settings: ClickHouseSettings;

  constructor({ createChdbConnection }: Chdb, path: string, settings: ClickHouseSettings) {
    this.settings = settings;
    this.client = createClient({
      // chdb is typed against its own copy of the client's interfaces.
      connection: createChdbConnection({ path }) as unknown as ClickHouseClientConfigOptions['connection'],
      json: { stringify: wellFormedJson },
      log: { level: ClickHouseLogLevel.OFF },
    });
  }

  send(query: string, query_params?: Parameters): Promise<Buffer> {
    return this.take(async (client) => {
      const clickhouse_settings = this.settings;
      this.settings = {};
      return buffer((await client.exec({ query, query_params, clickhouse_settings })).stream);
    });
  }

  take<Result>(task: (client: ClickHouseClient) => Promise<Result>): Promise<Result> {
    return this.turns.take(async () => {
      try {
        return await task(this.client);
      } catch (error) {
        // What a failed query had written so far would come out in front of the next result.
        await this.client.command({ query: 'SELECT 1' }).catch(() => undefined);
        throw error;
      }
    });
  }

  close(): Promise<void> {
    return this.turns.take(() => this.client.close());
  }
}
