import type { Incident } from '../incident.ts';
import type { Network, PlaceIndex, Stopping } from '../network.ts';
import type { Seconds } from '../time.ts';
import { leastEmptyRun, leastRunWith, stoppingOf } from '../timetable/stopping.ts';
import { turnsOnPlatform } from './geometry.ts';
import { continuesTrip, originOf, type Move, type Stay } from './journeys.ts';
import type { Situation } from './situation.ts';

/** The train does not stop, and goes straight on as what it came as. */
export function runsThrough(network: Network, stay: Stay): boolean {
  const { previous, next, stabled } = stay;
  if (!previous || previous.run.stops || !next || stabled) return false;
  return (continuesTrip(stay) || (!previous.serves && !next.serves)) && !turnsOnPlatform(network, stay);
}

export function stoppingOn(network: Network, { before, serves, run }: Move): Stopping {
  const fromStop = before ? !runsThrough(network, before) : !serves || originOf(serves).stops;
  return stoppingOf(fromStop, run.stops);
}

export function leastRunOf(network: Network, move: Move): Seconds {
  const { run, serves } = move;
  const [track, stopping] = [network.tracks[run.track]!, stoppingOn(network, move)];
  if (serves) return leastRunWith(serves.trip, serves.index, track, stopping);
  return leastEmptyRun(track, run.from, stopping, network.sections[track.section]!.runTime);
}

/** It passes where the timetable stops. */
export function skipsStop({ run, serves }: Move): boolean {
  return !!serves && serves.call.stops && !run.stops;
}

/** It stops where the timetable passes. */
export function addsStop({ run, serves }: Move): boolean {
  return !!serves && !serves.call.stops && run.stops;
}

export function closuresOf({ incidents }: Situation, place: PlaceIndex): Incident[] {
  return incidents.filter((incident) => incident.kind === 'closed-station' && incident.place === place);
}
