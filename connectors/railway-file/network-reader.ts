import type { Position } from '../../railway/geo.ts';
import type {
  Network,
  Place,
  PlaceIndex,
  Platform,
  PlatformIndex,
  Section,
  SectionIndex,
  Track,
  TrackIndex,
  Turning,
} from '../../railway/network.ts';
import type { Rules } from '../../railway/rules.ts';
import type { YamlFile, YamlPath } from '../text/yaml-file.ts';
import { byStoppingOf } from './behind-stop.ts';
import { defaultMetres, defaultSectionId, defaultTrackId, defaultTracks, rulesOf } from './defaults.ts';
import { Register } from './register.ts';
import type { PlaceEntry, RailwayEntries, SectionEntry } from './schema.ts';

/** Turns the ids of a railway file into a network, naming the line of any that does not fit. */
export function networkOf(file: YamlFile<RailwayEntries>): Network {
  return new NetworkReader(file).read();
}

class NetworkReader {
  private readonly file: YamlFile<RailwayEntries>;
  private readonly rules: Rules;
  private readonly placeIds: Register<PlaceIndex>;
  private readonly platformIds: Register<PlatformIndex>;
  private readonly sectionIds: Register<SectionIndex>;
  private readonly trackIds: Register<TrackIndex>;
  private readonly platforms: Platform[] = [];
  private readonly sections: Section[] = [];
  private readonly tracks: Track[] = [];
  private readonly sectionsAt: Section[][];

  constructor(file: YamlFile<RailwayEntries>) {
    this.file = file;
    this.rules = rulesOf(file.value);
    this.placeIds = new Register(file, 'place');
    this.platformIds = new Register(file, 'platform');
    this.sectionIds = new Register(file, 'section');
    this.trackIds = new Register(file, 'track');
    this.sectionsAt = file.value.places.map(() => []);
  }

  read(): Network {
    const entries = this.file.value;
    for (const [index, { id }] of entries.places.entries()) this.placeIds.declare(id, ['places', index, 'id']);
    for (const [index, entry] of entries.sections.entries()) this.addSection(entry, ['sections', index]);
    const places = entries.places.map((entry, index) => this.place(entry, index as PlaceIndex));
    for (const section of this.sections) {
      for (const model of entries.sections[section.index]!.beside) this.joinBeside(section, model, places);
    }
    return { places, platforms: this.platforms, sections: this.sections, tracks: this.tracks };
  }

  private addSection(entry: SectionEntry, at: YamlPath): void {
    const from = this.placeIds.find(entry.between[0], [...at, 'between', 0]);
    const to = this.placeIds.find(entry.between[1], [...at, 'between', 1]);
    if (from === to) throw this.file.fault([...at, 'between'], 'a section must join two different places');
    const id = entry.id ?? defaultSectionId(entry.between);
    const index = this.sectionIds.declare(id, [...at, 'id']);
    const { places } = this.file.value;
    const metres = entry.metres ?? defaultMetres(positionOf(places[from]!), positionOf(places[to]!));
    const bare = { index, id, between: [from, to] as const, metres, runTime: entry.runTime };
    const section = { ...bare, tracks: this.addTracks(entry, bare, at) };
    this.sections.push(section);
    for (const place of section.between) this.sectionsAt[place]!.push(section);
  }

  private addTracks(entry: SectionEntry, section: Omit<Section, 'tracks'>, at: YamlPath): TrackIndex[] {
    const entries = typeof entry.tracks === 'number' ? defaultTracks(entry.between, entry.tracks) : entry.tracks;
    const singleLine = entry.tracks === 1;
    return entries.map((track, position) => {
      const end = entry.between.indexOf(track.to);
      if (end < 0) {
        const cause = `a track of this section must lead to ${entry.between.join(' or ')}, not "${track.to}"`;
        throw this.file.fault([...at, 'tracks', position, 'to'], cause);
      }
      const id = track.id ?? defaultTrackId(section.id, position);
      const index = this.trackIds.declare(id, [...at, 'tracks', position]);
      const headway = track.headway ?? entry.headway ?? this.rules.headway;
      const behindStop = track.headwayBehindStop ?? entry.headwayBehindStop ?? headway;
      this.tracks.push({
        index,
        id,
        section: section.index,
        from: section.between[1 - end]!,
        to: section.between[end]!,
        bothWays: track.bothWays ?? entry.bothWays ?? singleLine,
        oneAtATime: track.oneAtATime ?? entry.oneAtATime ?? singleLine,
        headway,
        ...(behindStop !== headway && { byStopping: byStoppingOf(headway, behindStop) }),
      });
      return index;
    });
  }

