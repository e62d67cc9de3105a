import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { ClickHouseError } from '@clickhouse/client';
import type { Database } from './database.ts';

const KEY_FILE = 'door.json';
const ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r' };

/** How to reach a door. Only the folder's owner can read it. */
export interface DoorKey {
  readonly url: string;
  readonly username: string;
  readonly password: string;
}

export interface Door {
  readonly key: DoorKey;
  close(): Promise<void>;
}

/**
 * Only one process can have the embedded engine open. It lets the others in on a loopback port, by as much of
 * ClickHouse's HTTP interface as `ServerDatabase` uses.
 */
export async function openDoor(folder: string, database: Database, beforeRead?: () => Promise<void>): Promise<Door> {
  const [username, password] = ['turnback', randomBytes(24).toString('hex')];
  const expected = Buffer.from(`Basic ${btoa(`${username}:${password}`)}`);
  const server = createServer((request, response) => {
    const given = Buffer.from(request.headers.authorization ?? '');
    if (given.length === expected.length && timingSafeEqual(given, expected)) {
      answer(request, database, beforeRead).then(
        (result) => response.end(result),
        (error: Error) => refuse(response, 500, error),
      );
    } else refuse(response, 403, { code: '516', type: 'AUTHENTICATION_FAILED', message: 'Authentication failed.' });
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const key = { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, username, password };
  const file = join(folder, KEY_FILE);
  const close = async (): Promise<void> => {
    await rm(file, { force: true });
    await once(server.close(), 'close');
  };
  try {
    await writeFile(`${file}.new`, JSON.stringify(key), { mode: 0o600 });
    await rename(`${file}.new`, file);
  } catch (error) {
    await close();
    throw error;
  }
  return { key, close };
}

export async function doorKey(folder: string): Promise<DoorKey> {
  return JSON.parse(await readFile(join(folder, KEY_FILE), 'utf8')) as DoorKey;
}

async function answer(request: IncomingMessage, database: Database, beforeRead?: () => Promise<void>): Promise<Buffer> {
  const search = new URL(request.url!, 'http://door').searchParams;
  const sql = [search.get('query'), await text(request)].filter(Boolean).join('\n');
  const given = [...search].filter(([name]) => name.startsWith('param_'));
  const parameters = Object.fromEntries(given.map(([name, value]) => [name.slice('param_'.length), unescaped(value)]));
  if (!search.has('readonly')) return database.send(sql, parameters);
  await beforeRead?.();
  return database.ask(sql, parameters, search.has('max_result_rows'));
}

function unescaped(value: string): string {
  return value.replace(/\\(.)/gs, (_, mark: string) => ESCAPES[mark] ?? mark);
}

function refuse(response: ServerResponse, status: number, error: Partial<ClickHouseError>): void {
  const { code, type, message } = error;
  response.writeHead(status).end(type ? `Code: ${code}. DB::Exception: ${message} (${type})` : message);
}
