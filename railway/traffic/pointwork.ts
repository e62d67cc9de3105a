import type { Network, PlatformIndex, SectionIndex, TrackIndex } from '../network.ts';

/** Whether a train can move between a platform and a track without reversing. */
export function joins(network: Network, platform: PlatformIndex, track: TrackIndex): boolean {
  const { ends, place } = network.platforms[platform]!;
  if (ends[0].includes(track) || ends[1].includes(track)) return true;
  return network.places[place]!.crossover && endOf(network, platform, network.tracks[track]!.section) !== null;
}

/** The end of a platform that a section lies at. */
export function endOf(network: Network, platform: PlatformIndex, section: SectionIndex): 0 | 1 | null {
  const { ends } = network.platforms[platform]!;
  for (const end of [0, 1] as const) {
    for (const track of ends[end]) if (network.tracks[track]!.section === section) return end;
  }
  return null;
}
