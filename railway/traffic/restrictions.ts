import type { Incident } from '../incident.ts';
import type { Track } from '../network.ts';
import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import type { CallRef } from '../timetable/timetable.ts';
import { type Band, FAR, type Step } from './step.ts';

// Runs and dwells whose least time depends on when they begin. Beginning later never means ending sooner, so the longest
// paths still give the earliest times.

export function soonestArrival(run: Step, departure: Seconds): Seconds {
  let arrival = departure + run.leastRun;
  if (!run.slowBands) return arrival;
  for (const { start, end, least } of run.slowBands) {
    if (departure >= start) arrival = Math.max(arrival, Math.min(departure + least, end + run.leastRun));
  }
  return arrival;
}

/** The soonest that a run may begin, if it is to end at `arrival` with no wait on the way but `extension`. */
export function soonestSetOff(run: Step, arrival: Seconds, extension: Seconds): Seconds {
  let departure = arrival - run.longestRun;
  if (!run.slowBands) return departure;
  for (const { start, end, least } of run.slowBands) {
    const slowed = Math.max(start, arrival - least - extension);
    if (arrival <= end + run.leastRun + extension) departure = Math.min(departure, slowed);
  }
  return departure;
}

/** The most that a run may take, whenever it begins. */
export function longestEver(run: Step, extension: Seconds): Seconds {
  return run.slowBands
    ? Math.max(run.longestRun, ...run.slowBands.map(({ least }) => least + extension))
    : run.longestRun;
}

/** The soonest that the vehicle which arrived with a step can leave, as far as long dwells go. */
export function soonestLeaving(step: Step, arrival: Seconds): Seconds {
  let departure = arrival;
  if (!step.dwellBands) return departure;
  for (const { start, end, least } of step.dwellBands) {
    if (arrival >= start) departure = Math.max(departure, Math.min(arrival + least, end));
  }
  return departure;
}

export function slowBandsOn({ situation: { incidents, now } }: Problem, track: Track): Band[] | null {
  return bands(incidents, (incident) => {
    const least = incident.kind === 'slow-stretch' && incident.runTimes[incident.tracks.indexOf(track.index)];
    return least ? { start: incident.start - now, end: incident.end - now, least } : undefined;
  });
}

/** For a train that stops at this call on its way. */
export function dwellBandsAt(
  { situation: { incidents, now }, trips }: Problem,
  { trip, call }: CallRef,
): Band[] | null {
  const { place } = trips.get(trip)!.calls[call]!;
  return bands(incidents, (incident) => {
    const [start, end] = [incident.start - now, incident.end - now];
    if ('dwell' in incident && incident.place === place) return { start, end, least: incident.dwell };
    const detained = incident.kind === 'train-dwell' && incident.trip === trip && incident.call === call;
    return detained ? { start: -FAR, end: FAR, least: end - start } : undefined;
  });
}

function bands(incidents: readonly Incident[], bandOf: (incident: Incident) => Band | undefined): Band[] | null {
  let found: Band[] | null = null;
  for (const incident of incidents) {
    const band = bandOf(incident);
    if (band) (found ??= []).push(band);
  }
  return found;
}
