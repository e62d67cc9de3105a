import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';

// A made-up line in the competition's tables: DEPOT, then a single line to PADTLL, JN, BOND, WCHAPXR and EAST.

export type Cells = Record<string, string | number>;
export type Tables = Record<string, Cells[]>;

export interface Stop extends Cells {
  TRAIN_COURSE_ID: string;
  SEQ: number;
  NODE: string;
  ARRIVAL_SECONDS: number | '';
  DEPARTURE_SECONDS: number | '';
  Track: string;
  Activity: 'STOP' | 'PASS';
}

/** 08:00, when the first of three units leaves the depot. The others follow 5 minutes apart. */
export const EIGHT = 8 * 3600;
/** For PASS PASS, PASS STOP, STOP PASS and STOP STOP. The timetable takes just so long. */
const RUN_TIMES = [60, 75, 70, 90];
const ACTIVITIES = ['PASS', 'STOP'].flatMap((start) => ['PASS', 'STOP'].map((end) => [start, end] as const));
const NODES = ['DEPOT', 'PADTLL', 'JN', 'BOND', 'WCHAPXR', 'EAST'];
const UNITS = [1, 2, 3];
const COURSES = [
  { name: '5E', direction: 'EB', nodes: NODES.slice(0, 2), after: 0 },
  { name: '9E', direction: 'EB', nodes: NODES.slice(1), after: 60 },
  { name: '9W', direction: 'WB', nodes: NODES.slice(1).reverse(), after: 480 },
  { name: '5W', direction: 'WB', nodes: NODES.slice(0, 2).reverse(), after: 60 },
];

export function plannedSchedule(): Stop[] {
  return UNITS.flatMap((unit) => {
    let time = EIGHT + 300 * (unit - 1);
    return COURSES.flatMap(({ name, direction, nodes, after }) =>
      nodes.map((NODE, index): Stop => {
        const [stops, isLast] = [NODE !== 'JN', index === nodes.length - 1];
        time += index === 0 ? after : RUN_TIMES[2 * Number(nodes[index - 1] !== 'JN') + Number(stops)]!;
        const ARRIVAL_SECONDS = index === 0 ? '' : time;
        if (stops && index > 0 && !isLast) time += 30;
        return {
          TRAIN_COURSE_ID: name + unit,
          SEQ: index + 1,
          NODE,
          ARRIVAL_SECONDS,
          DEPARTURE_SECONDS: isLast ? '' : time,
          Track: (NODE === 'EAST' ? unit === 2 : direction === 'WB') ? '2' : '1',
          Activity: stops ? 'STOP' : 'PASS',
        };
      }),
    );
  });
}

export function plannedDuties(): Record<string, string[]> {
  return Object.fromEntries(UNITS.map((unit) => [`Duty_${unit}`, COURSES.map(({ name }) => name + unit)]));
}

export function dutyRows(duties: Record<string, string[]>): Cells[] {
  return Object.entries(duties).flatMap(([DUTY_ID, courses]) =>
    courses.map((id, index) => ({ DUTY_ID, SEQ: index + 1, START_NODE: '', EVENT_TYPE: 'TRAIN', TRAIN_COURSE_ID: id })),
  );
}

