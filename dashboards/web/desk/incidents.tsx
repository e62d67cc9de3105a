import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Incidents, ListedIncident } from '../../desk/answers.ts';
import { counted, sentence } from '../format.ts';
import { Cause } from './cause.tsx';
import { Answered, Card, Choice, ScopeFields, Table, type Column } from './parts.tsx';
import { useAddress, useChoices, useHistory, useParameters, useShelf } from './shelf.ts';
import { dated, figure, kindName } from './words.ts';

export function stateOf({ state, excluded, mergedInto }: ListedIncident): string {
  return excluded ? 'Excluded' : mergedInto ? 'Merged' : sentence(state);
}

export function IncidentsPage(): ReactNode {
  const [{ holding }, address, { kinds, causes, places, lineName }] = [useShelf(), useAddress(), useChoices()];
  const [filters, set] = useParameters('from', 'to', 'line', 'kind', 'cause', 'place');
  const read = useHistory<Incidents>('incidents', filters);
  const filter = (
    name: 'kind' | 'cause' | 'place',
    values: readonly string[],
    nameOf = (value: string): string => value,
  ): ReactNode => (
    <Choice
      label={sentence(name)}
      value={filters[name]}
      options={[['', 'All'], ...values.map((value) => [value, nameOf(value)] as const)]}
      onChange={(value) => set({ [name]: value })}
    />
  );
  const columns: Column<ListedIncident>[] = [
    ['Began', ({ key, start }) => <Link href={address('/incident', { key })}>{dated(start, holding.timeZone)}</Link>],
    ['Place', ({ place }) => place],
    ['Lines', ({ lines }) => lines.map(lineName).join(', ')],
    ['Kind', ({ kind }) => kindName(kind)],
    ['Cause', (incident) => <Cause incident={incident} />],
    ['State', stateOf],
    ...(holding.modes.length > 1 ? [['Data', ({ mode }) => sentence(mode)] satisfies Column<ListedIncident>] : []),
    ['Lasted, min', ({ minutes }) => figure(minutes), 'number'],
    ['Recovery, min', ({ recoveryMinutes }) => figure(recoveryMinutes), 'number'],
    ['Delay, min', ({ delayMinutes }) => figure(delayMinutes), 'number'],
    ['Calls lost', ({ cancelledCalls }) => figure(cancelledCalls), 'number'],
    ['Trains delayed', ({ trainsDelayed }) => figure(trainsDelayed), 'number'],
  ];
  const isFiltered = Object.values(filters).some(Boolean);
  return (
    <>
      <div className="card row fields">
        <ScopeFields />
        {filter('kind', kinds, kindName)}
        {filter('cause', causes)}
        {filter('place', places)}
        <button
          type="button"
          disabled={!isFiltered}
          onClick={() => set({ from: '', to: '', line: '', kind: '', cause: '', place: '' })}
        >
          Clear filters
        </button>
      </div>
      <Answered read={read}>
        {({ total, incidents }) => (
          <Card
            title={`${total > incidents.length ? `The newest ${incidents.length} of ` : ''}${counted(total, 'incident')}`}
            csv={['incidents', filters]}
          >
            <div className="long">
              <Table
                name="Incidents"
                columns={columns}
                rows={incidents}
                keyOf={({ key }) => key}
                none={isFiltered ? 'None passes these filters.' : 'None has been confirmed.'}
              />
            </div>
            <p className="faint small">
              Delay is an estimate: lateness summed over arrivals, less that of a normal day. A train is delayed if it
              is 5 minutes late at a stop, or misses one.
            </p>
          </Card>
        )}
      </Answered>
    </>
  );
}
