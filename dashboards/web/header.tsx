import { useEffect, useState, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { addressOf, ask } from './api.ts';
import { sentence } from './format.ts';
import { useParameter, useRailway, useSession } from './session.ts';

const VIEWS = [
  ['/', 'Control room'],
  ['/overview', 'Overview'],
  ['/desk', 'Analyst’s desk'],
] as const;

export function Header({ onSignOut }: { readonly onSignOut: () => void }): ReactNode {
  const { user, hasAccounts, railways, isDemo } = useSession();
  const [railway, [location, navigate], [corridor]] = [useRailway(), useLocation(), useParameter('corridor')];
  const isSeveral = railways.length > 1;
  return (
    <header className="top row">
      <h1>{railway}</h1>
      {isDemo && <span className="badge">Simulated</span>}
      {isSeveral && (
        <select
          aria-label="Railway"
          value={railway}
          onChange={({ target }) => navigate(addressOf(location, { railway: target.value }))}
        >
          {railways.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      )}
      <nav className="row grow" aria-label="Views">
        {VIEWS.map(([path, name]) => (
          <Link
            key={path}
            href={addressOf(path, { railway: isSeveral ? railway : null, corridor })}
            aria-current={`/${location.split('/')[1]}` === path ? 'page' : undefined}
          >
            {name}
          </Link>
        ))}
      </nav>
      <Theme />
      {hasAccounts && (
        <button type="button" onClick={() => void ask('/api/session', undefined, 'DELETE').then(onSignOut, onSignOut)}>
          Sign out {user?.name}
        </button>
      )}
    </header>
  );
}

function Theme(): ReactNode {
  const [theme, setTheme] = useState(localStorage.getItem('theme') ?? 'system');
  useEffect(() => {
    document.documentElement.dataset.theme = theme;
    localStorage.setItem('theme', theme);
  }, [theme]);
  return (
    <select aria-label="Colours" value={theme} onChange={({ target }) => setTheme(target.value)}>
      {['system', 'light', 'dark'].map((each) => (
        <option key={each} value={each}>
          {sentence(each)} colours
        </option>
      ))}
    </select>
  );
}
