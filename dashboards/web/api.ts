import { useEffect, useState } from 'react';

export type Parameters = Readonly<Record<string, string | null | undefined>>;

export function addressOf(path: string, parameters: Parameters = {}): string {
  const query = new URLSearchParams(
    Object.entries(parameters).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  );
  return query.size > 0 ? `${path}?${query}` : path;
}

/** Rejects with the service's own words. */
export async function ask<Answer>(
  address: string,
  body?: unknown,
  method = body === undefined ? 'GET' : 'POST',
): Promise<Answer> {
  const sent = body !== undefined && { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const response = await fetch(address, { method, ...sent }).catch(() => {
    throw new Error('the service cannot be reached');
  });
  const answer = (await response.json().catch(() => ({}))) as { error?: string };
  if (!response.ok) throw new Error(answer.error ?? `the service answered ${response.status}`);
  return answer as Answer;
}

export interface Asked<Answer> {
  readonly answer?: Answer;
  readonly error?: string;
}

/** Asks again when the address or `revision` changes, and keeps the last answer for that address meanwhile. */
export function useAnswer<Answer>(address: string | null, revision?: unknown): Asked<Answer> {
  const [held, setHeld] = useState<Asked<Answer> & { address?: string }>({});
  useEffect(() => {
    if (address === null) return undefined;
    let isWanted = true;
    ask<Answer>(address).then(
      (answer) => isWanted && setHeld({ address, answer }),
      (error: Error) => isWanted && setHeld({ address, error: error.message }),
    );
    return () => void (isWanted = false);
  }, [address, revision]);
  return held.address === address ? held : {};
}
