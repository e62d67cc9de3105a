import { Option, type Command } from 'commander';
import { readDemand, type DemandFiles } from '../connectors/demand/read-demand.ts';
import { InputError } from '../railway/input-error.ts';
import { type Behaviour, INFORMATION, USUAL_BEHAVIOUR } from '../railway/passengers/behaviour.ts';
import type { Railway } from '../railway/railway.ts';
import { amount, duration, onlyOnce } from './option-values.ts';
import { progress } from './output.ts';

export type BehaviourOptions = Partial<
  Pick<Behaviour, 'information' | 'waitWeight' | 'changePenalty' | 'patience' | 'boardingRate'>
>;

export function withDemandOptions(command: Command): Command {
  const once = onlyOnce('put all the counts in one file');
  return command
    .option(
      '--demand <file>',
      'an origin-destination table, as a list or a matrix; without any, demand is synthetic',
      once,
    )
    .option('--entries <file>', 'gate counts of entries, to fit the demand to', once)
    .option('--exits <file>', 'gate counts of exits', once)
    .option('--station-codes <file>', "a table of code and station, for those files' own names")
    .option('--known-stations-only', 'leave out their stations that the railway lacks');
}

export function withBehaviourOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--information <level>', 'where passengers are told of a plan (default: trains)').choices(INFORMATION),
    )
    .option('--wait-weight <n>', 'a minute of waiting counts as this many of riding (default: 2)', amount(0, 100))
    .option(
      '--change-penalty <duration>',
      'and each change of train as this much (default: 10m)',
      duration(24 * 3600, 0),
    )
    .option(
      '--patience <duration>',
      'passengers give up if they would be later than this (default: 1h)',
      duration(24 * 3600),
    )
    .option(
      '--boarding-rate <n>',
      'passengers a second onto one train (default: a trainload in 75s)',
      amount(0.01, 1000),
    );
}

export function demandFiles({ demand, entries, exits, stationCodes }: DemandFiles): (string | undefined)[] {
  return [demand, entries, exits, stationCodes];
}

export async function withDemand(railway: Railway, files: DemandFiles): Promise<Railway> {
  if ((files.demand ?? files.entries ?? files.exits) === undefined) {
    if (files.stationCodes === undefined && !files.knownStationsOnly) return railway;
    throw new InputError('--station-codes and --known-stations-only go with --demand, --entries or --exits');
  }
  const { demand, warnings } = await readDemand(railway, files);
  warnings.forEach(progress);
  return { ...railway, demand };
}

export function behaviourFrom(options: BehaviourOptions): Behaviour {
  const { information, waitWeight, changePenalty, patience, boardingRate } = { ...USUAL_BEHAVIOUR, ...options };
  return { ...USUAL_BEHAVIOUR, information, waitWeight, changePenalty, patience, boardingRate };
}
