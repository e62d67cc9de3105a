import type { Railway } from '../../railway/railway.ts';
import type { Cells, Headways, Holding, Punctuality } from './answers.ts';

/** Service days, with both ends included. An empty line stands for all. */
export type Scope = Readonly<Record<'railway' | 'from' | 'to' | 'line', string>>;

/** What the desk needs of the process that it runs in. */
export interface History {
  /** Rejects with a `Lack` if there is none to be had just now. */
  reach(): Promise<Records>;
  /** What is still to come, in words. */
  loading(): string | null;
  /** The railway of this process that one in history is of. */
  served(name: string): Served | undefined;
}

export interface Served {
  readonly railway: Railway;
  /** Whether the twin's incident of this id is the one with this key. */
  knows(id: string, key: string): Promise<boolean>;
}

/** History, once it is open. */
export interface Records {
  /** Of the views in docs/history.md. Values go in as `{name:Type}`, never as part of the SQL. */
  rows<Row>(sql: string, parameters: Readonly<Record<string, string>>): Promise<Row[]>;
  holdings(): Promise<Holding[]>;
  punctuality(scope: Scope): Promise<Punctuality>;
  headways(
    stop: Readonly<Record<'railway' | 'day' | 'line' | 'station' | 'from', string>>,
  ): Promise<(Omit<Headways['trains'][number], 'band'> & { percentiles: [number, number, number] })[]>;
  /** A user's SQL, which can only read, and only briefly. */
  query(sql: string): Promise<Cells>;
  /** `journal` tells the twin, if that knows the incident. */
  amend(
    change: Readonly<Record<'railway' | 'key' | 'cause' | 'author' | 'time', string>>,
    journal?: () => Promise<void>,
  ): Promise<void>;
}

/** Its message says why there is no history, and how to get it. */
export class Lack extends Error {
  override readonly name = 'Lack';
  readonly statusCode = 503;
}

/** One railway's history. */
export interface Shelf {
  readonly records: Records;
  readonly holding: Holding;
  readonly served: Served | undefined;
}
