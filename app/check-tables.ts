import { existsSync, statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { readPlanTables } from '../connectors/ras2022/read-tables.ts';
import { snapshotSituation } from '../connectors/ras2022/situation.ts';
import { InputError } from '../railway/input-error.ts';
import { type ObjectiveName, OBJECTIVES } from '../railway/objective.ts';
import { problemOf } from '../railway/plan/problem.ts';
import type { ReadPlan } from '../railway/plan/read-document.ts';
import type { Railway } from '../railway/railway.ts';
import { settingsFrom } from './settings-options.ts';
import { snapshotFrom } from './snapshot-options.ts';

/** What a plan file says of itself, and amended tables do not. */
export interface TablesOptions {
  readonly snapshot?: string;
  readonly at?: string;
  readonly objective?: ObjectiveName;
}

export function withTablesOptions(command: Command): Command {
  const objective = new Option('--objective <name>', 'with --snapshot: what to score by (default: ras2022)');
  return command
    .option('--snapshot <folder>', 'for amended RAS 2022 tables: the instance that they answer')
    .option('--at <time>', 'with --snapshot: when it was taken')
    .addOption(objective.choices(Object.keys(OBJECTIVES)));
}

/** Whether the plan is to be read as amended tables, and not as a plan file. */
export function meansTables(path: string, { snapshot, at, objective }: TablesOptions): boolean {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  if (isFolder || (snapshot ?? at ?? objective) === undefined) return isFolder;
  const cause = '--snapshot, --at and --objective are for a folder of amended tables, and this is not a folder';
  throw new InputError(cause, { file: path });
}

export async function readTablesPlan(railway: Railway, folder: string, options: TablesOptions): Promise<ReadPlan> {
  if (options.snapshot === undefined || options.at === undefined) {
    throw new InputError('this is a folder, not a plan file; for amended tables, add --snapshot and --at', {
      file: folder,
    });
  }
  const snapshot = await snapshotFrom(options.snapshot, options.at, railway);
  const asked = await settingsFrom({ objective: options.objective ?? 'ras2022' }, railway, snapshot.now, []);
  const { situation, ...read } = await readPlanTables(
    folder,
    snapshot,
    snapshotSituation(railway, snapshot, [], asked),
  );
  return { ...read, problem: problemOf(railway, situation) };
}
