import { csvFile } from '../csv.ts';
import { escape } from '../markup.ts';
import { PRINT_STYLE } from '../print-style.ts';

export type Cell = string | number | boolean | null;
export type Unit = 'text' | 'share' | 'minutes' | 'number';

export interface ReportTable {
  /** Of its CSV file. */
  readonly name: string;
  readonly title: string;
  readonly note: string;
  /** A column with no unit takes that of each row. */
  readonly columns: readonly (readonly [key: string, heading: string, unit?: Unit])[];
  readonly rows: readonly Readonly<Record<string, Cell>>[];
}

/** One railway's part of a report. Each has the same tables. */
export interface ReportPart {
  readonly railway: string;
  readonly basis: string;
  readonly tables: readonly ReportTable[];
}

/** It has no script, and loads nothing. */
export function reportHtml(title: string, parts: readonly ReportPart[]): string {
  const partHtml = ({ railway, basis, tables }: ReportPart, at: number): string =>
    `<${at ? 'section' : 'div'}><h2>${escape(railway)}</h2><p>${escape(basis)}</p>\n${tables.map(tableHtml).join('\n')}</${at ? 'section' : 'div'}>`;
  return [
    '<!doctype html>',
    '<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
    `<title>${escape(title)}</title><style>${PRINT_STYLE}\nth.figure { white-space: normal }</style>`,
    `<h1>${escape(title)}</h1>`,
    ...parts.map(partHtml),
    '</html>\n',
  ].join('\n');
}

/** A file for each table, by name, with the rows of every railway. */
export function reportCsvs(parts: readonly ReportPart[]): [string, string][] {
  return parts[0]!.tables.map(({ name, columns }, at) => {
    const keys = columns.map(([key]) => key);
    const rows = parts.flatMap(({ railway, tables }) =>
      tables[at]!.rows.map((row) => [railway, ...keys.map((key) => row[key])]),
    );
    return [`${name}.csv`, csvFile([['railway', ...keys], ...rows])];
  });
}

function tableHtml({ title, note, columns, rows }: ReportTable): string {
  const cell = (tag: string, unit: Unit | undefined, text: string): string =>
    `<${tag}${unit === 'text' ? '' : ' class="figure"'}>${escape(text).replace(/^\d{4}-\d\d-\d\d$/, '<span class="figure">$&</span>')}</${tag}>`;
  const head = columns.map(([, heading, unit]) => cell('th', unit, heading)).join('');
  const body = rows.map(
    (row) =>
      `<tr>${columns.map(([key, , unit]) => cell('td', unit, shown(row[key] ?? null, unit ?? (row.unit as Unit), key === 'change'))).join('')}</tr>`,
  );
  const table =
    rows.length > 0
      ? `<table><thead><tr>${head}</tr></thead><tbody>\n${body.join('\n')}\n</tbody></table>`
      : '<p>None.</p>';
  return `<h3>${escape(title)}</h3><p>${escape(note)}</p>${table}`;
}

function shown(value: Cell, unit: Unit, isChange: boolean): string {
  if (typeof value !== 'number') return String(value ?? '–');
  const digits = unit === 'share' ? 1 : Math.abs(value) >= 100 ? 0 : 2;
  const text = (unit === 'share' ? 100 * value : value).toLocaleString('en-GB', {
    minimumFractionDigits: unit === 'share' ? 1 : 0,
    maximumFractionDigits: digits,
    signDisplay: isChange ? 'exceptZero' : 'auto',
  });
  return text + { share: isChange ? ' points' : '%', minutes: ' min', number: '', text: '' }[unit];
}
