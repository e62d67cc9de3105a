import { type Command } from 'commander';
import { readIncidents } from '../connectors/incidents/read-incidents.ts';
import { incidentFrom, UNKNOWN } from '../railway/incident-from.ts';
import type { Incident } from '../railway/incident.ts';
import { InputError } from '../railway/input-error.ts';
import type { Railway } from '../railway/railway.ts';
import { formatDuration, formatInstant, type Instant, type Seconds } from '../railway/time.ts';
import { duration, onlyOnce } from './option-values.ts';
import { progress } from './output.ts';

export interface IncidentOptions {
  readonly block?: string;
  readonly oneTrack?: boolean;
  readonly for?: Seconds | typeof UNKNOWN;
  readonly incidents?: string;
}

export function withIncidentOptions(command: Command): Command {
  const once = onlyOnce('list several incidents in one --incidents file');
  return command
    .option('--block <A..B>', 'close all tracks between two stations, from --at', once)
    .option('--one-track', 'close only the track normally used from A to B')
    .option('--for <duration>', 'how long the --block lasts, like 30m, or unknown', lengthOrUnknown)
    .option('--incidents <file>', 'incidents as YAML or JSON', once);
}

function lengthOrUnknown(text: string): Seconds | typeof UNKNOWN {
  return text.trim().toLowerCase() === UNKNOWN ? UNKNOWN : duration(24 * 3600)(text);
}

/** The incidents of the file, and then the one of `--block`. */
export async function incidentsFrom(options: IncidentOptions, railway: Railway, at: Instant): Promise<Incident[]> {
  const listed = options.incidents === undefined ? [] : await readIncidents(options.incidents, railway);
  for (const incident of listed) checkStart(incident, railway, at);
  if (options.block === undefined) {
    if (options.for === undefined && !options.oneTrack) return listed;
    throw new InputError('--for and --one-track describe a blockage: add --block "A..B"');
  }
  if (options.for === undefined) throw new InputError('--block needs --for, to say how long it lasts');

  // The last two dots of a run of them separate the names, since a name may itself end in one ("Montgomery St.").
  const [from, to, ...more] = options.block.split(/\.\.(?!\.)/).map((name) => name.trim());
  if (!from || !to || more.length > 0) {
    throw new InputError(`--block "${options.block}" must name two stations, like "A..B"`);
  }
  const report = {
    kind: 'blockage' as const,
    between: [from, to] as [string, string],
    tracks: options.oneTrack ? ('one' as const) : ('all' as const),
    start: formatInstant(at, railway.timeZone),
    duration: options.for === UNKNOWN ? UNKNOWN : formatDuration(options.for),
  };
  return [...listed, incidentFrom(railway, report, 'block')];
}

/** Trains are taken to have run to time until `at`, which cannot be so of one that was held up before then. */
export function checkStart(incident: Incident, { timetable, timeZone }: Railway, at: Instant): void {
  if (incident.start >= at || incident.end <= at) return;
  const began = `incident "${incident.id}" began at ${formatInstant(incident.start, timeZone)}`;
  const why = 'trains are taken to have run to time until --at';
  const call = 'trip' in incident && timetable.trip(incident.trip)!.calls['call' in incident ? incident.call : 0]!;
  if (call && call.departure < at) throw new InputError(`${began}, but ${why}; give that time as --at`);
  if (!call) progress(`Warning: ${began}, but ${why}.`);
}
