import { ensure } from '../collections.ts';
import type { Network, Place, Platform, PlatformIndex, Section, SectionIndex, Track, TrackIndex } from '../network.ts';
import type { Rules } from '../rules.ts';
import type { Link } from './corridors.ts';
import type { Direction } from './directions.ts';
import type { Station } from './stations.ts';

/** The shape of a railway, before it is known how much room it needs. */
export interface Outline {
  readonly stations: readonly Station[];
  readonly links: readonly Link[];
  readonly directions: readonly Direction[];
  readonly turnsEverywhere: boolean;
}

/** How many of each thing there are, by its index in the plainest network: double track, and a platform a direction. */
export interface Room {
  readonly tracks: readonly number[];
  readonly platforms: readonly number[];
  readonly stabling: readonly number[];
}

/** Without `room`, the plainest network, with stabling for one train wherever trains turn. */
export function assemble(outline: Outline, rules: Rules, room?: Room): Network {
  const { sections, tracks } = layTracks(outline, rules, room);
  const sectionOf = new Map(outline.links.map((link, index) => [link, sections[index]!]));
  const directionsAt = new Map<Station, number[]>();
  outline.directions.forEach(({ station }, index) => ensure(directionsAt, station, () => []).push(index));

  const platforms: Platform[] = [];
  const places = outline.stations.map((station): Place => {
    const joined = (links: readonly Link[], end: 'from' | 'to'): TrackIndex[] =>
      links
        .flatMap((link) => sectionOf.get(link)!.tracks.filter((track) => tracks[track]![end] === station.index))
        .sort((a, b) => a - b);
    const own: PlatformIndex[] = [];
    const turnsFrom = new Set<SectionIndex>();
    for (const direction of directionsAt.get(station) ?? []) {
      const { stop, from, to, turns } = outline.directions[direction]!;
      const ends = [joined(from, 'to'), joined(to, 'from')] as const;
      for (let copy = 0; copy < (room?.platforms[direction] ?? 1); copy++) {
        const index = platforms.length as PlatformIndex;
        own.push(index);
        platforms.push({ index, id: `${station.id}/${own.length}`, place: station.index, stop, ends });
      }
      if (turns || outline.turnsEverywhere)
        for (const link of [...from, ...to]) turnsFrom.add(sectionOf.get(link)!.index);
    }
    const turns = turnsFrom.size > 0;
    return {
      ...station,
      kind: 'station',
      platforms: own,
      crossover: turns,
      turning: turns ? { time: rules.turnTime, from: [...turnsFrom].sort((a, b) => a - b) } : null,
      stabling: room?.stabling[station.index] ?? Number(turns),
      assumed: turns,
    };
  });
  return { places, platforms, sections, tracks };
}

/** Track 1 leads from a section's first place to its second, and track 2 back. Any more come after those. */
function layTracks(outline: Outline, { headway }: Rules, room?: Room): { sections: Section[]; tracks: Track[] } {
  const ids = new Set(outline.stations.map(({ id }) => id));
  const tracks: Track[] = [];
  const sections = outline.links.map(({ between: [a, b], metres, runTime }, position): Section => {
    const section = position as SectionIndex;
    const id = unusedId(ids, `${a.id}-${b.id}`);
    const forward = { from: a.index, to: b.index };
    const back = { from: b.index, to: a.index };
    const extra = [forward, back].flatMap((way, side) =>
      Array.from({ length: (room?.tracks[2 * position + side] ?? 1) - 1 }, () => way),
    );
    const own = [forward, back, ...extra].map((way, number) => {
      const index = tracks.length as TrackIndex;
      tracks.push({ index, id: `${id}/${number + 1}`, section, ...way, bothWays: false, oneAtATime: false, headway });
      return index;
    });
    return { index: section, id, between: [a.index, b.index], tracks: own, metres, runTime };
  });
  return { sections, tracks };
}

function unusedId(used: Set<string>, wanted: string): string {
  let id = wanted;
  for (let number = 2; used.has(id); number++) id = `${wanted}.${number}`;
  used.add(id);
  return id;
}
