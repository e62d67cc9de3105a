import { InputError } from '../../railway/input-error.ts';
import { rowsOf, type Database } from './database.ts';

export interface NewCause {
  readonly railway: string;
  readonly key: string;
  readonly cause: string;
  readonly author: string;
  /** As it is to be listed in `amendments`. */
  readonly time: string;
}

/**
 * Gives an incident another cause, in a table of its own, so that to replay its days again undoes nothing. With
 * `journal`, which tells the twin, the row stands only until the twin's own word has been copied.
 */
export async function amendCause(database: Database, change: NewCause, journal?: () => Promise<void>): Promise<void> {
  const { railway, key, cause, author, time } = change;
  const THIS = 'railway = {railway:String} AND key = {key:String}';
  const [found] = await rowsOf<{ mode: string; cause: string; told: number }>(
    database,
    `SELECT mode, cause, (SELECT max(version) FROM incident_rows WHERE ${THIS}) AS told FROM incidents WHERE ${THIS}`,
    { railway, key },
  );
  if (!found) throw new InputError(`history has no incident "${key}"`);
  await journal?.();
  const row = { railway, mode: found.mode, key, made: Date.now(), time, author, old: found.cause, new: cause };
  await database.insert('cause_rows', [
    { ...row, until_version: journal ? found.told : Number.MAX_SAFE_INTEGER, version: 0 },
  ]);
}
