import { InvalidArgumentError, Option, type Command } from 'commander';
import { readPins } from '../connectors/pins/read-pins.ts';
import type { Incident } from '../railway/incident.ts';
import { MEASURES, type Measure } from '../railway/measures.ts';
import { didYouMean } from '../railway/nearest.ts';
import { OBJECTIVES, TERMS, type ObjectiveName, type Weights } from '../railway/objective.ts';
import { DEFAULT_PLAN_SETTINGS, type PlanSettings } from '../railway/plan/settings.ts';
import type { Situation } from '../railway/plan/situation.ts';
import type { Railway } from '../railway/railway.ts';
import type { Instant, Seconds } from '../railway/time.ts';
import { duration, onlyOnce } from './option-values.ts';

const HEAVIEST = 1e9;
const LARGEST_PERCENTAGE = 1000;
const upToADay = duration(24 * 3600, 0);

export interface SettingsOptions {
  readonly objective: ObjectiveName;
  readonly weight?: Partial<Weights>;
  readonly without?: readonly Measure[];
  readonly pins?: string;
  readonly delayLimit?: Seconds;
  readonly recoveryDeadline?: Seconds;
  readonly runExtension?: NonNullable<PlanSettings['runExtension']>;
  readonly delayThreshold?: Seconds;
}

/** What the control room asks of a plan. */
export function withSettingsOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--objective <name>', 'what to minimise').choices(Object.keys(OBJECTIVES)).default('punctuality'),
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
    .option('--delay-threshold <duration>', 'do not count less lateness than this', upToADay);
}

export async function settingsFrom(
  options: SettingsOptions,
  railway: Railway,
  now: Instant,
  incidents: readonly Incident[],
): Promise<Pick<Situation, 'weights' | 'settings'>> {
  const { weights, ...counting } = OBJECTIVES[options.objective];
  const { delayThreshold, recoveryDeadline } = options;
  const clear = Math.max(now, ...incidents.map(({ end }) => end));
  return {
    weights: { ...weights, ...options.weight },
    settings: {
      ...DEFAULT_PLAN_SETTINGS,
      ...counting,
      ...(delayThreshold !== undefined && { delayThreshold, destinationThreshold: delayThreshold }),
      measuresOff: options.without ?? [],
      pins: options.pins === undefined ? [] : await readPins(options.pins, railway, now),
      delayLimit: options.delayLimit ?? null,
      recoveryDeadline: recoveryDeadline === undefined ? null : clear + recoveryDeadline,
      runExtension: options.runExtension ?? null,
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
