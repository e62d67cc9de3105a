import { Readable } from 'node:stream';
import type { Seconds } from '../../railway/time.ts';
import { bytesOf, payloadOf } from '../feeds/decoder.ts';
import { pause } from './pause.ts';
import type { Transport } from './transport.ts';

const LONGEST_RETRY_AFTER: Seconds = 3600;
const CONDITIONS = { etag: 'if-none-match', 'last-modified': 'if-modified-since' };

export interface PollSettings {
  readonly name: string;
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly every: Seconds;
  readonly timeout: Seconds;
}

/** No message has the URL in it, since that may hold a key. */
export function polling(settings: PollSettings): Transport {
  let conditions: Record<string, string> = {};
  let notBefore = 0;
  const ask = async (stop: AbortSignal): Promise<{ bytes: Buffer; headers: Headers } | null> => {
    // A redirect would take the key along to wherever it leads.
    const redirect = Object.keys(settings.headers ?? {}).length > 0 ? 'manual' : 'follow';
    const response = await fetch(settings.url, {
      headers: { ...settings.headers, ...conditions },
      redirect,
      signal: stop,
    });
    const { status, headers, body } = response;
    if (status === 200 && body)
      return { bytes: await bytesOf({ file: settings.name, open: () => Readable.fromWeb(body) }), headers };
    await body?.cancel();
    if (status === 304 || status === 204) return null;
    notBefore = retryTime(headers.get('retry-after'));
    const hint =
      status === 401 || status === 403
        ? '; check the key'
        : status < 400
          ? '; give the address that it redirects to'
          : '';
    throw new Error(`the server answered ${status}${hint}`);
  };

  return async (receiver, stop) => {
    for (;;) {
      await pause(Math.max(0, notBefore - Date.now()), stop);
      if (stop.aborted) return;
      const began = Date.now();
      const answer = await within(settings.timeout, stop, ask);
      const fault =
        answer && (await receiver.take(payloadOf(settings.name, answer.bytes, Math.floor(Date.now() / 1000))));
      if (fault) throw new Error(fault);
      if (answer) conditions = conditionsFrom(answer.headers);
      receiver.working();
      notBefore = began + 1000 * settings.every;
    }
  };
}

async function within<Result>(
  seconds: Seconds,
  stop: AbortSignal,
  ask: (signal: AbortSignal) => Promise<Result>,
): Promise<Result | null> {
  const limit = new AbortController();
  const abort = (): void => limit.abort();
  const timer = setTimeout(abort, 1000 * seconds);
  stop.addEventListener('abort', abort);
  try {
    return await ask(limit.signal);
  } catch (error) {
    if (stop.aborted) return null;
    const { message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
    const why = cause ? `the server cannot be reached: ${cause.code ?? cause.message}` : message;
    throw new Error(limit.signal.aborted ? `the server did not answer within ${seconds} s` : why, { cause: error });
  } finally {
    clearTimeout(timer);
    stop.removeEventListener('abort', abort);
  }
}

function conditionsFrom(headers: Headers): Record<string, string> {
  return Object.fromEntries(
    Object.entries(CONDITIONS).flatMap(([given, asked]) => (headers.has(given) ? [[asked, headers.get(given)!]] : [])),
  );
}

function retryTime(header: string | null): number {
  const time = /^\d+$/.test(header ?? '') ? Date.now() + 1000 * Number(header) : Date.parse(header ?? '');
  return Math.min(time || 0, Date.now() + 1000 * LONGEST_RETRY_AFTER);
}
