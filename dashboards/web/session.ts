import { createContext, useContext } from 'react';
import { useSearchParams } from 'wouter';
import type { Right } from '../api/rights.ts';
import type { Session } from '../api/session-routes.ts';

export const SessionContext = createContext<Session>({ user: null, hasAccounts: true, railways: [], isDemo: false });

export function useSession(): Session {
  return useContext(SessionContext);
}

export function useRight(right: Right): boolean {
  return useSession().user?.rights.includes(right) ?? false;
}

/** A part of the view that is kept in its address, so that it can be shared. */
export function useParameter(name: string): [string | null, (value: string | null) => void] {
  const [parameters, setParameters] = useSearchParams();
  const set = (value: string | null): void =>
    setParameters((before) => {
      const after = new URLSearchParams(before);
      if (value) after.set(name, value);
      else after.delete(name);
      return after;
    });
  return [parameters.get(name), set];
}

/** The served railway that the address names, or else the first. */
export function useRailway(): string {
  const [{ railways }, [named]] = [useSession(), useParameter('railway')];
  return railways.find((name) => name === named) ?? railways[0] ?? '';
}
