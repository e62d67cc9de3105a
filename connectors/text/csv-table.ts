import Papa from 'papaparse';
import { InputError } from '../../railway/input-error.ts';
import { streamText, type Source } from './read-text.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const TITLE_LINES = 20;
const LONGEST_ROW = 2 ** 18;
const TOO_LONG = `this row is longer than the limit of ${LONGEST_ROW} characters`;

export interface TableShape {
  /** Columns that the header must have, in lower case. A list in the list means any one of those. */
  readonly columns: readonly (string | readonly string[])[];
  readonly limitBytes: number;
}

interface Header {
  readonly file: string;
  readonly delimiter: string;
  readonly width: number;
  readonly columns: ReadonlyMap<string, number>;
}

/** One row of a table. A malformed row throws only when a cell is read, so that a caller may refuse it and go on. */
export class Row {
  readonly line: number;
  /** As it stands in the file. */
  readonly text: string;
  private readonly cells: readonly string[];
  private readonly header: Header;
  private readonly malformed: string | null;

  constructor(header: Header, line: number, text: string, cells: readonly string[], malformed: string | null) {
    this.header = header;
    this.line = line;
    this.text = text;
    this.cells = cells;
    this.malformed = malformed;
  }

  get delimiter(): string {
    return this.header.delimiter;
  }

  has(column: string): boolean {
    return this.header.columns.has(column);
  }

  /** Without padding. Empty if the cell is blank or the table has no such column. */
  get(column: string): string {
    if (this.malformed !== null) throw this.fault(this.malformed);
    const index = this.header.columns.get(column);
    return index === undefined ? '' : unpadded(this.cells[index] ?? '');
  }

  require(column: string): string {
    const text = this.get(column);
    if (text === '') throw this.fault(`${column} is blank`);
    return text;
  }

  fault(cause: string): InputError {
    return new InputError(cause, { file: this.header.file, line: this.line });
  }
}

/**
 * Streams the rows of a table, in batches. It finds the header below any title and the delimiter from the header, takes
 * column names in any letter case, and skips blank rows. An empty file has no rows.
 */
export async function* readTable(source: Source, shape: TableShape): AsyncGenerator<Row[]> {
  const { file } = source;
  let header: Header | null = null;
  let cursor = { text: '', line: 1 };
  for await (const piece of endedByNull(streamText(source, shape.limitBytes))) {
    const last = piece === null;
    cursor.text += piece ?? '\n';
    if (!header) {
      if (!last && cursor.text.length < LONGEST_ROW && countLines(cursor.text) < TITLE_LINES) continue;
      if (last && cursor.text.trim() === '') return;
      ({ header, cursor } = findHeader(file, cursor.text, shape));
    }
    for (let more = true; more;) {
      const rows: Row[] = [];
      more = takeRows(header, cursor, last, rows);
      if (rows.length > 0) yield rows;
    }
    // A row with no end in sight would fill the memory.
    if (cursor.text.length > 2 * LONGEST_ROW) throw new InputError(TOO_LONG, { file, line: cursor.line });
  }
}

async function* endedByNull(pieces: AsyncIterable<string>): AsyncGenerator<string | null> {
  yield* pieces;
  yield null;
}

/** The text not yet read, and the line that it starts on. */
interface Cursor {
  text: string;
  line: number;
}

function findHeader(file: string, text: string, shape: TableShape): { header: Header; cursor: Cursor } {
  const lines = text.split('\n', TITLE_LINES);
  const wanted = shape.columns.map((column) => [column].flat());
  const guesses = lines.flatMap((line, index) =>
    DELIMITERS.map((delimiter) => {
      const names = (Papa.parse<string[]>(line, { delimiter }).data[0] ?? []).map(columnName);
      const missing = wanted.filter((choices) => !choices.some((choice) => names.includes(choice)));
      return { line: index + 1, delimiter, names, missing };
    }),
  );
  const { line, delimiter, names, missing } = guesses.reduce((a, b) => (b.missing.length < a.missing.length ? b : a));
  if (missing.length > 0) {
    const list = missing.map((choices) => choices.join(' or ')).join(', ');
    throw new InputError(`the header has no column named ${list}`, { file, line });
  }
  const columns = new Map<string, number>();
  for (const [index, name] of names.entries()) {
    if (name !== '' && columns.has(name)) throw new InputError(`the header has ${name} twice`, { file, line });
    columns.set(name, index);
  }
  return {
    header: { file, delimiter, columns, width: names.length },
    cursor: { text: text.slice(lines.slice(0, line).join('\n').length + 1), line: line + 1 },
  };
}

export function columnName(cell: string): string {
  return unpadded(cell).toLowerCase().replace(/[ -]/g, '_');
}

/** The parser leaves the quotes on a cell that has padding before them. */
function unpadded(cell: string): string {
  const text = cell.trim();
  const quoted = text.length < cell.length && text.length > 1 && text.startsWith('"') && text.endsWith('"');
  return quoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

/** Moves the cursor over whole rows. Stops after a row with a stray quote, and then says that more may follow. */
function takeRows(header: Header, cursor: Cursor, last: boolean, rows: Row[]): boolean {
  const text = cursor.text.slice(0, cursor.text.lastIndexOf('\n') + 1);
  let start = 0;
  let stray = false;
  Papa.parse<string[]>(text, {
    delimiter: header.delimiter,
    newline: '\n',
    fastMode: false,
    step({ data: cells, errors, meta }, parser) {
      if (start === text.length) return;
      if (errors.length > 0) {
        const mayYetClose = errors[0]!.code === 'MissingQuotes' && !last && text.length - start < LONGEST_ROW;
        stray = !mayYetClose;
        return parser.abort();
      }
      const written = text.slice(start, meta.cursor - 1);
      const flaw = written.length > LONGEST_ROW ? TOO_LONG : surplus(header, cells);
      if (!cells.every(isBlank)) rows.push(new Row(header, cursor.line, written, cells, flaw));
      cursor.line += 1 + countLines(written);
      start = meta.cursor;
    },
  });
  if (stray) {
    const end = text.indexOf('\n', start);
    rows.push(
      new Row(header, cursor.line++, text.slice(start, end), [], 'a quotation mark is out of place or unclosed'),
    );
    start = end + 1;
  }
  cursor.text = cursor.text.slice(start);
  return stray;
}

function isBlank(cell: string): boolean {
  return cell.trim() === '';
}

function surplus({ width, delimiter }: Header, cells: readonly string[]): string | null {
  if (cells.length <= width || cells.slice(width).every(isBlank)) return null;
  return `this row has ${cells.length} cells but the header has ${width}; quote any cell that holds ${JSON.stringify(delimiter)}`;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
