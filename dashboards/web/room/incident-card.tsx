import { useState, type ReactNode } from 'react';
import type { ShownIncident } from '../../../railway/room/picture.ts';
import { counted, sentence } from '../format.ts';
import { useParameter } from '../session.ts';
import { titleOf } from './headline.ts';
import { useRoom } from './room.ts';

const HOLD_MINUTES = 5;

export function IncidentCard({ incident }: { readonly incident: ShownIncident }): ReactNode {
  const { map, corridor, canAct, act, timeOf } = useRoom();
  const [, setCorridor] = useParameter('corridor');
  const [minutes, setMinutes] = useState('');
  const { id, state, start, expectedEnd, isEndKnown, clearedAt, evidence, acknowledged, cause, tracks, stations } =
    incident;
  const shown = [corridor, ...map.corridors].find((each) =>
    tracks.length > 0
      ? each.tracks.some((track) => tracks.includes(track.id))
      : each.places.some((place) => stations.includes(place)),
  );
  const button = (action: 'confirm' | 'dismiss' | 'clear'): ReactNode => (
    <button type="button" onClick={() => void act({ action, incident: id })}>
      {sentence(action)}
    </button>
  );
  const end =
    clearedAt === null
      ? `${isEndKnown ? 'until' : 'end unknown, perhaps'} ${timeOf(expectedEnd)}`
      : `cleared at ${timeOf(clearedAt)}`;
  return (
    <section className={`card stack incident ${state}`} aria-label={titleOf(incident)}>
      <div className="row">
        <h2 className="grow">{titleOf(incident)}</h2>
        <span className="badge">{sentence(state)}</span>
      </div>
      <p className="small faint">
        From {timeOf(start)}, {end}. {cause !== 'unattributed' && `Cause: ${cause}. `}
        {acknowledged && `Acknowledged by ${acknowledged.author}.`}
      </p>
      {evidence.length > 0 && (
        <details className="small" open={state === 'suspected'}>
          <summary>Evidence ({evidence.length})</summary>
          <ul>
            {evidence.map((text, index) => (
              <li key={index}>{text}</li>
            ))}
          </ul>
        </details>
      )}
      {shown && shown !== corridor && (
        <button type="button" onClick={() => setCorridor(shown.id)}>
          Show it on the diagram
        </button>
      )}
      {state !== 'clearing' && (
        <fieldset className="row small" disabled={!canAct} aria-label="Handle the incident">
          {button(state === 'suspected' ? 'confirm' : 'clear')}
          {button('dismiss')}
          <form
            className="row"
            onSubmit={(event) => {
              event.preventDefault();
              void act({ action: 'revise', incident: id, minutes: minutes === '' ? null : Number(minutes) });
            }}
          >
            <input
              type="number"
              min={1}
              max={1440}
              aria-label="Minutes still to go; leave it empty if nobody knows"
              placeholder="min left"
              value={minutes}
              onChange={({ target }) => setMinutes(target.value)}
            />
            <button>Revise the end</button>
          </form>
        </fieldset>
      )}
      <Holds incident={incident} />
    </section>
  );
}

function Holds({ incident: { holds, state } }: { readonly incident: ShownIncident }): ReactNode {
  const { canAct, act, nameOf } = useRoom();
  const hold = async (wanted: ShownIncident['holds']): Promise<void> => {
    for (const each of wanted) await act({ action: 'move', move: 'hold', minutes: HOLD_MINUTES, ...each });
  };
  if (holds.length === 0) return null;
  return (
    <details className="small" open={state === 'suspected'}>
      <summary>{counted(holds.length, 'train')} approaching</summary>
      <fieldset className="stack holds" disabled={!canAct} aria-label="Platform holds">
        {holds.map((each) => (
          <button key={each.train} type="button" onClick={() => void hold([each])}>
            Hold {each.train} at {nameOf(each.station)}
          </button>
        ))}
        {holds.length > 1 && (
          <button type="button" className="primary" onClick={() => void hold(holds)}>
            Hold all at their platforms
          </button>
        )}
        <p className="faint">Each for {HOLD_MINUTES} minutes. This records the hold: tell the driver yourself.</p>
      </fieldset>
    </details>
  );
}
