import { InputError } from '../../railway/input-error.ts';
import { isObject, jsonValuesOf } from '../feeds/decoder.ts';
import { openingOf } from '../recordings/read-recordings.ts';
import { MAX_BYTES } from '../recordings/source.ts';
import { columnName, readTable } from '../text/csv-table.ts';
import type { Source } from '../text/read-text.ts';

/** A row of a table, or an object of JSON. */
export interface FeedRecord {
  readonly text: string;
  readonly line: number;
  /** Empty if it has none. */
  get(field: string): string;
}

/** A table must have the columns. In JSON, the records are the documents themselves, or the list at a dotted `path`. */
export async function* recordsIn(source: Source, columns: readonly string[], path = ''): AsyncGenerator<FeedRecord> {
  if (!/^[[{]/.test((await openingOf(source))[0] ?? '')) {
    for await (const rows of readTable(source, { columns: columns.map(columnName), limitBytes: MAX_BYTES })) {
      for (const row of rows)
        yield {
          text: row.text,
          line: row.line,
          get: (field) => cellOf(() => row.get(columnName(field)), row.fault('').message),
        };
    }
    return;
  }
  let line = 0;
  for (const document of await jsonValuesOf(source)) {
    const records = isObject(document) ? valueAt(document, path) : document;
    if (records === undefined) throw new InputError(`it has nothing at "${path}"`, { file: source.file });
    for (const record of [records].flat()) {
      const get = (field: string): string => {
        if (!isObject(record)) throw new InputError('it is not a JSON object');
        const value = valueAt(record, field);
        return ['string', 'number', 'boolean'].includes(typeof value) ? String(value).trim() : '';
      };
      yield { text: typeof record === 'string' ? record : JSON.stringify(record), line: ++line, get };
    }
  }
}

/** Without the file and line, which a refusal has anyway. */
function cellOf(read: () => string, place: string): string {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message.replace(place, '')) : error;
  }
}

function valueAt(document: unknown, path: string): unknown {
  const step = (value: unknown, key: string): unknown =>
    isObject(value) ? Object.entries(value).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1] : undefined;
  return path === '' ? document : (step(document, path) ?? path.split('.').reduce(step, document));
}
