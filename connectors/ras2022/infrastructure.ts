import { InputError } from '../../railway/input-error.ts';
import type { Place, Stopping } from '../../railway/network.ts';
import type { Seconds } from '../../railway/time.ts';
import { stoppingOf } from '../../railway/timetable/stopping.ts';
import { decimal, newId } from '../gtfs/fields.ts';
import type { Row } from '../text/csv-table.ts';
import { label, named, oneOf, requiredTable, seconds, stops, type Table } from './tables.ts';

export const DIRECTIONS = ['EB', 'WB'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** Where a train may turn short: on its own direction's track, on the opposite one, on either, or in a siding. */
const SHORT_TURNS = ['1', '2', '3', 'SA'] as const;
type ShortTurn = (typeof SHORT_TURNS)[number];

export interface Node {
  readonly line: number;
  readonly code: string;
  readonly name: string;
  readonly isStation: boolean;
  readonly position: Place['position'];
  readonly tracks: Record<Direction, readonly string[]>;
  /** By the direction in which the train arrives. */
  readonly shortTurns: Record<Direction, ShortTurn | null>;
  /** By the code of the node that each leads to. */
  readonly links: Map<string, Link>;
}

export interface Link {
  readonly from: Node;
  readonly to: Node;
  /** The way that it leads. */
  readonly direction: Direction;
  /** It and its reverse are one track. */
  readonly single: boolean;
  readonly metres: number;
  /** As `StoppingTimes` has them. */
  readonly runTimes: Seconds[];
  readonly headways: Seconds[];
}

export type Nodes = ReadonlyMap<string, Node>;

export function opposite(direction: Direction): Direction {
  return direction === 'EB' ? 'WB' : 'EB';
}

const LINK_ENDS = ['link_start_node', 'link_end_node'];
const RUN = ['start_activity', 'end_activity'];
const FRONT = ['start_activity_train_front', 'end_activity_train_front'];
const BEHIND = ['start_activity_train_behind', 'end_activity_train_behind'];

/** Reads NODE, LINK, MINIMUM_RUN_TIME and HEADWAY. */
export async function readInfrastructure(folder: string): Promise<Nodes> {
  const nodes = new Map<string, Node>();
  for (const row of (await requiredTable(folder, 'NODE', ['code', 'node_category', 'eb_tracks', 'wb_tracks'])).rows) {
    const node = nodeOf(row, newId(row, 'code', nodes));
    nodes.set(node.code, node);
  }
  const links = await requiredTable(folder, 'LINK', ['start_node', 'end_node', 'direction']);
  for (const row of links.rows) addLink(row, nodes);

  const [runTime, headway] = ['minimum_run_time_seconds', 'minimum_headway_seconds'];
  const runTimes = await requiredTable(folder, 'MINIMUM_RUN_TIME', [...LINK_ENDS, ...RUN, runTime]);
  fillLimits(runTimes, nodes, 'runTimes', [RUN], runTime);
  const headways = await requiredTable(folder, 'HEADWAY', [...LINK_ENDS, ...FRONT, ...BEHIND, headway]);
  fillLimits(headways, nodes, 'headways', [FRONT, BEHIND], headway);
  return nodes;
}

function nodeOf(row: Row, code: string): Node {
  const [lat, lon] = [decimal(row, 'latitude'), decimal(row, 'longitude')];
  const tracks = (column: string): string[] => label(row, column).match(/[^,\s]+/g) ?? [];
  const shortTurn = (column: string): ShortTurn | null => (row.get(column) ? oneOf(row, column, SHORT_TURNS) : null);
  return {
    line: row.line,
    code,
    name: row.get('name') || code,
    isStation: oneOf(row, 'node_category', ['STATION', 'JUNCTION', 'CONTROL_POINT']) === 'STATION',
    position: lat === null || lon === null ? null : { lat, lon },
    tracks: { EB: tracks('eb_tracks'), WB: tracks('wb_tracks') },
    shortTurns: { EB: shortTurn('st_eb'), WB: shortTurn('st_wb') },
    links: new Map(),
  };
}

function addLink(row: Row, nodes: Nodes): void {
  const [from, to] = [named(row, 'start_node', nodes, 'NODE'), named(row, 'end_node', nodes, 'NODE')];
  if (from === to) throw row.fault(`this link leads from ${from.code} to itself`);
  if (from.links.has(to.code)) throw row.fault(`the link from ${from.code} to ${to.code} is listed twice`);
  const given = oneOf(row, 'direction', [...DIRECTIONS, 'BOTH']);
  const single = given === 'BOTH';
  const reverse = to.links.get(from.code);
  if (reverse && (reverse.single !== single || reverse.direction === given)) {
    const other = reverse.single ? 'BOTH' : reverse.direction;
    throw row.fault(`this link is ${given}, but the one from ${to.code} to ${from.code} is ${other}`);
  }
  // BOTH does not say which end lies to the east.
  const westward = from.position && to.position && to.position.lon < from.position.lon;
  const direction = !single ? given : reverse ? opposite(reverse.direction) : westward ? 'WB' : 'EB';
  const metres = decimal(row, 'distance_meters') ?? 0;
  from.links.set(to.code, { from, to, direction, single, metres, runTimes: [], headways: [] });
}

/** Each row gives a link's limit for the activities of one train or of two. Every case must be there, once. */
function fillLimits(
  { file, rows }: Table,
  nodes: Nodes,
  limit: 'runTimes' | 'headways',
  trains: readonly (readonly string[])[],
  column: string,
): void {
  for (const row of rows) {
    const [from, to] = [named(row, 'link_start_node', nodes, 'NODE'), named(row, 'link_end_node', nodes, 'NODE')];
    const limits = linkBetween(row, from, to)[limit];
    const stopping = ([start, end]: readonly string[]): Stopping => stoppingOf(stops(row, start!), stops(row, end!));
    const index = trains.reduce((sum, activities) => 4 * sum + stopping(activities), 0);
    if (index in limits) throw row.fault(`these activities are listed twice for ${from.code} to ${to.code}`);
    limits[index] = seconds(row, column);
  }
  const cases = 4 ** trains.length;
  for (const link of linksOf(nodes)) {
    const given = Object.keys(link[limit]).length;
    if (given === cases) continue;
    const which = `the link from ${link.from.code} to ${link.to.code}`;
    throw new InputError(`${which} has ${given} of its ${cases} rows, one for each choice of STOP and PASS`, { file });
  }
}

export function linkBetween(row: Row, from: Node, to: Node): Link {
  const link = from.links.get(to.code);
  if (!link) throw row.fault(`LINK has no link from ${from.code} to ${to.code}`);
  return link;
}

export function linksOf(nodes: Nodes): Link[] {
  return [...nodes.values()].flatMap((node) => [...node.links.values()]);
}
