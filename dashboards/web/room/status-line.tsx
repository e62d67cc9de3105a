import type { ReactNode } from 'react';
import { clock } from '../format.ts';
import { headlineOf, titleOf } from './headline.ts';
import { useNow, useRoom } from './room.ts';
import { useAlarm } from './use-alarm.ts';

const MARKS = { good: '✓', warn: '△', bad: '▲' };

export function StatusLine(): ReactNode {
  const { picture, frame, timeOf, canAct, act } = useRoom();
  const alarm = picture.incidents.find(({ acknowledged, state }) => !acknowledged && state !== 'clearing');
  const canSound = useAlarm(alarm !== undefined);
  const { tone, text } = headlineOf(picture, timeOf);
  return (
    <div className={`status row ${tone}${alarm ? ' alarm' : ''}`}>
      <Clock />
      <span className="badge">{frame.clock === 'events' ? 'Recording' : 'Live'}</span>
      <p role="status" className="grow" title={text}>
        <span aria-hidden>{MARKS[tone]}</span> {text}
      </p>
      {!canSound && <button type="button">Allow sound</button>}
      {alarm && (
        <button
          type="button"
          className="primary"
          title={titleOf(alarm)}
          disabled={!canAct}
          onClick={() => void act({ action: 'acknowledge', incident: alarm.id })}
        >
          Acknowledge
        </button>
      )}
    </div>
  );
}

function Clock(): ReactNode {
  const [now, { map, picture }] = [useNow(), useRoom()];
  return <time>{picture.now === 0 ? '––:––' : clock(now, map.timeZone, 'medium')}</time>;
}
