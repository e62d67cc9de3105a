import { groupBy } from '../../railway/collections.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Network } from '../../railway/network.ts';
import type { Seconds } from '../../railway/time.ts';
import { isObject, jsonValuesOf } from '../feeds/decoder.ts';
import { recordingSource } from '../recordings/source.ts';

export type Fields = Readonly<Record<string, unknown>>;

/** A row of SMART: a step between berths that stands for an arrival or a departure. */
export interface BerthStep {
  readonly from: string;
  readonly to: string;
  /** B between, F from, T to, C clear-out, I interpose; D and E are by way of other berths. */
  readonly type: string;
  readonly isArrival: boolean;
  /** From the step to the arrival or departure. */
  readonly offset: Seconds;
  readonly stanox: string;
  readonly platform: string;
}

export interface Reference {
  /** By train describer area. */
  readonly smart: ReadonlyMap<string, readonly BerthStep[]>;
  /** The TIPLOC and three-letter codes of each STANOX. */
  readonly corpus: ReadonlyMap<string, readonly string[]>;
}

/** Everything is text, padded with spaces, and a blank is none. */
export function textOf(fields: Fields, name: string): string {
  const value = fields[name];
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
}

export async function readReference(files: { smart?: string; corpus?: string }): Promise<Reference> {
  const steps = (await rowsIn(files.smart, 'BERTHDATA')).filter((row) => /^[ABCD]$/.test(textOf(row, 'EVENT')));
  const places = (await rowsIn(files.corpus, 'TIPLOCDATA')).filter((row) => textOf(row, 'STANOX') !== '');
  const codesOf = (row: Fields): string[] => [textOf(row, 'TIPLOC'), textOf(row, '3ALPHA')].filter(Boolean);
  return {
    smart: new Map([...groupBy(steps, (row) => textOf(row, 'TD'))].map(([area, rows]) => [area, rows.map(stepOf)])),
    corpus: new Map([...groupBy(places, stanoxIn)].map(([stanox, rows]) => [stanox, rows.flatMap(codesOf)])),
  };
}

/** The place whose id or stop id is that STANOX, or its TIPLOC, three-letter code, or the NaPTAN code made of its TIPLOC. */
export function placeAt({ places }: Network, { corpus }: Reference, stanox: string): string | undefined {
  const codes = [stanox, ...(corpus.get(stanox) ?? [])].flatMap((code) => [code, `9100${code}`, `910G${code}`]);
  return places.find(({ id, stops }) => codes.includes(id) || stops.some((stop) => codes.includes(stop)))?.id;
}

function stanoxIn(row: Fields): string {
  return textOf(row, 'STANOX').padStart(5, '0');
}

function stepOf(row: Fields): BerthStep {
  return {
    from: textOf(row, 'FROMBERTH'),
    to: textOf(row, 'TOBERTH'),
    type: textOf(row, 'STEPTYPE') || 'B',
    isArrival: 'AC'.includes(textOf(row, 'EVENT')),
    offset: Number(textOf(row, 'BERTHOFFSET')) || 0,
    stanox: stanoxIn(row),
    platform: textOf(row, 'PLATFORM'),
  };
}

async function rowsIn(file: string | undefined, key: string): Promise<Fields[]> {
  if (file === undefined) return [];
  const [document] = await jsonValuesOf(await recordingSource(file));
  const rows = isObject(document) ? document[key] : undefined;
  if (!Array.isArray(rows)) throw new InputError(`it has no list called ${key}`, { file });
  return rows.filter(isObject);
}
