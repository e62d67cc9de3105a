import { InputError } from '../../railway/input-error.ts';
import { refusalIn, rowsOf, type Database } from './database.ts';

const LONGEST = 64 * 1024;
const READS = /^[( ]*(SELECT|WITH|SHOW|DESCRIBE|EXPLAIN|EXISTS)\b/;
const QUOTED = /'(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`/gs;
/** What `readonly` lets through, as ClickHouse itself spells it. */
const REFUSED: readonly (readonly [RegExp, string])[] = [
  [/ INTO OUTFILE /, 'a query cannot write a file; use --out'],
  [/ FORMAT \S+( SETTINGS .*)?$/s, 'leave FORMAT out of the query, and use --format'],
  [/\b(file|catboostEvaluate)\(/i, 'a query cannot read files'],
];

/** Runs a user's query, if it only reads history. */
export async function ownQuery(database: Database, sql: string, format: string): Promise<Buffer> {
  if (Buffer.byteLength(sql) > LONGEST) throw new InputError(`a query may have at most ${LONGEST} bytes`);
  try {
    const [parsed] = await rowsOf<{ query: string }>(database, 'SELECT formatQuerySingleLine({sql:String}) AS query', {
      sql,
    });
    const bare = parsed!.query.replace(QUOTED, (quoted) => (/^`\w+`$/.test(quoted) ? quoted.slice(1, -1) : '?'));
    if (!READS.test(bare))
      throw new InputError('history is read-only here: give one SELECT, SHOW, DESCRIBE or EXPLAIN');
    for (const [pattern, cause] of REFUSED) if (pattern.test(bare)) throw new InputError(cause);
    return await database.ask(`${parsed!.query} FORMAT ${format}`);
  } catch (error) {
    if (refusalIn(error) === null) throw error;
    throw new InputError(`ClickHouse refuses the query: ${brief((error as Error).message)}`);
  }
}

/** Without the list of every token that could have come next, or the query as it was rewritten. */
function brief(message: string): string {
  return message.replace(/\.? Expected one of.*|:? (In scope|while executing).*?(?=\. Maybe you meant|$)/s, '').trim();
}
