import { useState, type ReactNode } from 'react';
import type { Layer } from '../../../railway/room/running.ts';
import type { WhatIf } from '../../room/frame.ts';
import { useParameter } from '../session.ts';
import { CorridorGraph } from './corridor-graph.tsx';
import { IncidentCard } from './incident-card.tsx';
import { IncidentForm } from './incident-form.tsx';
import { LineDiagram } from './line-diagram.tsx';
import { ActionLog, Feeds, Kpis, Pins, StoppedTrains } from './lists.tsx';
import { PlanInForce } from './plan-in-force.tsx';
import { Proposal } from './proposal.tsx';
import { useRoom } from './room.ts';
import { TrainForm } from './train-form.tsx';
import { WhatIfResult } from './what-if.tsx';

const IN_VIEW = { before: 1800, after: 2700 };

type Opened = { between: [string, string] } | { train: string } | { whatIf: WhatIf };

export function ControlRoom(): ReactNode {
  const { map, corridor, picture, graph } = useRoom();
  const [, setCorridor] = useParameter('corridor');
  const [opened, open] = useState<Opened | null>(null);
  const close = (): void => open(null);
  const { now, proposal, incidents, demand } = picture;
  const layers: Layer[] = [
    'timetable',
    'actual',
    'forecast',
    'proposal',
    ...(proposal?.alternative ? ['alternative' as const] : []),
  ];
  return (
    <div className="room">
      <div className="stack drawings">
        <section className="card" aria-label="The line">
          <div className="row toolbar">
            <select
              aria-label="Line or corridor"
              value={corridor.id}
              onChange={({ target }) => setCorridor(target.value)}
            >
              {map.corridors.map(({ id, name }) => (
                <option key={id} value={id}>
                  {name}
                </option>
              ))}
            </select>
            <button type="button" onClick={() => open({ between: [corridor.places[0]!, corridor.places[1]!] })}>
              Declare, or what if…
            </button>
            <button type="button" onClick={() => open({ train: '' })}>
              Move or pin…
            </button>
            <Kpis />
          </div>
          <LineDiagram onSection={(between) => open({ between })} onTrain={(train) => open({ train })} />
          <p className="faint key">
            Trains: number, minutes late, load; ■ waits. ╳ crossover (dotted if assumed). Outer figures: people waiting
            {demand === 'synthetic'
              ? ', from counts and a synthetic demand.'
              : demand
                ? '.'
                : ', once there is a demand or counts.'}
          </p>
        </section>
        <section className="card graph" aria-label="Train graph">
          {graph && (
            <CorridorGraph
              key={corridor.id}
              graph={graph}
              layers={layers}
              now={now}
              period={[now - IN_VIEW.before, now + IN_VIEW.after]}
            />
          )}
        </section>
      </div>
      <div className="stack side" tabIndex={0} role="group" aria-label="Incidents and plans">
        <Proposal />
        {incidents.map((incident) => (
          <IncidentCard key={incident.id} incident={incident} />
        ))}
        <StoppedTrains />
        <PlanInForce />
        <Pins />
        <Feeds />
        <ActionLog />
      </div>
      {opened && 'between' in opened && (
        <IncidentForm between={opened.between} onWhatIf={(whatIf) => open({ whatIf })} onClose={close} />
      )}
      {opened && 'train' in opened && <TrainForm train={opened.train} onClose={close} />}
      {opened && 'whatIf' in opened && <WhatIfResult result={opened.whatIf} onClose={close} />}
    </div>
  );
}
