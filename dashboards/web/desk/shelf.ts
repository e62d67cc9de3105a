import { createContext, useContext, useEffect, useState } from 'react';
import { useSearchParams } from 'wouter';
import type { Choices, Holding, Holdings } from '../../desk/answers.ts';
import { addressOf, ask, type Asked, type Parameters } from '../api.ts';

const POLL_MS = { loading: 1500, usual: 5000 };

/** The railway whose history is on the desk. */
export interface Shelf {
  readonly holding: Holding;
  /** It changes when history has. */
  readonly revision: string;
  readonly refresh: () => void;
}

export const ShelfContext = createContext<Shelf | null>(null);
export const ChoicesContext = createContext<Choices>({ lines: [], kinds: [], causes: [], places: [] });

export function useShelf(): Shelf {
  return useContext(ShelfContext)!;
}

export function useChoices(): Choices & { lineName: (id: string) => string } {
  const choices = useContext(ChoicesContext);
  return { ...choices, lineName: (id) => choices.lines.find((line) => line.id === id)?.name ?? id };
}

/** Asks again and again, and keeps the last answer through a failure. */
export function useHoldings(): Asked<Holdings> & { refresh: () => void } {
  const [held, setHeld] = useState<Asked<Holdings>>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let [isWanted, timer] = [true, 0];
    const again = (after: number): void => void (timer = window.setTimeout(poll, after));
    function poll(): void {
      if (document.hidden) return again(POLL_MS.loading);
      ask<Holdings>('/api/history/railways').then(
        (answer) => isWanted && (setHeld({ answer }), again(answer.loading ? POLL_MS.loading : POLL_MS.usual)),
        ({ message }: Error) => isWanted && (setHeld((was) => ({ ...was, error: message })), again(POLL_MS.usual)),
      );
    }
    poll();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [round]);
  return { ...held, refresh: () => setRound((was) => was + 1) };
}

export function useAddress(): (path: string, parameters?: Parameters) => string {
  const railway = useShelf().holding.name;
  return (path, parameters) => addressOf(path, { railway, ...parameters });
}

export interface Read<Answer> extends Asked<Answer> {
  /** The answer is still that of the last address. */
  readonly isBusy: boolean;
}

/** The last answer stays until the next comes, so that no control loses the focus. However fast history changes, it ends one request before it makes another. */
export function useHistory<Answer>(path: string, parameters?: Parameters): Read<Answer> {
  const [{ revision }, address] = [useShelf(), useAddress()(`/api/history/${path}`, parameters)];
  const [asked, setAsked] = useState(revision);
  const [held, setHeld] = useState<Asked<Answer> & { address?: string; revision?: string }>({});
  if (held.revision === asked && asked !== revision) setAsked(revision);
  useEffect(() => {
    let isWanted = true;
    const hold = (result: Asked<Answer>): unknown => isWanted && setHeld({ address, revision: asked, ...result });
    ask<Answer>(address).then(
      (answer) => hold({ answer }),
      (error: Error) => hold({ error: error.message }),
    );
    return () => void (isWanted = false);
  }, [address, asked]);
  return { answer: held.answer, error: held.error, isBusy: held.address !== address };
}

/** Several parts of the address at once. */
export function useParameters<Name extends string>(
  ...names: Name[]
): [Record<Name, string>, (changes: Partial<Record<Name, string>>, replace?: boolean) => void] {
  const [parameters, setParameters] = useSearchParams();
  const set = (changes: Partial<Record<Name, string>>, replace = false): void =>
    setParameters(
      (before) =>
        [...Object.entries({ ...Object.fromEntries(before), ...changes })].filter((pair): pair is [string, string] =>
          Boolean(pair[1]),
        ),
      { replace },
    );
  return [Object.fromEntries(names.map((name) => [name, parameters.get(name) ?? ''])) as Record<Name, string>, set];
}
