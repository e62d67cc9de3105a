import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import type { Brief } from '../../twin/settings.ts';
import { settingsFrom, type SettingsOptions } from '../settings-options.ts';

/** What the options ask of every plan. Pins are read as at `now`; the twin sets each request's recovery deadline. */
export async function briefFrom(options: SettingsOptions, railway: Railway, now: Instant): Promise<Brief> {
  const { recoveryDeadline: recoveryWithin = null, ...lasting } = options;
  const { weights, settings } = await settingsFrom(lasting, railway, now, []);
  return { weights, settings: { ...settings, measuresOff: settings.measuresOff.toSorted() }, recoveryWithin };
}
