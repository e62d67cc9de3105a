import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import type { Replay } from '../../desk/answers.ts';
import { clock } from '../format.ts';
import { TrainGraph } from '../graph/train-graph.tsx';
import { shortened } from '../room/diagram-layout.ts';
import { Answered, Card } from './parts.tsx';
import { PastLine } from './past-line.tsx';
import { useHistory, useParameters, useShelf } from './shelf.ts';

const STEP_SECONDS = 10;
const STEP_MS = 100;
const SETTLE_MS = 400;

export function ReplayCard({ incident: key }: { readonly incident: string }): ReactNode {
  const [{ corridor }] = useParameters('corridor');
  const read = useHistory<Replay | null>('replay', { key, corridor });
  return (
    <Answered read={read}>
      {(replay) => (
        <Card title="Replay of the calls" csv={['incident', { key, table: 'calls' }]}>
          {replay ? <Player replay={replay} /> : <p className="faint">History has no calls of that time.</p>}
        </Card>
      )}
    </Answered>
  );
}

function Player({ replay }: { readonly replay: Replay }): ReactNode {
  const { graph, corridor, corridors, struck, start, end } = replay;
  const [[{ at }, set], { timeZone }] = [useParameters('at', 'corridor'), useShelf().holding];
  const [chosen, setChosen] = useState(Number(at) || null);
  const [isStarted, setStarted] = useState(false);
  const last = graph.until - ((graph.until - graph.from) % STEP_SECONDS);
  const time = Math.max(graph.from, Math.min(last, chosen ?? start));
  const isPlaying = isStarted && time < last;
  if (isStarted && !isPlaying) setStarted(false);
  const step = useEffectEvent(() => setChosen(time + STEP_SECONDS));
  const share = useEffectEvent(() => set({ at: String(time) }, true));
  useEffect(() => {
    if (!isPlaying) return undefined;
    const timer = setInterval(step, STEP_MS);
    return () => clearInterval(timer);
  }, [isPlaying]);
  // Browsers limit how often the address may change.
  useEffect(() => {
    if (chosen === null) return undefined;
    const timer = setTimeout(share, SETTLE_MS);
    return () => clearTimeout(timer);
  }, [chosen]);
  const rows = replay.rows.map(({ name, isStation }, row) => ({
    name: shortened(name, 21),
    rank:
      4 * Number(row === 0 || row === replay.rows.length - 1) +
      2 * Number(struck.flat().includes(row)) +
      Number(isStation),
  }));
  const play = (): void => {
    if (time >= last) setChosen(graph.from);
    setStarted(!isPlaying);
  };
  return (
    <>
      <div className="row player">
        <button type="button" className="primary" onClick={play}>
          {isPlaying ? 'Pause' : 'Play'}
        </button>
        <input
          type="range"
          className="grow"
          aria-label="Time"
          aria-valuetext={clock(time, timeZone, 'medium')}
          min={graph.from}
          max={last}
          step={STEP_SECONDS}
          value={time}
          onChange={({ target }) => setChosen(target.valueAsNumber)}
        />
        <strong>{clock(time, timeZone, 'medium')}</strong>
        {corridors.length > 1 && (
          <select aria-label="Corridor" value={corridor.id} onChange={({ target }) => set({ corridor: target.value })}>
            {corridors.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        )}
      </div>
      <PastLine replay={replay} time={time} />
      <div className="past-graph">
        <TrainGraph
          graph={graph}
          layers={['timetable', 'actual']}
          blocks={struck.map((span) => ({ rows: span, start, end }))}
          rows={rows}
          runTimes={corridor.runTimes}
          period={[graph.from, graph.until]}
          now={time}
          timeOf={(each) => clock(each, timeZone)}
        />
      </div>
      <p className="faint small">
        History keeps arrivals. A train that lost time is drawn waiting at the stop before, as a square; one between
        trips is not drawn. Each is named by its starting time, with its lateness in minutes.
      </p>
    </>
  );
}
