import Papa from 'papaparse';
import { compareText } from '../../railway/collections.ts';
import { leavesByEntry } from '../../railway/plan/geometry.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { gtfsTime } from '../../railway/timetable/service-day.ts';
import { type AmendedCourse, amendedDuties, type AmendedDuty } from './amended.ts';
import { RULES } from './competition.ts';
import { trackName } from './names.ts';
import type { Snapshot } from './read-snapshot.ts';

export const WRITTEN_TABLES = ['SCHEDULE.csv', 'ROLLING_STOCK_DUTY.csv'] as const;

const SCHEDULE_HEADER =
  'TRAIN_COURSE_ID,SEQ,REV_SEQ,NODE,ARRIVAL_SECONDS,ARRIVAL_HHMMSS,DEPARTURE_SECONDS,DEPARTURE_HHMMSS,Track,Activity';
const DUTY_HEADER =
  'DUTY_ID,SEQ,REV_SEQ,Comp idx,START_TIME_SECONDS,START_TIME_HHMMSS,END_TIME_SECONDS,END_TIME_HHMMSS,' +
  'START_NODE,END_NODE,EVENT_TYPE,TRAIN_COURSE_ID';
const DAY: Seconds = 24 * 3600;

type Cells = (string | number)[];

/** The text of each file, for the whole day. */
export function planTables(snapshot: Snapshot, plan: Plan): Record<(typeof WRITTEN_TABLES)[number], string> {
  const duties = amendedDuties(snapshot, plan);
  const courses = duties.flatMap((duty) => duty.courses).sort((a, b) => compareText(a.id, b.id));
  const schedule = courses.flatMap((course) => scheduleRows(snapshot, course));
  const events = duties.flatMap((duty) => dutyRows(snapshot, duty));
  return { 'SCHEDULE.csv': csv(SCHEDULE_HEADER, schedule), 'ROLLING_STOCK_DUTY.csv': csv(DUTY_HEADER, events) };
}

function csv(header: string, rows: Cells[]): string {
  return `${Papa.unparse([header.split(','), ...rows], { newline: '\n', escapeFormulae: true })}\n`;
}

function scheduleRows(snapshot: Snapshot, { id, visits }: AmendedCourse): Cells[] {
  const { network } = snapshot;
  return visits.map(({ place, platform, arrival, departure, stops }, index) => [
    id,
    index + 1,
    visits.length - index,
    network.places[place]!.id,
    ...timeCells(snapshot, arrival),
    ...timeCells(snapshot, departure),
    trackName(network, platform),
    stops || departure === null ? 'STOP' : 'PASS',
  ]);
}

/** Between two courses comes the time that the unit needs to change ends, and then any slack. */
function dutyRows(snapshot: Snapshot, { id, courses }: AmendedDuty): Cells[] {
  const { network } = snapshot;
  const events: Cells[] = [];
  const add = (from: Instant, until: Instant, ...rest: string[]): void => {
    events.push([...timeCells(snapshot, from), ...timeCells(snapshot, until), ...rest]);
  };
  courses.forEach(({ id: course, visits }, index) => {
    const [first, last, next] = [visits[0]!, visits.at(-1)!, courses[index + 1]?.visits];
    const { id: node, changeTime = 0 } = network.places[last.place]!;
    add(first.departure!, last.arrival!, network.places[first.place]!.id, node, 'TRAIN', course);
    if (!next) return;
    const leaves = next[0]!.departure!;
    const needed = leavesByEntry(network, last.platform, last.track!, next[1]!.track!) ? RULES.turnTime : changeTime;
    const ready = Math.min(last.arrival! + needed, leaves);
    add(last.arrival!, ready, node, node, 'CHANGE_END', '');
    if (ready < leaves) add(ready, leaves, node, node, 'SPARE', '');
  });
  return events.map((event, index) => [id, index + 1, events.length - index, index, ...event]);
}

/** `86404` and `1d 00:00:04` */
function timeCells({ origin }: Snapshot, time: Instant | null): Cells {
  if (time === null) return ['', ''];
  const seconds = time - origin;
  return [seconds, `${seconds >= DAY ? `${Math.floor(seconds / DAY)}d ` : ''}${gtfsTime(seconds % DAY)}`];
}
