import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** Only to catch a hang. */
const LONGEST_MS = 150_000;

/** Asks again and again until the answer is something. To throw is to say "not yet". */
export async function until<Answer>(
  ask: () => Answer | Promise<Answer>,
  everyMs = 50,
): Promise<NonNullable<Exclude<Answer, false>>> {
  let cause: unknown;
  for (const end = Date.now() + LONGEST_MS; Date.now() < end; await sleep(everyMs)) {
    const answer = await Promise.resolve()
      .then(ask)
      .catch((error: unknown) => void (cause = error));
    if (answer) return answer as NonNullable<Exclude<Answer, false>>;
  }
  throw new Error(`waited in vain for ${ask.toString()}`, { cause });
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export function isInstalled(program: string): boolean {
  return spawnSync(program, ['--version']).error === undefined;
}
