import type { ReactNode } from 'react';
import type { DemoChange, DemoState } from '../../room/frame.ts';
import { ask } from '../api.ts';
import { useRoom } from './room.ts';

const SPEEDS = [0, 1, 10, 30, 120];

export function DemoBar({ demo: { speed, pace, hidden, note } }: { readonly demo: DemoState }): ReactNode {
  const { picture, canAct, timeOf } = useRoom();
  const change = (wanted: DemoChange): void => void ask('/api/demo', wanted).catch(() => undefined);
  const truth = hidden.map(({ place, end }) => `${place} is blocked until ${timeOf(end)}`).join('; ');
  const slowed = pace < speed && picture.proposal ? 'Real time while a proposal waits. ' : '';
  return (
    <fieldset className="demo row small" disabled={!canAct} aria-label="Simulator">
      Speed
      {SPEEDS.map((each) => (
        <button key={each} type="button" aria-pressed={each === speed} onClick={() => change({ speed: each })}>
          {each === 0 ? 'Pause' : `${each}×`}
        </button>
      ))}
      <label className="row">
        <input
          type="checkbox"
          checked={picture.plans === 'approval'}
          onChange={({ target }) => change({ plans: target.checked ? 'approval' : 'automatic' })}
        />
        I approve plans myself
      </label>
      <span className="grow faint truth">
        {slowed}
        {truth ? `Not told to the twin: ${truth}.` : 'Click a section to block it.'}
      </span>
      {note && <p className="warn note">{note}</p>}
    </fieldset>
  );
}