export function baseTables(): Tables {
  const links = NODES.slice(1).flatMap((east, index) => [
    { LINK_START_NODE: NODES[index]!, LINK_END_NODE: east },
    { LINK_START_NODE: east, LINK_END_NODE: NODES[index]! },
  ]);
  return {
    NODE: NODES.map((CODE, index) => ({
      NAME: `${CODE} node`,
      CODE,
      NODE_CATEGORY: { DEPOT: 'CONTROL_POINT', JN: 'JUNCTION' }[CODE] ?? 'STATION',
      EB_TRACKS: CODE === 'EAST' ? '1,2' : '1',
      WB_TRACKS: CODE === 'EAST' ? '1,2' : '2',
      LATITUDE: 51.5,
      LONGITUDE: index / 100,
      ST_EB: { BOND: '2', EAST: '3' }[CODE] ?? '',
      ST_WB: { WCHAPXR: '1' }[CODE] ?? '',
    })),
    LINK: links.map((link, index) => ({
      START_NODE: link.LINK_START_NODE,
      END_NODE: link.LINK_END_NODE,
      DIRECTION: index < 2 ? 'BOTH' : index % 2 ? 'WB' : 'EB',
      DISTANCE_METERS: 700,
    })),
    MINIMUM_RUN_TIME: links.flatMap((link) =>
      ACTIVITIES.map(([START_ACTIVITY, END_ACTIVITY], way) => {
        return { ...link, START_ACTIVITY, END_ACTIVITY, MINIMUM_RUN_TIME_SECONDS: RUN_TIMES[way]! };
      }),
    ),
    HEADWAY: links.flatMap((link) => headwayRows().map((row) => ({ ...link, ...row }))),
    BASE_STATION_VALUE: ['BOND', 'WCHAPXR', 'EAST'].map((NODE, index) => {
      return { NODE, DIRECTION: 'EB', START_TIMEBAND_SECONDS: 0, END_TIMEBAND_SECONDS: 86400, BSV: 30 - 10 * index };
    }),
    PADTLL_WCHAPXR_TARGET_FREQUENCY: [
      { START_TIME_SECONDS: 7200, END_TIME_SECONDS: 93600, THRESHOLD_HEADWAY_SECONDS: 300 },
    ],
    TRAIN_HEADER: UNITS.flatMap((unit) =>
      COURSES.map(({ name, direction }) => {
        return { TRAIN_COURSE_ID: name + unit, DIRECTION: direction, CATEGORY: name.startsWith('5') ? 'EE' : 'OO' };
      }),
    ),
    TRAIN_SCHEDULE: plannedSchedule(),
    ROLLING_STOCK_DUTY: [
      ...dutyRows(plannedDuties()),
      { DUTY_ID: 'Spare', SEQ: 1, START_NODE: 'DEPOT', EVENT_TYPE: 'RESERVE', TRAIN_COURSE_ID: '' },
    ],
  };
}

/** From 120 s to 135 s, each case its own. */
function headwayRows(): Cells[] {
  return ACTIVITIES.flatMap((front, row) =>
    ACTIVITIES.map((behind, column) => ({
      START_ACTIVITY_TRAIN_FRONT: front[0],
      END_ACTIVITY_TRAIN_FRONT: front[1],
      START_ACTIVITY_TRAIN_BEHIND: behind[0],
      END_ACTIVITY_TRAIN_BEHIND: behind[1],
      MINIMUM_HEADWAY_SECONDS: 120 + 4 * row + column,
    })),
  );
}

/** What a schedule has done before `now`. */
export function realisedOf(schedule: readonly Stop[], now: number): Stop[] {
  const past = (time: number | ''): number | '' => (time !== '' && time < now ? time : '');
  return schedule.map((row) => ({
    ...row,
    ARRIVAL_SECONDS: past(row.ARRIVAL_SECONDS === '' ? row.DEPARTURE_SECONDS : row.ARRIVAL_SECONDS),
    DEPARTURE_SECONDS: past(row.DEPARTURE_SECONDS),
  }));
}

/** Moves a unit's day in time, from its arrival at a node or its departure from there, to the end. */
export function shift(schedule: Stop[], course: string, node: string, event: 'arrival' | 'departure', by: number) {
  const rows = schedule.filter((row) => row.TRAIN_COURSE_ID.slice(2) === course.slice(2));
  rows.slice(rows.indexOf(stopOf(schedule, course, node))).forEach((row, index) => {
    if (row.ARRIVAL_SECONDS !== '' && (index > 0 || event === 'arrival')) row.ARRIVAL_SECONDS += by;
    if (row.DEPARTURE_SECONDS !== '') row.DEPARTURE_SECONDS += by;
  });
}

export function stopOf(schedule: readonly Stop[], course: string, node: string): Stop {
  return schedule.find((row) => row.TRAIN_COURSE_ID === course && row.NODE === node)!;
}

export function writeTables(folder: string, tables: Tables): string {
  mkdirSync(folder, { recursive: true });
  for (const [name, rows] of Object.entries(tables)) writeFileSync(join(folder, `${name}.csv`), Papa.unparse(rows));
  return folder;
}
