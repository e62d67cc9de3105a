import { groupBy } from '../../railway/collections.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Seconds } from '../../railway/time.ts';
import { decimal, newId } from '../gtfs/fields.ts';
import type { Row } from '../text/csv-table.ts';
import { type Direction, DIRECTIONS, type Link, linkBetween, type Node, type Nodes } from './infrastructure.ts';
import { band, label, named, oneOf, optionalRows, requiredTable, seconds, sequences, stops } from './tables.ts';

const DAY: Seconds = 24 * 3600;

export interface Course {
  readonly id: string;
  readonly direction: Direction;
  readonly empty: boolean;
  readonly visits: readonly Visit[];
}

/** A row of the planned schedule. */
export interface Visit {
  readonly node: Node;
  /** That it arrives by; null at the origin. */
  readonly link: Link | null;
  /** Null at a node that has no tracks. */
  readonly track: string | null;
  readonly stops: boolean;
  readonly arrival: Seconds;
  readonly departure: Seconds;
  readonly value: number;
}

interface Header extends Omit<Course, 'visits'> {
  readonly line: number;
}

type Valuation = (node: Node, direction: Direction, time: Seconds) => number;

export const SCHEDULE_COLUMNS = ['train_course_id', 'seq', 'node', 'arrival_seconds', 'departure_seconds', 'track'];

/** Reads TRAIN_HEADER, TRAIN_SCHEDULE and BASE_STATION_VALUE. */
export async function readCourses(folder: string, nodes: Nodes): Promise<Map<string, Course>> {
  const headers = new Map<string, Header>();
  const headerTable = await requiredTable(folder, 'TRAIN_HEADER', ['train_course_id', 'direction', 'category']);
  for (const row of headerTable.rows) {
    const id = newId(row, 'train_course_id', headers);
    const empty = oneOf(row, 'category', ['OO', 'EE']) === 'EE';
    headers.set(id, { id, line: row.line, direction: oneOf(row, 'direction', DIRECTIONS), empty });
  }
  const valueOf = await readValues(folder, nodes);
  const schedule = await requiredTable(folder, 'TRAIN_SCHEDULE', [...SCHEDULE_COLUMNS, 'activity']);
  if (schedule.rows.length === 0) throw new InputError('it has no courses', { file: schedule.file });

  const courses = new Map<string, Course>();
  for (const [id, rows] of sequences(schedule.rows, 'train_course_id')) {
    const { direction, empty } = named(rows[0]!, 'train_course_id', headers, 'TRAIN_HEADER');
    if (rows.length < 2) throw rows[0]!.fault(`course ${id} has only this one row`);
    courses.set(id, { id, direction, empty, visits: visitsOf(rows, nodes, direction, valueOf) });
  }
  const unscheduled = [...headers.values()].find(({ id }) => !courses.has(id));
  if (!unscheduled) return courses;
  const where = { file: headerTable.file, line: unscheduled.line };
  throw new InputError(`course ${unscheduled.id} is not in TRAIN_SCHEDULE`, where);
}

function visitsOf(rows: readonly Row[], nodes: Nodes, direction: Direction, valueOf: Valuation): Visit[] {
  const visits: Visit[] = [];
  for (const row of rows) {
    const previous = visits.at(-1);
    const isLast = row === rows.at(-1);
    const node = named(row, 'node', nodes, 'NODE');
    const arrival = seconds(row, previous ? 'arrival_seconds' : 'departure_seconds');
    const departure = isLast ? arrival : seconds(row, 'departure_seconds');
    if (departure < arrival) throw row.fault(`it departs at ${departure}, before it arrives at ${arrival}`);
    if (previous && arrival < previous.departure) {
      throw row.fault(`it arrives at ${arrival}, before it leaves ${previous.node.code} at ${previous.departure}`);
    }
    const stopping = stops(row, 'activity') || !previous || isLast;
    if (!stopping && departure > arrival) throw row.fault(`it is a PASS, but stands from ${arrival} to ${departure}`);
    visits.push({
      node,
      link: previous ? linkBetween(row, previous.node, node) : null,
      track: label(row, 'track') || (node.tracks[direction][0] ?? node.tracks.EB[0] ?? node.tracks.WB[0] ?? null),
      stops: stopping,
      arrival,
      departure,
      value: valueOf(node, direction, arrival % DAY),
    });
  }
  return visits;
}

async function readValues(folder: string, nodes: Nodes): Promise<Valuation> {
  const [from, until] = ['start_timeband_seconds', 'end_timeband_seconds'];
  const rows = await optionalRows(folder, 'BASE_STATION_VALUE', ['node', 'direction', from, until, 'bsv']);
  const values = rows.map((row) => {
    const value = decimal(row, 'bsv');
    if (value === null || value < 0) throw row.fault(`bsv "${row.get('bsv')}" is not a number from 0 up`);
    const node = named(row, 'node', nodes, 'NODE');
    return { node, direction: oneOf(row, 'direction', DIRECTIONS), ...band(row, from, until), value };
  });
  const byNode = groupBy(values, ({ node }) => node);
  return (node, direction, time) =>
    byNode.get(node)?.find((each) => each.direction === direction && each.start <= time && time < each.end)?.value ?? 0;
}
