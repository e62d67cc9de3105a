import { setImmediate } from 'node:timers/promises';
import { incidentFrom } from '../../railway/incident-from.ts';
import type { IncidentReport } from '../../railway/incident-report.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import { Random } from '../../railway/random.ts';
import { addDays, formatInstant, localDate, type Instant, type Seconds } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { runClosedLoop, type Trial } from '../closed-loop.ts';

const BEFORE: Seconds = 600;
/** At the most: a run ends soon after its incident has closed. */
const RECOVERY: Seconds = 2 * 3600;
const AFTER: Seconds = 600;
const TRIPS_TRIED = 8;

interface Spot {
  readonly between: [string, string];
  readonly station: string;
  readonly trip: Trip;
  readonly runTime: Seconds;
}

/** When, as a share of the day's trips; for how many minutes; why; and what. */
const MISHAPS: readonly (readonly [
  number,
  number,
  string,
  (spot: Spot) => Omit<IncidentReport, 'start' | 'duration'>,
])[] = [
  [0.68, 14, 'signal failure', ({ between }) => ({ kind: 'blockage', between, tracks: 'all' })],
  [0.14, 6, 'door fault', ({ trip }) => ({ kind: 'failed-train', train: trip.duty })],
  [
    0.45,
    20,
    'track defect',
    ({ between, runTime }) => ({ kind: 'slow-stretch', between, tracks: 'all', runTime: `${runTime + 200}s` }),
  ],
  [0.76, 12, 'police inquiry', ({ station }) => ({ kind: 'closed-station', station })],
  [0.22, 10, 'person on the track', ({ between }) => ({ kind: 'blockage', between, tracks: 'all' })],
  [0.6, 15, 'crowding', ({ station }) => ({ kind: 'station-dwell', station, dwell: '3m' })],
  [0.36, 12, 'signal failure', ({ between }) => ({ kind: 'blockage', between, tracks: 'one' })],
  [0.85, 6, 'ill passenger', ({ trip }) => ({ kind: 'failed-train', train: trip.duty })],
  [0.08, 9, 'power failure', ({ between }) => ({ kind: 'blockage', between, tracks: 'all' })],
  [0.53, 5, 'door fault', ({ trip }) => ({ kind: 'failed-train', train: trip.duty })],
];

export const PAST_RUNS = MISHAPS.length;

export interface PastRun {
  readonly trial: Trial;
  /** How many days before the demo's own it is to be dated. */
  readonly daysBack: number;
}

/**
 * One short run for each of the weekdays before the demo. All use the demo's own service day, since the timetable may
 * have no earlier one. Null if the railway has no room for that run's incident.
 */
export function pastRun(railway: Railway, demoStart: Instant, seed: number, number: number): PastRun | null {
  const { network, timetable, timeZone } = railway;
  const [share, minutes, cause, what] = MISHAPS[number]!;
  const day = timetable.daysDuring(demoStart, demoStart + 3600).at(-1);
  const trips = day?.trips.filter(({ empty }) => !empty) ?? [];
  // The longest of a few, since an airport shuttle's mishap shows little.
  const [trip] = trips
    .slice(Math.floor(share * trips.length))
    .slice(0, TRIPS_TRIED)
    .sort((a, b) => b.calls.length - a.calls.length);
  if (!trip) return null;
  const random = new Random(seed + number);
  const call = 1 + Math.floor((0.15 + 0.7 * random.next()) * (trip.calls.length - 1));
  const stop = trip.calls.findLast(({ stops }, index) => stops && index <= call) ?? trip.calls[0]!;
  const idAt = (index: number): string => network.places[trip.calls[index]!.place]!.id;
  const spot: Spot = {
    between: [idAt(call - 1), idAt(call)],
    station: network.places[stop.place]!.id,
    trip,
    runTime: trip.calls[call]!.leastRun,
  };
  const start = 60 * Math.floor(trip.calls[call - 1]!.departure / 60);
  const report = { ...what(spot), cause, start: formatInstant(start, timeZone), duration: `${minutes}m` };
  try {
    const incidents = [incidentFrom(railway, report, `past-${number + 1}`)];
    const period = { start: start - BEFORE, until: start + 60 * minutes + RECOVERY };
    return {
      trial: { ...period, incidents, seed: seed + number, declare: true, policy: 'contingency', work: 0 },
      daysBack: weekdaysBack(localDate(demoStart, timeZone), number + 1),
    };
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** Leaves the run's log in a folder. */
export async function simulateRun(railway: Railway, { trial }: PastRun, data: string): Promise<void> {
  const [over, open] = [new AbortController(), new Set<string>()];
  let busyUntil = trial.incidents[0]!.end;
  await runClosedLoop(railway, { ...trial, data }, async ({ simulator: { now }, outputs }) => {
    for (const { event } of outputs.filter((output) => output.event.type.startsWith('incident.'))) {
      const { id, state } = event.data as IncidentSummary;
      if (state === 'closed' || state === 'dismissed') open.delete(id);
      else open.add(id);
    }
    if (open.size > 0) busyUntil = Math.max(busyUntil, now);
    if (now >= busyUntil + AFTER) over.abort();
    over.signal.throwIfAborted();
    // So that the process hears if the demo has gone.
    await setImmediate();
  }).catch((error: unknown) => {
    if (error !== over.signal.reason) throw error;
  });
}

function weekdaysBack(date: string, weekdays: number): number {
  let days = 0;
  for (let left = weekdays; left > 0;) if (new Date(addDays(date, -++days)).getUTCDay() % 6 !== 0) left--;
  return days;
}

/** A run's log is whole, or it could not be made. */
export type PastNews = { readonly folder: string; readonly daysBack: number } | { readonly fault: string };
