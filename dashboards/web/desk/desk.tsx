import type { ReactNode } from 'react';
import { Link, Route, Switch, useLocation } from 'wouter';
import type { Choices, Holding } from '../../desk/answers.ts';
import { addressOf } from '../api.ts';
import { sentence } from '../format.ts';
import { useParameter, useRailway, useRight } from '../session.ts';
import { CostsPage } from './costs.tsx';
import './desk.css';
import { HeadwaysPage } from './headways.tsx';
import { IncidentsPage } from './incidents.tsx';
import { PunctualityPage } from './punctuality.tsx';
import { ReportPage } from './report.tsx';
import { ChoicesContext, ShelfContext, useChoices, useHistory, useHoldings, useParameters } from './shelf.ts';
import { SqlPage } from './sql.tsx';

const PAGES = [
  ['/', 'Incidents'],
  ['/costs', 'Costs'],
  ['/headways', 'Headways'],
  ['/punctuality', 'Punctuality'],
  ['/sql', 'SQL'],
] as const;

export function Desk(): ReactNode {
  const { answer, error, refresh } = useHoldings();
  const [[named], served, [location, navigate]] = [useParameter('railway'), useRailway(), useLocation()];
  const [[scope], canQuery] = [useParameters('from', 'to', 'line'), useRight('query')];
  const railways = answer?.railways ?? [];
  // A link to a railway that history lacks must not show another's figures.
  const holding =
    railways.find(({ name }) => name === (named ?? served)) ??
    railways.find((each) => each.served === (named ?? served)) ??
    (named === null ? railways[0] : undefined);
  const page = location === '/incident' ? '/' : location;
  const news = error ? `${sentence(error)}.` : answer ? answer.loading : 'Opening history…';
  return (
    <main className="desk">
      <div className="row desk-bar">
        <nav className="row" aria-label="Desk">
          {PAGES.filter(([path]) => path !== '/sql' || canQuery).map(([path, name]) => (
            <Link
              key={path}
              href={addressOf(path, { railway: holding?.name ?? named, ...scope })}
              aria-current={path === page ? 'page' : undefined}
            >
              {name}
            </Link>
          ))}
        </nav>
        <p role="status" className={error ? 'grow bad' : 'grow faint'}>
          {news}
        </p>
        {railways.length > (holding ? 1 : 0) && (
          <label className="row">
            History of
            <select
              value={holding?.name ?? ''}
              onChange={({ target }) => navigate(addressOf(page, { railway: target.value }))}
            >
              {!holding && <option value="" />}
              {railways.map(({ name }) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
          </label>
        )}
        {holding && <Provenance holding={holding} />}
      </div>
      {holding ? (
        <ShelfContext value={{ holding, revision: holding.revision, refresh }}>
          <Pages key={holding.name} />
        </ShelfContext>
      ) : (
        answer && !answer.loading && <p className="card notice">{answer.lack ?? nothingOf(named)}</p>
      )}
    </main>
  );
}

function nothingOf(railway: string | null): string {
  return `History holds nothing ${railway === null ? '' : `of ${railway} `}yet. It fills as trains run; replay and simulate also write it, with --data.`;
}

function Provenance({ holding: { modes, timeZone } }: { readonly holding: Holding }): ReactNode {
  return (
    <>
      <span className="faint small">Times in {timeZone}</span>
      <span className={modes.join() === 'live' ? 'badge' : 'badge warn'}>{sentence(modes.join(' and '))} data</span>
    </>
  );
}

function Pages(): ReactNode {
  const [{ answer }, none, [key]] = [useHistory<Choices>('choices'), useChoices(), useParameter('key')];
  return (
    <ChoicesContext value={answer ?? none}>
      <div className="stack page">
        <Switch>
          <Route path="/incident">
            <ReportPage key={key} incident={key ?? ''} />
          </Route>
          <Route path="/costs" component={CostsPage} />
          <Route path="/headways" component={HeadwaysPage} />
          <Route path="/punctuality" component={PunctualityPage} />
          <Route path="/sql" component={SqlPage} />
          <Route component={IncidentsPage} />
        </Switch>
      </div>
      <datalist id="causes">
        {answer?.causes.map((cause) => (
          <option key={cause} value={cause} />
        ))}
      </datalist>
    </ChoicesContext>
  );
}
