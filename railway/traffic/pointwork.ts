import type { Network, PlaceIndex, PlatformIndex, SectionIndex, Track, TrackIndex } from '../network.ts';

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

/** A train that enters the track here goes against its direction, though the section has a track for its own. */
export function isWrongLine(network: Network, track: Track, from: PlaceIndex): boolean {
  const { tracks } = network.sections[track.section]!;
  return track.from !== from && tracks.some((other) => network.tracks[other]!.from === from);
}

/** The tracks of a section that are signalled for a train that enters it here. */
export function tracksFrom(network: Network, section: SectionIndex, from: PlaceIndex): Track[] {
  const tracks = network.sections[section]!.tracks.map((index) => network.tracks[index]!);
  return tracks.filter((track) => track.from === from || track.bothWays);
}

/** The platforms of a place that a track joins, those that need no crossover first; `null` alone if it has none at all. */
export function platformsOn(network: Network, place: PlaceIndex, track: Track): (PlatformIndex | null)[] {
  const { platforms } = network.places[place]!;
  if (platforms.length === 0) return [null];
  const crosses = (platform: PlatformIndex): number =>
    Number(!network.platforms[platform]!.ends.some((end) => end.includes(track.index)));
  return platforms.filter((platform) => joins(network, platform, track.index)).sort((a, b) => crosses(a) - crosses(b));
}
