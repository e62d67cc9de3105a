/** Values for the `{name:Type}` placeholders of a statement. */
export type Parameters = Readonly<Record<string, string>>;

/** ClickHouse, embedded or a server. `history.test.ts` says what either must do. */
export interface Database {
  /** Gives the result in whatever format the statement names. */
  send(sql: string, parameters?: Parameters): Promise<Buffer>;
  /** The same, under `READ_ONLY`; or under `BRIEF`, and then no other statement waits for it. */
  ask(sql: string, parameters?: Parameters, isBrief?: boolean): Promise<Buffer>;
  /** Durable once this resolves. */
  insert(table: string, rows: readonly object[]): Promise<void>;
  close(): Promise<void>;
}

export const DEFAULT_DATABASE = 'turnback';

export const READ_ONLY = {
  max_execution_time: 60,
  // The embedded engine shares its memory with the twin.
  max_memory_usage: String(2 ** 30),
  max_bytes_before_external_group_by: String(2 ** 28),
  max_bytes_before_external_sort: String(2 ** 28),
  max_result_bytes: String(512 * 2 ** 20),
  date_time_output_format: 'iso',
  output_format_json_quote_64bit_integers: 0,
  // Last, since nothing can be set after it.
  readonly: '1',
} as const;

/** For SQL that comes over the network. */
export const BRIEF = {
  max_threads: 1,
  max_bytes_ratio_before_external_group_by: 0,
  max_bytes_ratio_before_external_sort: 0,
  max_result_rows: '10000',
  ...READ_ONLY,
  max_execution_time: 10,
  max_memory_usage: String(2 ** 28),
  // Nothing spills to the disk, which the log needs.
  max_bytes_before_external_group_by: '0',
  max_bytes_before_external_sort: '0',
  max_result_bytes: String(8 * 2 ** 20),
} as const;

export async function rowsOf<Row>(database: Database, sql: string, parameters?: Parameters): Promise<Row[]> {
  const lines = (await database.ask(`${sql} FORMAT JSONEachRow`, parameters)).toString().split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line) as Row);
}

/** ClickHouse refuses a whole batch for half a surrogate pair, the only thing that JSON.stringify spells as \udxxx. */
export function wellFormedJson(value: unknown): string {
  const json = JSON.stringify(value);
  if (!json.includes('\\ud')) return json;
  return json.replace(/\\(?:\\|ud[89a-f][\da-f]{2})/g, (escape) => (escape === '\\\\' ? escape : '\\ufffd'));
}

/** ClickHouse's name for its refusal of a statement; null for any other fault. Each client has a class of its own. */
export function refusalIn(error: unknown): string | null {
  const { type, code } = error as { type?: unknown; code?: unknown };
  return typeof type === 'string' && /^\d+$/.test(String(code)) ? type : null;
}

/** There is no history here, and waiting will not help. */
export class NoHistory extends Error {
  override readonly name = 'NoHistory';
}
