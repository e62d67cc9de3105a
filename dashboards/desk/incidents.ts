import { HttpError } from '../api/http-error.ts';
import type { Choices, Incidents, ListedIncident } from './answers.ts';
import type { Scope, Shelf } from './history.ts';

/** An empty one lets all through. */
export type Filters = Scope & Readonly<Record<'kind' | 'cause' | 'place', string>>;

const FILTERED = `
  day BETWEEN {from:Date} AND {to:Date} AND ({line:String} = '' OR has(lines, {line:String}))
  AND ${['kind', 'cause', 'place'].map((name) => `({${name}:String} = '' OR ${name} = {${name}:String})`).join(' AND ')}`;

function listing(condition: string): string {
  return `
    SELECT key, id, mode, kind, state, cause, place, lines, toUnixTimestamp(start) AS start, minutes,
      recovery_minutes AS recoveryMinutes, excluded, merged_into AS mergedInto, delayMinutes, cancelledCalls,
      trainsDelayed, count() OVER () AS total
    FROM (SELECT * FROM incidents WHERE railway = {railway:String} AND ${condition}) AS listed LEFT JOIN (
      SELECT key AS costed, toNullable(delay_minutes) AS delayMinutes, toNullable(cancelled_calls) AS cancelledCalls,
        toNullable(trains_delayed) AS trainsDelayed
      FROM incident_costs WHERE railway = {railway:String}) AS costs ON costed = key
    ORDER BY start DESC, key LIMIT {most:UInt32}`;
}

async function listed(
  { records }: Shelf,
  condition: string,
  parameters: Readonly<Record<string, string>>,
): Promise<Incidents> {
  const incidents = await records.rows<ListedIncident & { total?: number }>(listing(condition), parameters);
  const total = incidents[0]?.total ?? 0;
  for (const incident of incidents) delete incident.total;
  return { total, incidents };
}

export function incidentsOf(shelf: Shelf, filters: Filters, most: number): Promise<Incidents> {
  return listed(shelf, FILTERED, { ...filters, most: String(most) });
}

export async function listedIncident(shelf: Shelf, key: string): Promise<ListedIncident> {
  const { incidents } = await listed(shelf, 'key = {key:String}', { railway: shelf.holding.name, key, most: '1' });
  return incidents[0] ?? noSuch(key);
}

/** An incident's own row, without its cost. Times are in seconds since 1970. */
export interface Particulars extends Readonly<Record<'id' | 'place' | 'note' | 'reference', string>> {
  readonly declared: boolean;
  readonly regained: boolean | null;
  readonly stations: string[];
  readonly tracks: string[];
  readonly lines: string[];
  readonly evidence: string[];
  readonly amendments: Record<'time' | 'author' | 'field' | 'from' | 'to', string>[];
  readonly began: number;
  readonly detected: number;
  readonly confirmed: number;
  readonly cleared: number | null;
  readonly closed: number | null;
}

export async function particularsOf({ records, holding }: Shelf, key: string): Promise<Particulars> {
  const [found] = await records.rows<Particulars>(
    `SELECT id, place, note, reference, declared, regained, stations, tracks, lines, evidence, amendments,
       toUnixTimestamp(start) AS began, toUnixTimestamp(detected_at) AS detected, toUnixTimestamp(confirmed_at) AS confirmed,
       toUnixTimestamp(cleared_at) AS cleared, toUnixTimestamp(closed_at) AS closed
     FROM incidents WHERE railway = {railway:String} AND key = {key:String}`,
    { railway: holding.name, key },
  );
  return found ?? noSuch(key);
}

/** What there is to filter by. */
export async function choicesOf({ records, holding, served }: Shelf): Promise<Choices> {
  const each = (column: string): string => `arraySort(groupUniqArrayIf(toString(${column}), ${column} != ''))`;
  const [found] = await records.rows<Record<'ids' | 'kinds' | 'causes' | 'places', string[]>>(
    `SELECT ${each('kind')} AS kinds, ${each('cause')} AS causes, ${each('place')} AS places,
       arraySort(arrayDistinct(arrayConcat(groupUniqArrayArray(lines),
         (SELECT groupUniqArray(line) FROM service_hours WHERE railway = {railway:String})))) AS ids
     FROM incidents WHERE railway = {railway:String}`,
    { railway: holding.name },
  );
  const { ids, ...others } = found!;
  const nameOf = (id: string): string => served?.railway.routes.find((route) => route.id === id)?.name ?? id;
  return { ...others, lines: ids.map((id) => ({ id, name: nameOf(id) })) };
}

function noSuch(key: string): never {
  throw new HttpError(404, `history has no incident "${key}" on this railway`);
}
