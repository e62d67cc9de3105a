import { ensure } from '../../railway/collections.ts';
import { TURNBACK_SIDINGS } from './competition.ts';
import type { Visit } from './courses.ts';
import type { Roster } from './duties.ts';
import { type Direction, DIRECTIONS, type Link, linksOf, type Node, type Nodes, opposite } from './infrastructure.ts';

/** What trains can do at a node: all that NODE allows, and all that the timetable does. */
export interface Site {
  readonly node: Node;
  readonly incoming: readonly Link[];
  readonly roads: Map<string, Road>;
  /** The links by which a unit can come to be stabled; null if no unit starts or ends its day here. */
  stabling: Set<Link> | null;
  /** Some course goes on through it. */
  isThrough: boolean;
}

/** One of a node's tracks. */
export interface Road {
  /** Into the node and out of it. */
  readonly joined: Set<Link>;
  /** The incoming links from which a train can reverse here. */
  readonly turnsFrom: Set<Link>;
}

export function sitesOf(nodes: Nodes, roster: Roster): Map<Node, Site> {
  const links = linksOf(nodes);
  const sites = new Map<Node, Site>();
  for (const node of nodes.values()) {
    const incoming = links.filter((link) => link.to === node);
    const site = { node, incoming, roads: new Map<string, Road>(), stabling: null, isThrough: false };
    for (const direction of DIRECTIONS) for (const track of node.tracks[direction]) open(site, track, direction);
    sites.set(node, site);
  }
  for (const { courses } of roster.duties) {
    for (const { visits, direction } of courses) {
      visits.forEach((visit, index) => addVisit(sites.get(visit.node)!, visit, visits[index + 1], direction));
    }
  }
  // Short turns join tracks to the wrong side, so they come after the reversals, which look at what is joined.
  for (const { courses } of roster.duties) {
    const runs = courses.flatMap(({ visits }) => visits.slice(1));
    runs.slice(1).forEach(({ link }, index) => addReversal(sites.get(link!.from)!, runs[index]!.link!, link!));
    const [first, last] = [runs[0]!.link!, runs.at(-1)!.link!];
    sites.get(first.from)!.stabling ??= new Set();
    (sites.get(last.to)!.stabling ??= new Set()).add(last);
  }
  for (const { node } of roster.reserves) sites.get(node)!.stabling ??= new Set();
  for (const site of sites.values()) {
    for (const link of site.incoming) addShortTurn(sites, site, link);
    if (isDepot(site)) site.stabling = new Set(site.incoming);
  }
  return sites;
}

export function isDepot({ node, stabling, isThrough }: Site): boolean {
  return stabling !== null && !node.isStation && !isThrough;
}

function open({ node, incoming, roads }: Site, track: string, direction: Direction): Road {
  const road = ensure(roads, track, (): Road => ({ joined: new Set(), turnsFrom: new Set() }));
  for (const link of [...incoming, ...node.links.values()]) {
    if (link.single || link.direction === direction) road.joined.add(link);
  }
  return road;
}

function addVisit(site: Site, { link, track }: Visit, next: Visit | undefined, direction: Direction): void {
  if (link && next) site.isThrough = true;
  if (track === null) return;
  const { joined } = open(site, track, direction);
  // A course that shunts runs against its own direction for a while.
  if (link) joined.add(link);
  if (next) joined.add(next.link!);
}

/** Where the timetable reverses a train, any can do so, on each track that leads both in and out. */
function addReversal({ roads }: Site, arrivesBy: Link, leavesBy: Link): void {
  if (arrivesBy.direction === leavesBy.direction) return;
  for (const { joined, turnsFrom } of roads.values()) {
    if (joined.has(arrivesBy) && joined.has(leavesBy)) turnsFrom.add(arrivesBy);
  }
}

function addShortTurn(sites: ReadonlyMap<Node, Site>, { node, roads }: Site, link: Link): void {
  const turn = node.shortTurns[link.direction];
  const intoSiding = turn === 'SA' && node.links.get(TURNBACK_SIDINGS.get(node.code) ?? '');
  if (intoSiding) for (const road of sites.get(intoSiding.to)!.roads.values()) letTurn(road, intoSiding);
  const own = turn === '1' || turn === '3' ? node.tracks[link.direction] : [];
  const other = turn === '2' || turn === '3' ? node.tracks[opposite(link.direction)] : [];
  for (const track of [...own, ...other]) letTurn(roads.get(track)!, link);
}

function letTurn({ joined, turnsFrom }: Road, arrivesBy: Link): void {
  joined.add(arrivesBy);
  turnsFrom.add(arrivesBy);
}
