import { useState, type ReactNode } from 'react';
import type { ListedIncident } from '../../desk/answers.ts';
import { ask } from '../api.ts';
import { sentence } from '../format.ts';
import { useRight } from '../session.ts';
import { useAddress, useShelf } from './shelf.ts';

/** Enter, or leaving the field, saves it. Escape takes the change back. */
export function Cause({ incident: { key, cause, place } }: { readonly incident: ListedIncident }): ReactNode {
  const [{ refresh }, address, canAmend] = [useShelf(), useAddress(), useRight('amend')];
  const [draft, setDraft] = useState<string | null>(null);
  /** What was sent stands in for the cause until history next gives another. */
  const [sent, setSent] = useState<{ over: string; cause: string } | null>(null);
  const [outcome, setOutcome] = useState({ text: '', isBad: false });
  if (sent && sent.over !== cause) setSent(null);
  if (!canAmend) return cause;
  const shown = sent?.cause ?? cause;
  const save = (): void => {
    const wanted = draft?.trim();
    setDraft(null);
    if (!wanted || wanted === shown) return;
    setSent({ over: cause, cause: wanted });
    setOutcome({ text: 'Saving…', isBad: false });
    ask(address('/api/history/cause'), { key, cause: wanted }).then(
      () => {
        setOutcome({ text: 'Saved', isBad: false });
        refresh();
      },
      (error: Error) => {
        setSent(null);
        setOutcome({ text: sentence(error.message), isBad: true });
      },
    );
  };
  return (
    <span className="row cause">
      <input
        aria-label={`Cause of ${place}`}
        list="causes"
        maxLength={256}
        value={draft ?? shown}
        onChange={({ target }) => setDraft(target.value)}
        onBlur={save}
        onKeyDown={(event) => {
          if (event.key === 'Enter') save();
          if (event.key === 'Escape') setDraft(null);
        }}
      />
      <span aria-live="polite" className={outcome.isBad ? 'small bad' : 'small faint'}>
        {draft === null ? outcome.text : 'Enter saves'}
      </span>
    </span>
  );
}
