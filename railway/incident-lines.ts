import { groupBy } from './collections.ts';
import type { Network, TrackIndex } from './network.ts';

/**
 * Sorts the tracks of a stretch into lines that lead through it: one each way on double track. `forward` are those
 * normally used from its first place to its last. Lines that share a track count as one.
 */
export function linesThrough(
  network: Network,
  tracks: readonly TrackIndex[],
  forward: readonly TrackIndex[],
): TrackIndex[][] {
  const sections = [...groupBy(tracks, (track) => network.tracks[track]!.section).values()];
  let lines: TrackIndex[][] = [];
  for (const isForward of [true, false]) {
    const choices = sections.map((all) => {
      const own = all.filter((track) => forward.includes(track) === isForward);
      return own.length > 0 ? own : all;
    });
    for (let abreast = 0; choices.some((each) => abreast < each.length); abreast++) {
      const line = choices.map((each) => each[abreast] ?? each.at(-1)!);
      const joined = lines.filter((other) => other.some((track) => line.includes(track)));
      lines = [...lines.filter((other) => !joined.includes(other)), [...new Set([...joined.flat(), ...line])]];
    }
  }
  return lines;
}
