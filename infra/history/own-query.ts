import { InputError } from '../../railway/input-error.ts';
import { refusalIn, rowsOf, type Database } from './database.ts';

const LONGEST = 64 * 1024;
const READS = /^[( ]*(SELECT|WITH|SHOW|DESCRIBE|EXPLAIN|EXISTS)\b/;
const SELECTS = /^[( ]*(SELECT|WITH)\b/;
const QUOTED = /'(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`/gs;
/** What `readonly` lets through, as ClickHouse itself spells it. */
const REFUSED: readonly (readonly [RegExp, string])[] = [
  [/ INTO OUTFILE /, 'a query cannot write a file; use --out, or the CSV button'],
  [/ FORMAT \S+( SETTINGS .*)?$/s, 'leave FORMAT out of the query, and use --format, or the CSV button'],
  // In a subquery, `readonly` raises no objection to them.
  [/\bSETTINGS (?!I?LIKE )/, 'a query cannot change its settings'],
  // Also as a bare name, which APPLY and arrayMap would call; and as a table of the embedded engine's own database.
  [/\b(file|catboostEvaluate)\b|\bdefault\.\?/i, 'a query cannot read files'],
];
/** Any other may reach outside, if only to learn its columns for DESCRIBE, which `readonly` allows. */
const HARMLESS_TABLES = [
  'numbers',
  'zeros',
  'generateSeries',
  'generate_series',
  'values',
  'SQLStandardValues',
  'format',
];
const PARSE = `
  SELECT formatQuerySingleLine({sql:String}) AS query,
    (SELECT groupArray(lower(name)) FROM system.table_functions
     WHERE name NOT IN (${HARMLESS_TABLES.map((name) => `'${name}'`).join(', ')})) AS outside`;
/** As text, so that a number of 64 bits keeps all its digits. */
const CELLS = 'JSONCompactStringsEachRow';
export const NULL = 'ᴺᵁᴸᴸ';

export interface Cells {
  readonly columns: { readonly name: string; readonly type: string }[];
  readonly rows: (string | null)[][];
}

/** Runs a user's query, if it only reads history. */
export function ownQuery(database: Database, sql: string, format: string): Promise<Buffer> {
  return guarded(database, sql, (query) => database.ask(`${query} FORMAT ${format}`));
}

/** The same under the limits of `BRIEF`. */
export function briefQuery(database: Database, sql: string): Promise<Cells> {
  const ask = async (query: string): Promise<string[][]> =>
    (await database.ask(query, undefined, true))
      .toString()
      .split('\n')
      .flatMap((line) => (line ? [JSON.parse(line) as string[]] : []));
  const cells = (columns: Cells['columns'], rows: string[][]): Cells => ({
    columns,
    rows: rows.map((row) => row.map((cell) => (cell === NULL ? null : cell))),
  });
  return guarded(database, sql, async (query) => {
    if (!SELECTS.test(query)) {
      const [names = [], types = [], ...rows] = await ask(`${query} FORMAT ${CELLS}WithNamesAndTypes`);
      return cells(
        names.map((name, column) => ({ name, type: types[column]! })),
        rows,
      );
    }
    const described = await ask(`DESCRIBE (${query}) FORMAT ${CELLS}`);
    // The limit on bytes counts a repeated value once, so the rows are made text before they are measured.
    const rows = await ask(`SELECT materialize(formatRow('${CELLS}', *)) FROM (${query}) FORMAT RawBLOB`);
    return cells(
      described.map(([name, type]) => ({ name: name!, type: type! })),
      rows,
    );
  });
}

async function guarded<Result>(
  database: Database,
  sql: string,
  run: (query: string) => Promise<Result>,
): Promise<Result> {
  if (Buffer.byteLength(sql) > LONGEST) throw new InputError(`a query may have at most ${LONGEST} bytes`);
  try {
    const { query, outside } = (await rowsOf<{ query: string; outside: string[] }>(database, PARSE, { sql }))[0]!;
    const bare = query.replace(QUOTED, (quoted) => (/^`\w+`$/.test(quoted) ? quoted.slice(1, -1) : '?'));
    if (!READS.test(bare))
      throw new InputError('history is read-only here: give one SELECT, SHOW, DESCRIBE or EXPLAIN');
    for (const [pattern, cause] of REFUSED) if (pattern.test(bare)) throw new InputError(cause);
    const called = [...bare.matchAll(/\b(\w+)\(/g)].find(([, name]) => outside.includes(name!.toLowerCase()));
    if (called) throw new InputError(`a query can read only history, so it cannot use ${called[1]}()`);
    return await run(query);
  } catch (error) {
    if (refusalIn(error) === null) throw error;
    throw new InputError(`ClickHouse refuses the query: ${brief((error as Error).message)}`);
  }
}

/** Without the list of every token that could have come next, or the query as it was rewritten. */
function brief(message: string): string {
  return message.replace(/\.? Expected one of.*|:? (In scope|while executing).*?(?=\. Maybe you meant|$)/s, '').trim();
}
