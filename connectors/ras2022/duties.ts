import { InputError } from '../../railway/input-error.ts';
import type { Row } from '../text/csv-table.ts';
import type { Course } from './courses.ts';
import type { Node, Nodes } from './infrastructure.ts';
import { named, oneOf, requiredTable, sequences } from './tables.ts';

export interface Roster {
  readonly duties: readonly { readonly id: string; readonly courses: readonly Course[] }[];
  readonly reserves: readonly { readonly id: string; readonly node: Node }[];
}

export const DUTY_TABLE = 'ROLLING_STOCK_DUTY';
export const DUTY_COLUMNS = ['duty_id', 'seq', 'start_node', 'event_type', 'train_course_id'];

export function eventOf(row: Row): 'TRAIN' | 'CHANGE_END' | 'SPARE' | 'RESERVE' {
  return oneOf(row, 'event_type', ['TRAIN', 'CHANGE_END', 'SPARE', 'RESERVE']);
}

/** Takes only the order of each duty's courses: their times are the schedule's, and some here are wrong. */
export async function readRoster(folder: string, nodes: Nodes, courses: ReadonlyMap<string, Course>): Promise<Roster> {
  const { file, rows } = await requiredTable(folder, DUTY_TABLE, DUTY_COLUMNS);
  const duties: Roster['duties'][number][] = [];
  const reserves: Roster['reserves'][number][] = [];
  const lines = new Map<Course, number>();
  for (const [id, events] of sequences(rows, 'duty_id')) {
    const worked: Course[] = [];
    for (const row of events.filter((event) => eventOf(event) === 'TRAIN')) {
      const course = named(row, 'train_course_id', courses, 'TRAIN_SCHEDULE');
      if (lines.has(course)) throw row.fault(`course ${course.id} is already on line ${lines.get(course)}`);
      lines.set(course, row.line);
      worked.push(following(row, worked.at(-1), course));
    }
    const reserve = events.find((event) => eventOf(event) === 'RESERVE');
    if (worked.length > 0) duties.push({ id, courses: worked });
    else if (reserve) reserves.push({ id, node: named(reserve, 'start_node', nodes, 'NODE') });
  }
  const unworked = [...courses.values()].find((course) => !lines.has(course));
  if (unworked) throw new InputError(`no duty works course ${unworked.id}`, { file });
  return { duties, reserves };
}

/** A unit holds its track between courses, so a course starts on the track that the one before it ends on. */
function following(row: Row, previous: Course | undefined, course: Course): Course {
  if (!previous) return course;
  const [end, start] = [previous.visits.at(-1)!, course.visits[0]!];
  if (end.node !== start.node || end.arrival > start.departure) {
    const starts = `${course.id} starts at ${start.node.code} at ${start.departure}`;
    throw row.fault(`${starts}, but ${previous.id} ends at ${end.node.code} at ${end.arrival}`);
  }
  return { ...course, visits: course.visits.with(0, { ...start, track: end.track }) };
}
