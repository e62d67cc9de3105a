import { distance } from 'fastest-levenshtein';
import { ensure } from './collections.ts';
import { InputError } from './input-error.ts';
import { type Way, Ways } from './layout/ways.ts';
import type { Network, Place, PlaceIndex, TrackIndex } from './network.ts';

const SUGGESTIONS = 3;
const LONGEST_COMPARED = 100;

/** Feeds name places by their ids, several times for each event. */
const byId = new WeakMap<Network, ReadonlyMap<string, Place>>();

interface Stretch {
  /** In order, with both ends. */
  readonly places: PlaceIndex[];
  readonly tracks: TrackIndex[];
  /** The tracks normally used from the first place to the last. */
  readonly forward: TrackIndex[];
}

/** The place with this id, GTFS stop id or name, in any letter case and with or without accents. */
export function findPlace(network: Network, text: string): Place {
  const places = ensure(byId, network, () => new Map(network.places.map((place) => [place.id, place])));
  return places.get(text) ?? only(candidatesFor(network, text), text);
}

/** The two ends of a stretch. Where several places share a name, it means the one that has a line to the other end. */
export function findEnds(network: Network, first: string, second: string): [Place, Place] {
  const [starts, ends] = [candidatesFor(network, first), candidatesFor(network, second)];
  const ways = new Ways(network);
  const joined = starts
    .flatMap((start) => ends.map((end): [Place, Place] => [start, end]))
    .filter(([start, end]) => start !== end && shortestWay(ways, start.index, end.index));
  return joined.length === 1 ? joined[0]! : [only(starts, first), only(ends, second)];
}

/** The shortest way that one train could run from `a` to `b` without reversing. */
export function stretchBetween(network: Network, a: PlaceIndex, b: PlaceIndex): Stretch {
  const [from, to] = [network.places[a]!, network.places[b]!];
  if (a === b) throw new InputError(`a stretch needs two different places, but both ends are ${label(from)}`);
  const way = shortestWay(new Ways(network), a, b);
  if (!way) throw new InputError(`no line leads from ${label(from)} to ${label(to)} without reversing`);
  const tracksOf = (section: number): readonly TrackIndex[] => network.sections[section]!.tracks;
  return {
    places: [a, ...way.hops.map((hop) => hop.to)],
    tracks: way.hops.flatMap((hop) => tracksOf(hop.track.section)),
    forward: way.hops.flatMap((hop) => {
      const normal = tracksOf(hop.track.section).filter((track) => network.tracks[track]!.from === hop.from);
      return normal.length > 0 ? normal : [hop.track.index];
    }),
  };
}

/** Its name, with its id where that differs: names are not unique. */
export function label(place: Pick<Place, 'id' | 'name'>): string {
  return place.name === place.id ? place.id : `${place.name} (${place.id})`;
}

function shortestWay(ways: Ways, a: PlaceIndex, b: PlaceIndex): Way | undefined {
  return ways.shortest(ways.hopsFrom(a), b)[0];
}

function only(candidates: readonly Place[], text: string): Place {
  if (candidates.length === 1) return candidates[0]!;
  throw new InputError(`"${text}" could be ${candidates.map(label).join(' or ')}; give its id`);
}

function candidatesFor(network: Network, text: string): Place[] {
  const wanted = plain(text);
  const tests: ((place: Place) => boolean)[] = [
    (place) => place.id === text,
    (place) => place.stops.includes(text),
    (place) => place.name === text,
    (place) => plain(place.id) === wanted,
    (place) => place.stops.some((stop) => plain(stop) === wanted),
    (place) => plain(place.name) === wanted,
  ];
  for (const test of tests) {
    const matches = network.places.filter(test);
    if (matches.length > 0) return matches;
  }
  const nearest = nearestTo(network, wanted.slice(0, LONGEST_COMPARED)).map(label).join(', ');
  throw new InputError(`there is no station "${text.slice(0, LONGEST_COMPARED)}"; the nearest matches are ${nearest}`);
}

function nearestTo(network: Network, wanted: string): Place[] {
  const unlikeness = (place: Place): number => {
    const name = plain(place.name);
    // People give the start or a part of a long name more often than they misspell it.
    if (name.includes(wanted)) return 1 - wanted.length / name.length;
    const misspelt = Math.min(distance(wanted, name), distance(wanted, plain(place.id)));
    return Math.min(misspelt, distance(wanted, name.slice(0, wanted.length)) + 0.5);
  };
  return network.places
    .map((place) => ({ place, unlikeness: unlikeness(place) }))
    .sort((a, b) => a.unlikeness - b.unlikeness)
    .slice(0, SUGGESTIONS)
    .map(({ place }) => place);
}

function plain(text: string): string {
  const unaccented = text.normalize('NFKD').replace(/[\u0300-\u036f]/g, '');
  // By way of capitals, in which ß is SS.
  return unaccented.toUpperCase().toLowerCase().replace(/\s+/g, ' ').trim();
}
