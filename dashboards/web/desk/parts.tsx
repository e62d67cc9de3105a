import { useState, type ComponentProps, type ReactNode } from 'react';
import type { Parameters } from '../api.ts';
import { Choose } from '../fields.tsx';
import { sentence } from '../format.ts';
import { useAddress, useChoices, useParameters, useShelf, type Read } from './shelf.ts';

export function Answered<Answer>({
  read,
  children,
}: {
  readonly read: Read<Answer>;
  readonly children: (answer: Answer) => ReactNode;
}): ReactNode {
  const { answer, error, isBusy } = read;
  if (error !== undefined && !isBusy)
    return (
      <p role="alert" className="card bad">
        {sentence(error)}
      </p>
    );
  if (answer === undefined) return <p className="card faint">Loading…</p>;
  return (
    <div className="stack" aria-busy={isBusy}>
      {children(answer)}
    </div>
  );
}

interface CardProps {
  readonly title: string;
  /** The route of its table, and what that is asked. */
  readonly csv?: readonly [string, Parameters];
  readonly children: ReactNode;
}

export function Card({ title, csv, children }: CardProps): ReactNode {
  const address = useAddress();
  return (
    <section className="card stack">
      <div className="row spread">
        <h2>{title}</h2>
        {csv && (
          <a href={address(`/api/history/${csv[0]}.csv`, csv[1])} download aria-label={`CSV of ${title}`}>
            CSV
          </a>
        )}
      </div>
      {children}
    </section>
  );
}

export type Column<Row> = readonly [heading: string, cell: (row: Row) => ReactNode, align?: 'number'];

interface TableProps<Row> {
  readonly name: string;
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
  readonly keyOf?: (row: Row) => string;
  /** What is said in place of no rows. */
  readonly none?: string;
}

export function Table<Row>({ name, columns, rows, keyOf, none = 'None.' }: TableProps<Row>): ReactNode {
  if (rows.length === 0) return <p className="faint">{none}</p>;
  return (
    <div className="rows" role="group" aria-label={name} tabIndex={0}>
      <table aria-label={name}>
        <thead>
          <tr>
            {columns.map(([heading, , align], column) => (
              <th key={column} scope="col" className={align}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf?.(row) ?? index}>
              {columns.map(([, cell, align], column) => (
                <td key={column} className={align}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A value from a shared address is shown even if it is not among the options. */
export function Choice({ options, ...field }: ComponentProps<typeof Choose>): ReactNode {
  const { value } = field;
  return (
    <Choose {...field} options={options.some(([each]) => each === value) ? options : [[value, value], ...options]} />
  );
}

export function ScopeFields(): ReactNode {
  const [[scope, set], { lines }, { holding }] = [useParameters('from', 'to', 'line'), useChoices(), useShelf()];
  return (
    <>
      <DayField label="From" day={scope.from || holding.first} onChange={(from) => set({ from })} />
      <DayField label="To" day={scope.to || holding.last} onChange={(to) => set({ to })} />
      <Choice
        label="Line"
        value={scope.line}
        options={[['', 'All'], ...lines.map(({ id, name }) => [id, name] as const)]}
        onChange={(line) => set({ line })}
      />
    </>
  );
}

/** A year that is still being typed is not yet a filter. */
function DayField({
  label,
  day,
  onChange,
}: {
  readonly label: string;
  readonly day: string;
  readonly onChange: (day: string) => void;
}): ReactNode {
  const [draft, setDraft] = useState<string | null>(null);
  return (
    <label>
      {label}
      <input
        type="date"
        max="2100-12-31"
        value={draft ?? day}
        onChange={({ target: { value } }) => {
          const isWhole = value >= '1970' && value < '2101';
          setDraft(isWhole ? null : value);
          if (isWhole) onChange(value);
        }}
        onBlur={() => {
          if (draft === '') onChange('');
          setDraft(null);
        }}
      />
    </label>
  );
}
