import type { Blockage } from '../../railway/incident.ts';
import type { TrackIndex } from '../../railway/network.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import type { Extent } from '../state/incidents.ts';
import type { World } from '../world.ts';
import type { Wait } from './waits.ts';

/** The runs that may be closed to a train. One that leaves a stop unreported was stopped by the very first. */
function barredRuns(world: World, { running, way }: Wait): readonly CallRef[] {
  const { trip, call } = way[0]!;
  return running || !world.stopsAt({ trip, call: call - 1 }) ? way : way.slice(0, 1);
}

/** The least blockage that would explain a wait. */
export function extentOf(world: World, wait: Wait): Extent {
  const runs = barredRuns(world, wait);
  const { trip, call } = runs[0]!;
  return {
    between: [world.call({ trip, call: call - 1 }).place, world.call(runs.at(-1)!).place],
    tracks: runs.map((run) => world.timing(run).track),
  };
}

/**
 * The one blockage that would explain both a known one and another wait: from end to end of the two, on all tracks if
 * the trains face each other. Null if they are too far apart, or if a train has run between them since.
 */
export function widened(world: World, known: Blockage, wait: Wait): Extent | null {
  const { network } = world.railway;
  const { calls } = world.trip(wait.way[0]!.trip);
  const runs = barredRuns(world, wait);
  const [from, to] = [runs[0]!.call - 1, runs.at(-1)!.call];
  const sectionOf = (track: TrackIndex): number => network.tracks[track]!.section;
  const sections = new Set(known.tracks.map(sectionOf));
  const shared = calls.flatMap(({ track }, call) => (track !== null && sections.has(sectionOf(track)) ? call : []));
  if (shared.length !== sections.size || shared.at(-1)! - shared[0]! >= shared.length) return null;
  if (Math.max(shared[0]! - 1 - to, from - shared.at(-1)!) > world.settings.mergeSections) return null;

  const [first, last] = [Math.min(from, shared[0]! - 1), Math.max(to, shared.at(-1)!)];
  const forward = calls.slice(first + 1, last + 1).map(({ track }) => track!);
  // A train that is stuck on the opposite track shows that this is closed as well.
  const oneWay = [...known.tracks, ...runs.map((run) => world.timing(run).track)].every((track) =>
    forward.includes(track),
  );
  const tracks = oneWay ? forward : forward.flatMap((track) => network.sections[sectionOf(track)]!.tracks);
  const since = Math.max(known.start, wait.since);
  if (tracks.some((track) => (world.state.passages.get(track)?.entered ?? 0) > since)) return null;
  return { between: [calls[first]!.place, calls[last]!.place], tracks };
}
