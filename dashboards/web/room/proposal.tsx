import { useState, type ReactNode } from 'react';
import type { Action } from '../../../railway/room/actions.ts';
import type { Picture } from '../../../railway/room/picture.ts';
import { Comparison } from './comparison.tsx';
import { Instructions } from './instructions.tsx';
import { useRoom } from './room.ts';

type Proposed = NonNullable<Picture['proposal']>;

/** What a controller is reading never changes under them. If it lapses it says so, and stays until they move on. */
export function Proposal(): ReactNode {
  const { picture, act } = useRoom();
  const { proposal, inForce, dropped, plans } = picture;
  const [reading, setReading] = useState(proposal);
  const [decided, setDecided] = useState<string>();
  const [isAttended, setAttended] = useState(false);
  const isCurrent = reading?.request === proposal?.request;
  const isSettled = reading?.request === decided || reading?.request === inForce?.request || plans !== 'approval';
  const isRejected = dropped?.how === 'rejected' && dropped.request === reading?.request;
  // A screen that nobody is working at goes on to the next by itself.
  if (!isCurrent && (!reading || isSettled || isRejected || !isAttended)) {
    setReading(proposal);
    setAttended(false);
  }
  if (!reading) return null;
  const decide = (action: Action): void =>
    void act(action).then((refusal) => refusal === null && setDecided(reading.request));
  return (
    <section
      className="card stack proposal"
      aria-label="Proposal"
      onPointerMove={() => setAttended(true)}
      onFocus={() => setAttended(true)}
    >
      <Choice key={reading.request} read={reading} current={isCurrent ? proposal : null} decide={decide}>
        <p role="alert" className="bad grow">
          This can no longer be approved. {dropped?.request === reading.request && dropped.reason}
        </p>
        <button type="button" onClick={() => setAttended(false)}>
          {proposal ? 'Show the new one' : 'Put it away'}
        </button>
      </Choice>
    </section>
  );
}

interface ChoiceProps {
  readonly read: Proposed;
  readonly current: Proposed | null;
  readonly decide: (action: Action) => void;
  /** Shown in place of the buttons once it has lapsed. */
  readonly children: ReactNode;
}

function Choice({ read: { request, at, plan, alternative }, current, decide, children }: ChoiceProps): ReactNode {
  const { canAct, timeOf } = useRoom();
  const [isOther, setOther] = useState(false);
  const [reason, setReason] = useState('');
  const isDrivable = current !== null && (!isOther || current.alternative !== null);
  const why = reason.trim() || undefined;
  return (
    <>
      <div className="row spread">
        <h2>Proposal of {timeOf(at)}</h2>
        {alternative && (
          <div className="row small" role="group" aria-label="Whose instructions to read">
            <button type="button" aria-pressed={!isOther} onClick={() => setOther(false)}>
              Proposed
            </button>
            <button type="button" aria-pressed={isOther} onClick={() => setOther(true)}>
              Alternative
            </button>
          </div>
        )}
      </div>
      <Comparison name="Proposed" plan={plan} alternative={alternative} />
      {current ? (
        <fieldset className="row decision" disabled={!canAct} aria-label="Decision">
          <button
            type="button"
            className="primary"
            disabled={!isDrivable}
            onClick={() => decide({ action: 'approve', request, alternative: isOther, reason: why })}
          >
            {isOther ? 'Approve the alternative' : 'Approve'}
          </button>
          <button type="button" onClick={() => decide({ action: 'reject', request, reason: why })}>
            Reject
          </button>
          <input
            className="grow"
            aria-label="Reason"
            placeholder="Reason (optional)"
            maxLength={1000}
            value={reason}
            onChange={({ target }) => setReason(target.value)}
          />
        </fieldset>
      ) : (
        <div className="row">{children}</div>
      )}
      {current && !isDrivable && <p className="bad">The alternative can no longer be driven.</p>}
      <Instructions
        plan={isOther ? alternative! : plan}
        isIdle={!isDrivable}
        onRefuse={isDrivable ? (instruction) => decide({ action: 'refuse', instruction, reason: why }) : undefined}
      />
    </>
  );
}
