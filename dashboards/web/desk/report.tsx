import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Report } from '../../desk/answers.ts';
import { clock, sentence } from '../format.ts';
import { Cause } from './cause.tsx';
import { stateOf } from './incidents.tsx';
import { Answered, Card, Table } from './parts.tsx';
import { ReplayCard } from './replay.tsx';
import { useAddress, useChoices, useHistory, useShelf } from './shelf.ts';
import { dated, figure, kindName } from './words.ts';

export function ReportPage({ incident: key }: { readonly incident: string }): ReactNode {
  const read = useHistory<Report>('incident', { key });
  const { timeZone } = useShelf().holding;
  const timeOf = ({ time }: { time: number }): string => clock(time, timeZone, 'medium');
  const csv = (table: string): ['incident', { key: string; table: string }] => ['incident', { key, table }];
  return (
    <Answered read={read}>
      {(report) => (
        <>
          <Summary report={report} />
          <ReplayCard incident={key} />
          <div className="abreast">
            <Card title="Timeline" csv={csv('timeline')}>
              <Table
                name="Timeline"
                rows={report.timeline}
                columns={[
                  ['Time', timeOf],
                  ['What', ({ what }) => what],
                ]}
              />
            </Card>
            <Card title="Evidence">
              {report.declared && <p>The control room declared it.</p>}
              <Table
                name="Evidence"
                rows={report.evidence}
                columns={[['What the twin saw', (text) => text]]}
                none="The twin recorded none of its own."
              />
            </Card>
          </div>
          <Card title="Plans" csv={csv('plans')}>
            <Table
              name="Plans"
              rows={report.plans}
              columns={[
                ['Time', timeOf],
                ['Decision', ({ decision }) => sentence(decision)],
                ['Why', ({ reason }) => REASONS[reason] ?? reason],
                ['Instructions', ({ instructions }) => figure(instructions), 'number'],
                ['Runs cancelled', ({ cancelledRuns }) => figure(cancelledRuns), 'number'],
                ['Passenger min', ({ passengerMinutes }) => figure(passengerMinutes), 'number'],
                ['If only held', ({ passengerMinutesIfHeld }) => figure(passengerMinutesIfHeld), 'number'],
                [
                  'Promised recovery',
                  ({ promisedRecovery: time }) => (time === null ? '–' : clock(time, timeZone)),
                  'number',
                ],
                ['Promised delay, min', ({ promisedDelayMinutes }) => figure(promisedDelayMinutes), 'number'],
                ['Actual delay, min', ({ actualDelayMinutes }) => figure(actualDelayMinutes), 'number'],
              ]}
            />
            <p className="faint small">
              These were made while it was open. Passenger minutes are each plan’s own forecast. The two delays are of
              the arrivals made while it was in force.
            </p>
          </Card>
          <div className="abreast">
            <Card title="Controllers’ actions" csv={csv('actions')}>
              <Table
                name="Actions"
                rows={report.actions}
                columns={[
                  ['Time', timeOf],
                  ['Author', ({ author }) => author],
                  ['Asked to', ({ action }) => action],
                  ['Details', ({ details }) => details],
                ]}
              />
            </Card>
            <Card title="Amendments" csv={csv('amendments')}>
              <Table
                name="Amendments"
                rows={report.amendments}
                columns={[
                  ['Time', ({ time }) => dated(time, timeZone)],
                  ['Author', ({ author }) => author],
                  ['Field', ({ field }) => field],
                  ['From', ({ from }) => from],
                  ['To', ({ to }) => to],
                ]}
              />
            </Card>
          </div>
        </>
      )}
    </Answered>
  );
}

/** Why an adopted plan took the place of the one in force. Other decisions give their reasons in words. */
const REASONS: Readonly<Record<string, string>> = {
  first: 'The first plan',
  gain: 'Better than the plan in force',
  retimed: 'The same decisions, with new times',
  undrivable: 'The plan in force could no longer be driven',
  withdrawal: 'A train had to be withdrawn',
  approved: 'A controller approved it',
};

function Summary({ report: { incident, note, reference } }: { readonly report: Report }): ReactNode {
  const [{ holding }, { lineName }, address] = [useShelf(), useChoices(), useAddress()];
  const { kind, place, start, lines, mode, mergedInto } = incident;
  const minutes = (value: number | null): string => (value === null ? '–' : `${figure(value)} min`);
  const facts: [string, ReactNode][] = [
    ['Cause', <Cause key="cause" incident={incident} />],
    [
      'State',
      mergedInto ? (
        <Link href={address('/incident', { key: mergedInto })}>Merged into another</Link>
      ) : (
        stateOf(incident)
      ),
    ],
    ['Lasted', minutes(incident.minutes)],
    ['Recovery', minutes(incident.recoveryMinutes)],
    ['Delay (estimate)', minutes(incident.delayMinutes)],
    ['Calls lost', figure(incident.cancelledCalls)],
    ['Trains delayed', figure(incident.trainsDelayed)],
  ];
  return (
    <section className="card row spread summary">
      <div>
        <h2>
          {kindName(kind)}
          {place && ` at ${place}`}
        </h2>
        <p className="faint">
          {[dated(start, holding.timeZone), lines.map(lineName).join(', '), sentence(mode), reference, note]
            .filter(Boolean)
            .join(' · ')}
        </p>
      </div>
      <dl className="row facts">
        {facts.map(([name, value]) => (
          <div key={name}>
            <dt className="faint small">{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
