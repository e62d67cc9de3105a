import { useState, type ReactNode } from 'react';
import type { Cells } from '../../desk/answers.ts';
import { ask } from '../api.ts';
import { counted, sentence } from '../format.ts';
import { useRight } from '../session.ts';
import { examplesFor } from './examples.ts';
import { Card, Table, type Column } from './parts.tsx';
import { useParameters, useShelf } from './shelf.ts';

const ROWS_SHOWN = 500;
/** Of a query as it is spelt in an address. A server refuses one of 16 KB. */
const LONGEST_SHARED = 6000;

export function SqlPage(): ReactNode {
  const [[shared, set], examples, canQuery] = [
    useParameters('sql'),
    examplesFor(useShelf().holding),
    useRight('query'),
  ];
  const [draft, setDraft] = useState<{ over: string; sql: string }>();
  const [outcome, setOutcome] = useState<{ cells?: Cells; error?: string }>({});
  const [isBusy, setBusy] = useState(false);
  if (!canQuery) return <p className="card notice">Only an analyst may run SQL.</p>;
  const sql = draft?.over === shared.sql ? draft.sql : shared.sql || examples[0]![1];
  const attempt = (task: () => Promise<void>): void => {
    if (isBusy) return;
    setBusy(true);
    void task()
      .catch((error: Error) => setOutcome({ error: sentence(error.message) }))
      .finally(() => setBusy(false));
  };
  const run = (text: string): void =>
    attempt(async () => {
      const over = encodeURIComponent(text).length <= LONGEST_SHARED ? text : '';
      set({ sql: over });
      setDraft({ over, sql: text });
      setOutcome({ cells: await ask<Cells>('/api/history/query', { sql: text }) });
    });
  const { cells, error } = outcome;
  return (
    <>
      <Card title="Ask history in SQL">
        <div className="row">
          <span className="faint">Examples:</span>
          {examples.map(([title, text]) => (
            <button key={title} type="button" onClick={() => run(text)}>
              {title}
            </button>
          ))}
        </div>
        <textarea
          aria-label="SQL"
          rows={6}
          spellCheck={false}
          value={sql}
          onChange={({ target }) => setDraft({ over: shared.sql, sql: target.value })}
          onKeyDown={({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && run(sql)}
        />
        <div className="row">
          <button type="button" className="primary" onClick={() => run(sql)}>
            Run
          </button>
          <button type="button" onClick={() => attempt(() => download(sql))}>
            Download CSV
          </button>
          <p className="grow faint small">
            ClickHouse SQL, read-only; Ctrl-Enter runs it. It sees every railway in history, and <code>mode</code> tells
            simulated rows from live ones. Times are in UTC unless the query converts them.
          </p>
          <p aria-live="polite">{isBusy && 'Running…'}</p>
        </div>
      </Card>
      {error && (
        <p role="alert" className="card bad">
          {error}
        </p>
      )}
      {cells && (
        <Card
          title={`${cells.rows.length > ROWS_SHOWN ? `The first ${ROWS_SHOWN} of ` : ''}${counted(cells.rows.length, 'row')}`}
        >
          <Table name="Result" rows={cells.rows.slice(0, ROWS_SHOWN)} columns={cells.columns.map(columnOf)} />
        </Card>
      )}
    </>
  );
}

function columnOf({ name, type }: Cells['columns'][number], column: number): Column<Cells['rows'][number]> {
  return [
    name,
    (row) => row[column] ?? <em className="faint">null</em>,
    /^(Nullable\()?(U?Int|Float|Decimal)/.test(type) ? 'number' : undefined,
  ];
}

async function download(sql: string): Promise<void> {
  const sent = { method: 'POST', body: JSON.stringify({ sql }), headers: { 'content-type': 'application/json' } };
  const response = await fetch('/api/history/query.csv', sent);
  if (!response.ok) throw new Error(((await response.json()) as { error: string }).error);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: 'query.csv' }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
