import type { Snapshot } from '../connectors/ras2022/read-snapshot.ts';
import { snapshotSituation } from '../connectors/ras2022/situation.ts';
import type { Incident } from '../railway/incident.ts';
import { assumedEnd, withSpread, type Spreads } from '../railway/incident-outlook.ts';
import { InputError } from '../railway/input-error.ts';
import { situationAt, windowEnd } from '../railway/plan/booked.ts';
import { problemOf } from '../railway/plan/problem.ts';
import type { Problem } from '../railway/plan/situation.ts';
import type { Railway } from '../railway/railway.ts';
import { localDate, formatInstant } from '../railway/time.ts';
import { progress } from './output.ts';
import { windowEndFrom } from './plan-window.ts';
import { settingsFrom, type SettingsOptions } from './settings-options.ts';
import { instantOn } from './time-option.ts';

export interface ProblemOptions extends SettingsOptions {
  readonly at: string;
  readonly until?: string;
}

interface Known {
  readonly reported: readonly Incident[];
  readonly spreads?: Spreads;
  /** Without one, the trains have run to time. */
  readonly snapshot?: Snapshot | null;
}

/** What is to be planned at one moment, with no twin. */
export async function problemAt(
  railway: Railway,
  options: ProblemOptions,
  { reported, spreads = {}, snapshot }: Known,
): Promise<Problem> {
  const now = instantOn(railway, options.at);
  const incidents = reported
    .map((incident) => withSpread(incident, spreads))
    .map((incident) => ({ ...incident, end: assumedEnd(incident, now, options.planFor) }));
  for (const { id, end } of incidents.filter((incident) => incident.end <= now)) {
    progress(`Warning: incident "${id}" ended at ${formatInstant(end, railway.timeZone)}, before the plan begins.`);
  }
  const asked = await settingsFrom(options, railway, now, [...(snapshot?.incidents ?? []), ...incidents]);
  const until = windowEndFrom(options.until, railway, {
    now,
    usual: windowEnd(now, incidents),
    settings: asked.settings,
  });
  const situation = snapshot
    ? snapshotSituation(railway, snapshot, incidents, asked)
    : situationAt(railway, now, incidents, { until, ...asked });
  if (situation.vehicles.every(({ reserve }) => reserve)) {
    const { dates } = railway.timetable;
    const hint = dates.includes(localDate(situation.now, railway.timeZone))
      ? 'try another hour'
      : `the timetable covers ${dates[0]} to ${dates.at(-1)}`;
    throw new InputError(`no train runs at or soon after ${options.at}; ${hint}`);
  }
  return problemOf(railway, situation);
}
