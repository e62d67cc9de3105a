import type {
  Network,
  Place,
  PlaceIndex,
  Platform,
  PlatformIndex,
  Section,
  SectionIndex,
  StoppingTimes,
  Track,
  TrackIndex,
} from '../../railway/network.ts';
import { changeTimeAt, RULES } from './competition.ts';
import type { Link, Node } from './infrastructure.ts';
import { platformId } from './names.ts';
import { isDepot, type Road, type Site } from './sites.ts';

/** The network, and where the tables' nodes and links are in it. */
export interface MappedNetwork {
  readonly network: Network;
  readonly places: ReadonlyMap<Node, Place>;
  readonly tracks: ReadonlyMap<Link, Track>;
}

/** A depot has room for the whole `fleet`. */
export function networkOf(sites: ReadonlyMap<Node, Site>, fleet: number): MappedNetwork {
  const indices = new Map([...sites.keys()].map((node, index) => [node, index as PlaceIndex]));
  const { sections, tracks } = sectionsOf(indices);
  const platforms: Platform[] = [];
  const places = new Map<Node, Place>();
  for (const site of sites.values()) {
    const place = indices.get(site.node)!;
    const own = [...site.roads].map(([name, road], offset) => ({
      index: (platforms.length + offset) as PlatformIndex,
      id: platformId(site.node.code, name),
      place,
      stop: null,
      ends: endsOf(site.node, road, tracks),
      turnsFrom: sectionsAmong(road.turnsFrom, tracks),
    }));
    platforms.push(...own);
    const turnsFrom = [...site.roads.values()].flatMap((road) => [...road.turnsFrom]);
    const from = sectionsAmong([...turnsFrom, ...(site.stabling ?? [])], tracks);
    places.set(site.node, {
      ...placeOf(site, fleet),
      index: place,
      platforms: own.map(({ index }) => index),
      turning: from.length > 0 || site.stabling ? { time: RULES.turnTime, from } : null,
    });
  }
  const network = { places: [...places.values()], platforms, sections, tracks: [...new Set(tracks.values())] };
  return { network, places, tracks };
}

function placeOf(site: Site, fleet: number): Omit<Place, 'index' | 'platforms' | 'turning'> {
  const { code, name, isStation, position, links } = site.node;
  return {
    id: code,
    name,
    kind: isStation ? 'station' : isDepot(site) ? 'depot' : links.size === 1 ? 'siding' : 'junction',
    stops: [],
    position,
    crossover: false,
    stabling: site.stabling ? fleet : 0,
    ...(site.stabling && !isDepot(site) ? { layovers: false } : {}),
    assumed: false,
    changeTime: changeTimeAt(code),
  };
}

function sectionsOf(places: ReadonlyMap<Node, PlaceIndex>): { sections: Section[]; tracks: Map<Link, Track> } {
  const sections: Section[] = [];
  const tracks = new Map<Link, Track>();
  let count = 0;
  for (const link of [...places.keys()].flatMap((node) => [...node.links.values()])) {
    if (tracks.has(link)) continue;
    const reverse = link.to.links.get(link.from.code);
    const [section, id] = [sections.length as SectionIndex, `${link.from.code}-${link.to.code}`];
    // The links that each track carries: in its normal direction, and against it.
    const carried = !reverse ? [[link]] : link.single ? [[link, reverse]] : [[link], [reverse]];
    const own = carried.map(([normal, against], number): Track => {
      const track: Track = {
        index: count++ as TrackIndex,
        id: `${id}/${number + 1}`,
        section,
        from: places.get(normal!.from)!,
        to: places.get(normal!.to)!,
        bothWays: against !== undefined,
        oneAtATime: false,
        headway: Math.max(...normal!.headways, ...(against?.headways ?? [])),
        byStopping: [timesOf(normal!), timesOf(against ?? normal!)],
      };
      tracks.set(normal!, track).set(against ?? normal!, track);
      return track;
    });
    const between = [own[0]!.from, own[0]!.to] as const;
    const runTime = Math.max(...link.runTimes, ...(reverse?.runTimes ?? []));
    sections.push({ index: section, id, between, tracks: own.map(({ index }) => index), metres: link.metres, runTime });
  }
  return { sections, tracks };
}

function timesOf({ runTimes, headways }: Link): StoppingTimes {
  return { runTimes, headways };
}

/** The west end, and then the east. */
function endsOf(node: Node, { joined }: Road, tracks: ReadonlyMap<Link, Track>): Platform['ends'] {
  const ends = [new Set<TrackIndex>(), new Set<TrackIndex>()] as const;
  for (const link of joined) {
    const isWest = (link.to === node) === (link.direction === 'EB');
    ends[isWest ? 0 : 1].add(tracks.get(link)!.index);
  }
  return [[...ends[0]], [...ends[1]]];
}

function sectionsAmong(links: Iterable<Link>, tracks: ReadonlyMap<Link, Track>): SectionIndex[] {
  return [...new Set([...links].map((link) => tracks.get(link)!.section))];
}
