import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { NoHistory, type Database } from '../infra/history/database.ts';
import { HistoryWriter } from '../infra/history/history-writer.ts';
import type { HistoryPlace } from '../infra/history/open-history.ts';
import { learnedSpreads } from '../infra/history/past-incidents.ts';
import type { StreamView } from '../infra/stream/stream.ts';
import { DATA_SCHEMAS } from '../railway/events.ts';
import type { Spreads } from '../railway/incident-outlook.ts';
import { InputError } from '../railway/input-error.ts';
import type { Railway } from '../railway/railway.ts';
import { DEFAULT_DATA, readHistoryPlace } from './config/config.ts';
import { progress } from './output.ts';

export interface HistoryOptions {
  readonly data?: string;
  readonly config?: string;
}

export function withHistoryOptions(command: Command): Command {
  return command
    .option('--data <dir>', `the folder that serve, replay or simulate wrote (default: ${DEFAULT_DATA})`)
    .option('--config <file>', "serve's settings, for its folder or its ClickHouse server");
}

/** Makes no history where there is none. */
export async function readHistory<Result>(
  options: HistoryOptions,
  read: (database: Database) => Promise<Result>,
): Promise<Result> {
  const place = await readHistoryPlace({ data: options.data, config: options.config });
  if (!place.server && !existsSync(place.folder)) {
    throw new InputError('there is no history here; serve, replay and simulate write it with --data', {
      file: place.folder,
    });
  }
  return using(place, read);
}

export function spreadsFrom(options: HistoryOptions, { name }: Railway): Promise<Spreads> {
  return readHistory(options, (database) => learnedSpreads(database, name));
}

/** Copies a finished run into history. `simulation` names it, if that is what it is. */
export async function writeHistory(
  data: string,
  view: StreamView,
  { name, timeZone }: Railway,
  simulation?: string,
): Promise<void> {
  const log = simulation ?? (await logName(view));
  const origin =
    simulation === undefined
      ? ({ railway: name, mode: 'replayed' } as const)
      : ({ railway: `${name} (simulation ${simulation})`, mode: 'simulated' } as const);
  try {
    await using(await readHistoryPlace({ data }), async (database) => {
      await (await HistoryWriter.open(database, view, { ...origin, log, timeZone })).catchUp();
    });
    progress(`History has this run as "${origin.railway}".`);
  } catch (error) {
    if (!(error instanceof NoHistory)) throw error;
    progress(error.message);
  }
}

/** By its first event, so that a recording gives the same rows wherever it is replayed. */
export async function logName(view: StreamView): Promise<string> {
  for await (const { event } of view.read('journal')) {
    if (DATA_SCHEMAS.has(event.type)) return shortHash([event.source, event.id, event.time]);
  }
  return shortHash([]);
}

export function shortHash(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 8);
}

async function using<Result>(place: HistoryPlace, use: (database: Database) => Promise<Result>): Promise<Result> {
  // Only the commands that use history pay for loading its client.
  const { openHistory } = await import('../infra/history/open-history.ts');
  const database = await openHistory(place);
  try {
    return await use(database);
  } finally {
    await database.close();
  }
}
