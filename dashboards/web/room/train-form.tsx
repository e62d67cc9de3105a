import { useState, type ReactNode, type SubmitEvent } from 'react';
import type { PinReport } from '../../../railway/pin-report.ts';
import type { Action, ActionOf } from '../../../railway/room/actions.ts';
import { Dialog } from '../dialog.tsx';
import { Amount, Choose, Words } from '../fields.tsx';
import { lateness, whole } from '../format.ts';
import { useRoom } from './room.ts';
import { loadOf } from './trains.tsx';

const DECISIONS = [
  ['hold', 'Hold at a station'],
  ['turn', 'Turn short at a station'],
  ['skip', 'Run through a station'],
  ['cancel', 'Cancel'],
  ['single-line', 'Use the opposite track'],
] as const;

/** A controller's own move, or a pin, for one train or for all. */
export function TrainForm({
  train: first,
  onClose,
}: {
  readonly train: string;
  readonly onClose: () => void;
}): ReactNode {
  const { picture, corridor, canAct, act, nameOf } = useRoom();
  const [name, setName] = useState(first);
  const [decision, setDecision] = useState<string>('hold');
  const [chosen, setChosen] = useState('');
  const [minutes, setMinutes] = useState('5');
  const [reason, setReason] = useState('');
  const [error, setError] = useState<string | null>(null);
  // It is read once, so that the stations on offer do not change while one is being chosen.
  const [trains] = useState(picture.trains.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })));
  const train = trains.find((each) => each.name === name);
  const stations = train?.ahead ?? [...new Set(corridor.places)];
  const station = stations.includes(chosen) ? chosen : (stations[0] ?? '');
  const isAtStation = decision !== 'single-line' && (decision !== 'cancel' || train !== undefined);

  const actionFor = (how: string): Action => {
    const why = reason.trim() || undefined;
    if (how === 'move')
      return {
        action: 'move',
        train: name,
        move: decision as ActionOf<'move'>['move'],
        station,
        minutes: Number(minutes),
        reason: why,
      };
    const [from, until] = [0, Number(minutes)].map((after) =>
      new Date(1000 * (picture.now + 60 * after)).toISOString(),
    );
    const ends = [station, train?.ahead.at(-1) ?? ''] as [string, string];
    const where = decision === 'cancel' ? { between: ends } : { station };
    const report: PinReport = {
      [how]: decision,
      ...(train ? { trip: train.trip } : { from, until }),
      ...(isAtStation && where),
      ...(decision === 'hold' && { time: until }),
    };
    return { action: 'pin', report, reason: why };
  };
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    void act(actionFor((event.nativeEvent.submitter as HTMLButtonElement).value)).then((refusal) =>
      refusal ? setError(refusal) : onClose(),
    );
  };

  return (
    <Dialog title="A move or a pin" onClose={onClose}>
      <form className="stack" onSubmit={submit}>
        <Choose
          label="Train"
          value={name}
          onChange={setName}
          options={[
            ['', 'Every train, for some minutes'],
            ...trains.map((each) => [each.name, `${each.name}: ${each.trip}`] as const),
          ]}
        />
        {train && (
          <p className="small faint">
            {train.fraction === 1 ? 'At' : `From ${nameOf(train.from)} to`} {nameOf(train.to)},{' '}
            {lateness(train.delaySeconds)} min
            {train.load !== null && `, ${whole(train.load)} on board (${loadOf(train)})`}.
          </p>
        )}
        <div className="row fields">
          <Choose label="Decision" value={decision} onChange={setDecision} options={DECISIONS} />
          {isAtStation && (
            <Choose
              label={decision === 'cancel' ? 'From' : 'Station'}
              value={station}
              onChange={setChosen}
              options={stations.map((id) => [id, nameOf(id)])}
            />
          )}
          {(decision === 'hold' || !train) && <Amount label="Minutes" value={minutes} onChange={setMinutes} />}
        </div>
        <Words label="Reason (optional)" value={reason} onChange={setReason} />
        <fieldset className="row" disabled={!canAct} aria-label="What to do with it">
          <button value="move" className="primary" disabled={!train || decision === 'single-line'}>
            I have told the driver
          </button>
          <button value="pin">Plans must do this</button>
          <button value="forbid">Plans must not</button>
        </fieldset>
        {error && (
          <p role="alert" className="bad">
            {error}
          </p>
        )}
      </form>
    </Dialog>
  );
}
