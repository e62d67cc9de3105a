import { InvalidArgumentError, Option, type Command } from 'commander';
import { readPins } from '../connectors/pins/read-pins.ts';
import { PLAN_FOR, type PlanFor } from '../railway/incident-outlook.ts';
import type { Incident } from '../railway/incident.ts';
import { InputError } from '../railway/input-error.ts';
import { MEASURES, type Measure } from '../railway/measures.ts';
import { didYouMean } from '../railway/nearest.ts';
import {
  countsPassengers,
  GENERAL_OBJECTIVES,
  OBJECTIVES,
  TERMS,
  type ObjectiveName,
  type Weights,
} from '../railway/objective.ts';
import type { Behaviour } from '../railway/passengers/behaviour.ts';
import {
  DEFAULT_PLAN_SETTINGS,
  MOST_SCENARIOS,
  USUAL_INSTRUCTION_RATE,
  type PlanSettings,
} from '../railway/plan/settings.ts';
import type { Situation } from '../railway/plan/situation.ts';
import type { Railway } from '../railway/railway.ts';
import type { Instant, Seconds } from '../railway/time.ts';
import { duration, onlyOnce, share, wholeNumber } from './option-values.ts';
import { behaviourFrom, withBehaviourOptions, type BehaviourOptions } from './passenger-options.ts';

const HEAVIEST = 1e9;
const LARGEST_PERCENTAGE = 1000;
const upToADay = duration(24 * 3600, 0);

export interface SettingsOptions extends BehaviourOptions {
  readonly objective: ObjectiveName;
  readonly weight?: Partial<Weights>;
  readonly without?: readonly Measure[];
  readonly pins?: string;
  readonly delayLimit?: Seconds;
  readonly recoveryDeadline?: Seconds;
  readonly runExtension?: NonNullable<PlanSettings['runExtension']>;
  readonly delayThreshold?: Seconds;
  readonly allowance?: number;
  /** 0 for no limit. */
  readonly instructionRate?: number;
  readonly scenarios?: number;
  readonly planFor?: PlanFor;
}

/** What the control room asks of a plan. */
export function withSettingsOptions(command: Command): Command {
  command
    .addOption(
      new Option('--objective <name>', 'what to minimise').choices(Object.keys(OBJECTIVES)).default('passengers'),
    )
    .option('--weight <term=N>', "change one of the objective's weights; may be repeated", weight)
    .option('--without <a,b>', `switch measures off: ${MEASURES.join(', ')}`, measures)
    .option(
      '--pins <file>',
      'decisions to keep or to rule out, as YAML or JSON',
      onlyOnce('list every pin in one file'),
    )
    .option('--delay-limit <duration>', 'charge heavily for lateness beyond this', upToADay)
    .option(
      '--recovery-deadline <duration>',
      'and for any that is left this long after the last incident ends',
      upToADay,
    )
    .option('--run-extension <90s|67%>', 'how much longer than timetabled a run may take', runExtension)
    .option('--delay-threshold <duration>', 'do not count less lateness than this', upToADay)
    .option(
      '--allowance <share>',
      'what a plan for passengers may cost the operator, over the playbook (default: 200%)',
      share(1000),
    )
    .option(
      '--instruction-rate <n>',
      'the most calls in a minute, or 0 for any number (default: 2)',
      wholeNumber(0, 1000),
    )
    .option('--scenarios <n>', 'how many stand for an uncertain end (default: 7)', wholeNumber(1, MOST_SCENARIOS))
    .addOption(
      new Option('--plan-for <end>', 'plan for one uncertain end alone, with no scenarios')
        .choices(PLAN_FOR)
        .conflicts('scenarios'),
    );
  return withBehaviourOptions(command);
}

export async function settingsFrom(
  options: SettingsOptions,
  railway: Railway,
  now: Instant,
  incidents: readonly Pick<Incident, 'end'>[],
): Promise<Pick<Situation, 'weights' | 'settings'> & { behaviour?: Behaviour }> {
  const { weights: usual, ...counting } = OBJECTIVES[options.objective];
  const weights = { ...usual, ...options.weight };
  const isGeneral = GENERAL_OBJECTIVES.includes(options.objective);
  const { allowance, scenarios } = { ...DEFAULT_PLAN_SETTINGS, ...options };
  const { delayThreshold, recoveryDeadline } = options;
  const clear = Math.max(now, ...incidents.map(({ end }) => end));
  if (railway.rules.waitBetweenStations && options.runExtension?.share === 0) {
    throw new InputError(
      '--run-extension would set no limit, since trains on this railway may wait between stations; give a share above 0%, like 67%',
    );
  }
  return {
    weights,
    ...((isGeneral || countsPassengers(weights) || railway.demand) && { behaviour: behaviourFrom(options) }),
    settings: {
      ...DEFAULT_PLAN_SETTINGS,
      ...counting,
      ...(delayThreshold !== undefined && { delayThreshold, destinationThreshold: delayThreshold }),
      measuresOff: options.without ?? [],
      pins: options.pins === undefined ? [] : await readPins(options.pins, railway, now),
      delayLimit: options.delayLimit ?? null,
      recoveryDeadline: recoveryDeadline === undefined ? null : clear + recoveryDeadline,
      runExtension: options.runExtension ?? null,
      instructionRate: (options.instructionRate ?? (isGeneral ? USUAL_INSTRUCTION_RATE : 0)) || null,
      allowance,
      scenarios: options.planFor ? 1 : scenarios,
    },
  };
}

function measures(text: string, earlier: readonly Measure[] = []): Measure[] {
  return [...new Set([...earlier, ...text.split(',').map((name) => oneOf(MEASURES, name, 'measure'))])];
}

function weight(text: string, earlier: Partial<Weights> = {}): Partial<Weights> {
  const [, term, number] = /^([^=]+)=\s*(\d*\.?\d+(?:e[+-]?\d+)?)\s*$/i.exec(text) ?? [];
  if (term !== undefined && Number(number) <= HEAVIEST)
    return { ...earlier, [oneOf(TERMS, term, 'term')]: Number(number) };
  throw new InvalidArgumentError('Give a term and a weight from 0 to 1e9, like cancelledRuns=50.');
}

function runExtension(text: string): SettingsOptions['runExtension'] {
  if (!text.includes('%')) return { seconds: upToADay(text), share: 0 };
  const percentage = Number(/^\s*(\d+(?:\.\d+)?)\s*%\s*$/.exec(text)?.[1]);
  if (percentage <= LARGEST_PERCENTAGE) return { seconds: 0, share: percentage / 100 };
  throw new InvalidArgumentError(`Give a duration like 90s, or a share from 0% to ${LARGEST_PERCENTAGE}%.`);
}

function oneOf<Name extends string>(names: readonly Name[], text: string, what: string): Name {
  const written = text.trim();
  const found = names.find((name) => name.toLowerCase() === written.toLowerCase());
  if (found) return found;
  const hint = (written && didYouMean(written, names)) || `; the ${what}s are ${names.join(', ')}.`;
  throw new InvalidArgumentError(`"${written}" is not a ${what}${hint}`);
}
