import { useState, type ReactNode } from 'react';
import type { Session } from '../api/session-routes.ts';
import { ask } from './api.ts';
import { sentence } from './format.ts';

export function SignIn({ onDone }: { readonly onDone: () => void }): ReactNode {
  const [token, setToken] = useState('');
  const [error, setError] = useState('');
  return (
    <main className="centred">
      <form
        className="card stack"
        onSubmit={(event) => {
          event.preventDefault();
          ask<Session>('/api/session', { token }).then(onDone, ({ message }: Error) => setError(message));
        }}
      >
        <h1>Sign in to Turnback</h1>
        <label>
          Your token
          <input
            type="password"
            autoComplete="current-password"
            required
            value={token}
            onChange={({ target }) => setToken(target.value)}
          />
        </label>
        <button className="primary">Sign in</button>
        {error && (
          <p role="alert" className="bad">
            {sentence(error)}.
          </p>
        )}
      </form>
    </main>
  );
}