  private place(entry: PlaceEntry, index: PlaceIndex): Place {
    const { id, name = id, kind, stops, crossover, stabling, assumed, changeTime } = entry;
    if (stabling > 0 && !entry.turning) {
      throw this.file.fault(['places', index, 'stabling'], 'stabling needs "turning: true" at the same place');
    }
    this.checkTurningPlatforms(entry, index);
    const platforms = entry.platforms.map((_, position) => this.addPlatform(entry, index, position));
    const turning = this.turning(entry, index);
    const position = positionOf(entry);
    const place = { index, id, name, kind, stops, position, platforms, crossover, turning, stabling, assumed };
    return changeTime === undefined ? place : { ...place, changeTime };
  }

  private checkTurningPlatforms({ id, turning, platforms }: PlaceEntry, place: PlaceIndex): void {
    const own = platforms.map((platform) => platform.id);
    const at = ['places', place, 'turning', 'platforms'];
    if (turning?.platforms && own.length === 0) throw this.file.fault(at, `${id} lists no platforms to choose among`);
    for (const [nth, name] of turning?.platforms?.entries() ?? []) {
      if (own.includes(name)) continue;
      throw this.file.fault([...at, nth], `"${name}" is not among the platforms of ${id} (${own.join(', ')})`);
    }
  }

  private addPlatform(owner: PlaceEntry, place: PlaceIndex, position: number): PlatformIndex {
    const at = ['places', place, 'platforms', position];
    const { id, stop = null, through, ...joins } = owner.platforms[position]!;
    const index = this.platformIds.declare(id, at);
    if (stop !== null && !owner.stops.includes(stop)) {
      throw this.file.fault([...at, 'stop'], `"${stop}" is not among the stops of ${owner.id}`);
    }
    if (stop !== null && through)
      throw this.file.fault([...at, 'through'], `a through track cannot be the stop "${stop}"`);
    const end = (side: 'in' | 'out'): TrackIndex[] =>
      joins[side].map((trackId, nth) => {
        const track = this.tracks[this.trackIds.find(trackId, [...at, side, nth])]!;
        if (track.from === place || track.to === place) return track.index;
        const here = this.sectionsAt[place]!.flatMap(({ tracks }) => tracks.map((other) => this.tracks[other]!.id));
        const cause = `track "${trackId}" does not reach ${owner.id}; the tracks that do are ${here.join(', ') || 'none'}`;
        throw this.file.fault([...at, side, nth], cause);
      });
    const turns = owner.turning?.platforms?.includes(id) ?? true;
    this.platforms.push({
      index,
      id,
      place,
      stop,
      ends: [end('in'), end('out')],
      ...(through && { through }),
      ...(!turns && { turnsFrom: [] }),
    });
    return index;
  }

  private turning({ id, turning }: PlaceEntry, place: PlaceIndex): Turning | null {
    if (!turning) return null;
    const { places } = this.file.value;
    const here = this.sectionsAt[place]!;
    const from = turning.from?.flatMap((name, nth) => {
      const named = here.filter((section) => section.id === name);
      const leading = here.filter(({ between }) => between.some((end) => end !== place && places[end]!.id === name));
      if (named.length + leading.length > 0) return named.length > 0 ? named : leading;
      const cause = `"${name}" is neither a neighbour of ${id} nor one of its sections (${here.map((s) => s.id).join(', ')})`;
      throw this.file.fault(['places', place, 'turning', 'from', nth], cause);
    });
    return { time: turning.time ?? this.rules.turnTime, from: [...new Set(from ?? here)].map(({ index }) => index) };
  }

  /** Joins a section's tracks to the platform ends that its `beside` section's tracks of the same direction join. */
  private joinBeside(section: Section, beside: string, places: readonly Place[]): void {
    const at = ['sections', section.index, 'beside'];
    const model = this.sections[this.sectionIds.find(beside, at)]!;
    const shared = section.between.filter((place) => model !== section && model.between.includes(place));
    if (shared.length === 0) throw this.file.fault(at, `"${beside}" must be another section at one of the same places`);
    for (const index of shared.flatMap((place) => places[place]!.platforms)) {
      const platform = this.platforms[index]!;
      const widen = (end: readonly TrackIndex[]): TrackIndex[] => {
        const models = end.map((track) => this.tracks[track]!).filter((track) => track.section === model.index);
        const alike = section.tracks.filter((track) =>
          models.some((other) => sameWayAt(platform.place, this.tracks[track]!, other)),
        );
        return [...new Set([...end, ...alike])];
      };
      this.platforms[index] = { ...platform, ends: [widen(platform.ends[0]), widen(platform.ends[1])] };
    }
  }
}

function sameWayAt(place: PlaceIndex, a: Track, b: Track): boolean {
  return a.bothWays || b.bothWays || (a.to === place) === (b.to === place);
}

function positionOf({ position }: PlaceEntry): Position | null {
  return position ? { lat: position[0], lon: position[1] } : null;
}
