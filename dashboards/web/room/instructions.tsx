import type { ReactNode } from 'react';
import type { PlanOption, ShownInstruction } from '../../../railway/room/picture.ts';
import { countdown } from '../format.ts';
import { useNow, useRoom } from './room.ts';

const SOON_SECONDS = 60;

interface Props {
  readonly plan: PlanOption;
  readonly canTick?: boolean;
  readonly onRefuse?: (id: string) => void;
  /** For a plan that will never be carried out, which has times and no countdowns. */
  readonly isIdle?: boolean;
}

export function Instructions({
  plan: { instructions, withdrawn, warnings, advice, measures },
  ...rest
}: Props): ReactNode {
  return (
    <>
      <Notes title="Takes back" notes={withdrawn} isOpen />
      <Notes title="Relies on, or does not keep" notes={warnings} />
      <Notes title="Advice for passengers" notes={advice} />
      {measures.length > 0 && <p className="small faint">Uses: {measures.join(', ').replaceAll('-', ' ')}.</p>}
      {instructions.length === 0 && <p className="faint">No instruction to give.</p>}
      <ol className="plain instructions small">
        {instructions.map((instruction) => (
          <Instruction key={instruction.id} instruction={instruction} {...rest} />
        ))}
      </ol>
    </>
  );
}

function Instruction({
  instruction,
  canTick,
  onRefuse,
  isIdle,
}: Omit<Props, 'plan'> & { instruction: ShownInstruction }): ReactNode {
  const { canAct, act, timeOf } = useRoom();
  const { id, text, deadline, done, refused, canRefuse } = instruction;
  const signed = refused ?? done;
  return (
    <li className={signed ? 'faint' : undefined}>
      {signed || isIdle ? (
        <span className="due">{timeOf(signed?.at ?? deadline)}</span>
      ) : (
        <Countdown until={deadline} />
      )}
      <label className="row grow">
        {canTick && (
          <input
            type="checkbox"
            checked={done !== null}
            disabled={!canAct}
            onChange={({ target }) => void act({ action: 'tick', instruction: id, done: target.checked })}
          />
        )}
        <span>
          {refused ? <s>{text}</s> : text}{' '}
          {signed && <strong>{`${refused ? 'Refused' : 'Given'} by ${signed.author}.`}</strong>}
        </span>
      </label>
      {onRefuse && canRefuse && !signed && (
        <button type="button" aria-label={`Refuse: ${text}`} disabled={!canAct} onClick={() => onRefuse(id)}>
          Refuse
        </button>
      )}
    </li>
  );
}

function Countdown({ until }: { until: number }): ReactNode {
  const left = until - useNow();
  return (
    <span className={left < 0 ? 'due bad' : left < SOON_SECONDS ? 'due warn' : 'due'}>
      {left < 0 ? `${countdown(left)} late` : `in ${countdown(left)}`}
    </span>
  );
}

function Notes({ title, notes, isOpen }: { title: string; notes: readonly string[]; isOpen?: boolean }): ReactNode {
  if (notes.length === 0) return null;
  return (
    <details className="small" open={isOpen && notes.length <= 3}>
      <summary>
        {title} ({notes.length})
      </summary>
      <ul>
        {notes.map((note, index) => (
          <li key={index}>{note}</li>
        ))}
      </ul>
    </details>
  );
}
