import { lazy, Suspense, useCallback, useEffect, useState, type ReactNode } from 'react';
import { Route, Switch } from 'wouter';
import type { Session } from '../api/session-routes.ts';
import { ask } from './api.ts';
import { Header } from './header.tsx';
import { ControlRoom } from './room/control-room.tsx';
import { LiveView } from './room/live-view.tsx';
import { Overview } from './room/overview.tsx';
import { SessionContext } from './session.ts';
import { SignIn } from './sign-in.tsx';

/** Its chart library is no use to a controller. */
const Desk = lazy(async () => ({ default: (await import('./desk/desk.tsx')).Desk }));
const RETRY_MS = 2000;

export function App(): ReactNode {
  const [session, setSession] = useState<Session>();
  const refresh = useCallback(function load(): void {
    ask<Session>('/api/session').then(setSession, () => setTimeout(load, RETRY_MS));
  }, []);
  useEffect(refresh, [refresh]);
  if (!session) return <main className="centred">Connecting…</main>;
  if (!session.user) return <SignIn onDone={refresh} />;
  return (
    <SessionContext value={session}>
      <Header onSignOut={refresh} />
      {session.user.rights.includes('view') ? (
        <Switch>
          <Route path="/desk" nest>
            <Suspense>
              <Desk />
            </Suspense>
          </Route>
          <Route path="/overview">
            <LiveView onRefused={refresh} view={Overview} />
          </Route>
          <Route>
            <LiveView onRefused={refresh} view={ControlRoom} hasGraph />
          </Route>
        </Switch>
      ) : (
        <main className="centred">A feeder may only send events.</main>
      )}
    </SessionContext>
  );
}
