import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import pRetry from 'p-retry';
import { FolderInUse, lockFolder } from '../stream/lock.ts';
import type { Database } from './database.ts';
import { doorKey, openDoor } from './door.ts';
import { loadChdb, openEmbedded } from './embedded-database.ts';
import { migrate } from './migrations.ts';
import { openServer, ServerDatabase, type ServerSettings } from './server-database.ts';

/** Longer than any query may run. */
const DOOR_TIMEOUT_SECONDS = 90;
/** The process that has the folder may be only starting, or just ending. */
const WAIT_FOR_DOOR = { retries: 40, minTimeout: 50, maxTimeout: 500, randomize: true };

/** A server, or else the embedded engine in a folder. */
export interface HistoryPlace {
  readonly server?: ServerSettings;
  readonly folder: string;
}

/** Opens history, with its schema up to date. `beforeRead` goes before each query of another process. */
export async function openHistory(
  { server, folder }: HistoryPlace,
  beforeRead?: () => Promise<void>,
): Promise<Database> {
  if (server) return migrated(await openServer(server));
  await mkdir(folder, { recursive: true });
  const attempt = async (): Promise<Database> => {
    try {
      return await own(folder, beforeRead);
    } catch (error) {
      if (!(error instanceof FolderInUse)) throw error;
      return visit(folder).catch(() => Promise.reject(error));
    }
  };
  return pRetry(attempt, { ...WAIT_FOR_DOOR, shouldRetry: ({ error }) => error instanceof FolderInUse });
}

async function own(folder: string, beforeRead?: () => Promise<void>): Promise<Database> {
  const unlock = lockFolder(folder);
  let database: Database | undefined;
  try {
    database = await openEmbedded(join(folder, 'clickhouse'), await loadChdb());
    await migrate(database);
    const [engine, door] = [database, await openDoor(folder, database, beforeRead)];
    const close = async (): Promise<void> => {
      await door.close();
      await engine.close().finally(unlock);
    };
    return { ...engine, close };
  } catch (error) {
    await database?.close();
    unlock();
    throw error;
  }
}

async function visit(folder: string): Promise<Database> {
  return migrated(new ServerDatabase({ ...(await doorKey(folder)), timeoutSeconds: DOOR_TIMEOUT_SECONDS }));
}

async function migrated(database: Database): Promise<Database> {
  try {
    await migrate(database);
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}
