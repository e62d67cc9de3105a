import type { Command } from 'commander';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import { USUAL_BRIEF, type Brief } from '../../twin/settings.ts';
import { share } from '../option-values.ts';
import { settingsFrom, withSettingsOptions, type SettingsOptions } from '../settings-options.ts';

export interface BriefOptions extends SettingsOptions {
  readonly leastGain?: number;
}

export function withBriefOptions(command: Command): Command {
  return withSettingsOptions(command).option(
    '--least-gain <share>',
    'what a new plan must gain to replace one that can still be driven (default: 1%)',
    share(),
  );
}

/** What the options ask of every plan. Pins are read as at `now`; the twin sets each request's recovery deadline. */
export async function briefFrom(options: BriefOptions, railway: Railway, now: Instant): Promise<Brief> {
  const { recoveryDeadline: recoveryWithin = null, ...lasting } = options;
  const { weights, settings, behaviour = null } = await settingsFrom(lasting, railway, now, []);
  const { planFor, leastGain } = { ...USUAL_BRIEF, ...options };
  return {
    weights,
    settings: { ...settings, measuresOff: settings.measuresOff.toSorted() },
    recoveryWithin,
    behaviour,
    planFor,
    leastGain,
  };
}
