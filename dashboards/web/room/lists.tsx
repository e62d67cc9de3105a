import type { ReactNode } from 'react';
import { percent, sentence, whole } from '../format.ts';
import { useRoom } from './room.ts';
import { loadOf } from './trains.tsx';

export function Kpis(): ReactNode {
  const { punctuality, punctualityStandard, excessWaitMinutes, cancelledRuns, lateTrains } = useRoom().picture.kpis;
  const kpis = [
    ['Punctual', percent(punctuality), punctualityStandard],
    [
      'Excess wait',
      excessWaitMinutes === null ? '–' : `${excessWaitMinutes.toFixed(1)} min`,
      'actual less timetabled mean wait',
    ],
    ['Runs cancelled', whole(cancelledRuns), 'a run crosses one section'],
    ['Late now', whole(lateTrains), 'trains that are not back on the timetable'],
  ];
  return (
    <dl className="row kpis">
      {kpis.map(([name, value, meaning]) => (
        <div key={name} title={sentence(meaning!)}>
          <dt className="small faint">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function StoppedTrains(): ReactNode {
  const { picture, nameOf } = useRoom();
  const stopped = picture.trains
    .filter(({ stoppedSince }) => stoppedSince !== null)
    .sort((a, b) => a.stoppedSince! - b.stoppedSince!);
  return (
    <List title="Stopped between stations" heads={['Train', 'Between', 'Min', 'On board']} empty="None.">
      {stopped.map((train) => [
        train.name,
        `${nameOf(train.from)} – ${nameOf(train.to)}`,
        Math.floor((picture.now - train.stoppedSince!) / 60),
        train.load === null ? 'unknown' : `${whole(train.load)} (${loadOf(train)})`,
      ])}
    </List>
  );
}

export function Feeds(): ReactNode {
  const { feeds } = useRoom().picture;
  return (
    <List title="Feeds" heads={['Source', 'State', 'Age', 'Matched']} empty="None has been heard.">
      {feeds.map(({ source, state, ageSeconds, matchRate }) => [
        source,
        <strong className={state === 'live' ? 'good' : 'bad'}>{sentence(state)}</strong>,
        ageSeconds < 120 ? `${ageSeconds} s` : `${whole(ageSeconds / 60)} min`,
        percent(matchRate),
      ])}
    </List>
  );
}

export function Pins(): ReactNode {
  const { picture, canAct, act } = useRoom();
  if (picture.pins.length === 0) return null;
  return (
    <section className="card stack" aria-label="Pins and moves">
      <h2>Pins and moves</h2>
      <ul className="plain instructions small">
        {picture.pins.map(({ id, text, author }) => (
          <li key={id}>
            <span className="grow">
              {text} <span className="faint">({author})</span>
            </span>
            <button
              type="button"
              aria-label={`Take back: ${text}`}
              disabled={!canAct}
              onClick={() => void act({ action: 'unpin', pin: id })}
            >
              Take back
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function ActionLog(): ReactNode {
  const { picture, timeOf } = useRoom();
  return (
    <List title="Actions" heads={['Time', 'By', 'What']} empty="None yet.">
      {picture.actions.map(({ at, author, text, reason, refusal }) => [
        timeOf(at),
        author,
        `${text}${refusal ? `, but ${refusal}` : ''}${reason ? ` (${reason})` : ''}`,
      ])}
    </List>
  );
}

function List({
  title,
  heads,
  empty,
  children: rows,
}: {
  title: string;
  heads: string[];
  empty: string;
  children: ReactNode[][];
}): ReactNode {
  return (
    <section className="card list" aria-label={title}>
      <h2>{title}</h2>
      {rows.length === 0 ? (
        <p className="small faint">{empty}</p>
      ) : (
        <table className="small">
          <thead>
            <tr>
              {heads.map((head) => (
                <th key={head} scope="col">
                  {head}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((cells, row) => (
              <tr key={row}>
                {cells.map((cell, column) => (
                  <td key={column}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
