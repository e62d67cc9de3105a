import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { holdsRasTables } from '../connectors/ras2022/read-railway.ts';
import { readSnapshot, type Snapshot } from '../connectors/ras2022/read-snapshot.ts';
import { planTables, WRITTEN_TABLES } from '../connectors/ras2022/write-tables.ts';
import { InputError } from '../railway/input-error.ts';
import type { Plan } from '../railway/plan/plan.ts';
import type { Railway } from '../railway/railway.ts';
import { progress, writeOutput } from './output.ts';
import { instantOn } from './time-option.ts';

export interface SnapshotOptions {
  readonly snapshot?: string;
  readonly outTables?: string;
}

export function withSnapshotOptions(command: Command): Command {
  return command
    .addOption(
      new Option(
        '--snapshot <folder>',
        'for RAS 2022 tables: plan from this realised running to the end of the day',
      ).conflicts('until'),
    )
    .option('--out-tables <folder>', 'with --snapshot: write the amended SCHEDULE.csv and ROLLING_STOCK_DUTY.csv');
}

/** The files that `--out-tables` will write. */
export function tableFiles({ snapshot, outTables }: SnapshotOptions): string[] {
  if (outTables === undefined) return [];
  if (snapshot === undefined) throw new InputError('--out-tables amends a snapshot: add --snapshot');
  // The amended duties have the same name as the planned ones.
  if (holdsRasTables(outTables))
    throw new InputError("this folder holds a railway's tables; choose another", { file: outTables });
  return WRITTEN_TABLES.map((name) => join(outTables, name));
}

export async function snapshotFrom(folder: string, at: string, railway: Railway): Promise<Snapshot> {
  if (railway.usualDate === undefined) {
    throw new InputError(`--snapshot is for a railway that is read from RAS 2022 tables, and ${railway.name} is not`);
  }
  const snapshot = await readSnapshot(folder, railway, instantOn(railway, at));
  for (const warning of snapshot.warnings) progress(`Warning: ${warning}`);
  return snapshot;
}

export async function writeTables(folder: string, snapshot: Snapshot, plan: Plan): Promise<void> {
  for (const [name, text] of Object.entries(planTables(snapshot, plan))) await writeOutput(join(folder, name), text);
}
