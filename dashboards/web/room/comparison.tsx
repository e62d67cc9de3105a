import type { ReactNode } from 'react';
import type { PlanOption, Prospect } from '../../../railway/room/picture.ts';
import { whole } from '../format.ts';
import { useRoom } from './room.ts';

interface Props {
  readonly name: string;
  readonly plan: PlanOption;
  readonly alternative?: PlanOption | null;
}

export function Comparison({ name, plan, alternative }: Props): ReactNode {
  const { timeOf } = useRoom();
  const columns = [
    [name, plan.prospect] as const,
    ['Alternative', alternative?.prospect] as const,
    ['Holding', plan.holding] as const,
  ].flatMap(([title, prospect]) => (prospect ? { title, prospect } : []));
  const rows: [string, (prospect: Prospect) => string][] = [
    ['Passenger min lost', ({ passengerMinutes }) => (passengerMinutes === null ? '–' : whole(passengerMinutes))],
    ['Trips cancelled', ({ cancelledTrips }) => whole(cancelledTrips)],
    ['Partly cancelled', ({ partlyCancelledTrips }) => whole(partlyCancelledTrips)],
    [
      'Recovered by',
      ({ recoveredAt, regained }) => (recoveredAt === null ? 'now' : `${regained ? '' : '> '}${timeOf(recoveredAt)}`),
    ],
  ];
  return (
    <>
      <table className="small comparison">
        <thead>
          <tr>
            <th scope="col" className="faint">
              Forecast
            </th>
            {columns.map(({ title }) => (
              <th key={title} scope="col" className="number">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([figure, valueOf]) => (
            <tr key={figure}>
              <th scope="row">{figure}</th>
              {columns.map(({ title, prospect }) => (
                <td key={title} className="number">
                  {valueOf(prospect)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {plan.demand === 'synthetic' && <p className="small faint">Passenger figures rest on a synthetic demand.</p>}
      {alternative === null && <p className="small faint">No really different plan was found.</p>}
    </>
  );
}
