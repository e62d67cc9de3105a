import { grouped, rawDuties, type RawRow, rawSchedule, rawTable, type Visit } from './raw-tables.ts';

// The competition's ten hard rules, applied straight to the tables. It shares nothing with the model or its checker.

export interface Breach {
  readonly rule: number;
  readonly message: string;
}

export interface Folders {
  readonly base: string;
  readonly instance: string;
  /** Holds SCHEDULE and ROLLING_STOCK_DUTY. */
  readonly amended: string;
}

/** Each duty's courses, each a list of visits. */
type Day = ReadonlyMap<string, readonly Visit[][]>;

interface Subject extends Folders {
  readonly now: number;
  readonly planned: Day;
  readonly day: Day;
  readonly links: ReadonlyMap<string, string>;
}

/** `now` is in seconds from midnight. Where the planned timetable is below a minimum, its own figure is the minimum. */
export function auditTables(folders: Folders, now: number): Breach[] {
  const [plan, schedule] = [rawSchedule(folders.base, 'TRAIN_SCHEDULE'), rawSchedule(folders.amended, 'SCHEDULE')];
  for (const visit of [...plan.values()].flat()) visit.planned = visit;
  const rewritten = [...matchToPlan(schedule, plan), ...markPast(schedule, plan, folders.instance)];
  const dayOf = (folder: string, courses: Map<string, Visit[]>): Day =>
    new Map([...rawDuties(folder)].map(([id, worked]) => [id, worked.map((course) => courses.get(course)!)]));
  const subject: Subject = {
    ...folders,
    now,
    planned: dayOf(folders.base, plan),
    day: dayOf(folders.amended, schedule),
    links: new Map(rawTable(folders.base, 'LINK').map((row) => [`${row.START_NODE} ${row.END_NODE}`, row.DIRECTION!])),
  };
  const worked = [...subject.day.values()].flat();
  const once = worked.length === schedule.size && new Set(worked).size === schedule.size;
  const rules = [future, runTimes, dwells, earliness, headways, singleLines, tracks, changeEnds, stock, incidents];
  return [
    ...rewritten.map((message) => ({ rule: 1, message })),
    ...(once ? [] : [{ rule: 9, message: 'not every course is in exactly one duty' }]),
    ...rules.flatMap((rule, index) => [...rule(subject)].map((message) => ({ rule: index + 1, message }))),
  ];
}

function offsetIn(whole: readonly Visit[], part: readonly Visit[]): number {
  return whole.findIndex((_, from) => part.every(({ node }, step) => whole[from + step]?.node === node));
}

function* matchToPlan(schedule: Map<string, Visit[]>, plan: Map<string, Visit[]>): Iterable<string> {
  for (const [id, visits] of schedule) {
    const planned = plan.get(id);
    if (!planned) continue;
    const offset = offsetIn(planned, visits);
    if (offset < 0) yield `${id} leaves its route`;
    else visits.forEach((visit, step) => (visit.planned = planned[offset + step]));
  }
}

function* markPast(schedule: Map<string, Visit[]>, plan: Map<string, Visit[]>, instance: string): Iterable<string> {
  for (const [id, rows] of rawSchedule(instance, 'REALIZED_SCHEDULE')) {
    if (!plan.has(id)) continue;
    const realised = rows.filter(({ arrival, departure }) => arrival >= 0 || departure >= 0);
    const atOrigin = realised[0]?.node === plan.get(id)![0]!.node && Number.isNaN(realised[0].departure);
    if (realised.length === 0 || atOrigin) continue;
    const visits = schedule.get(id) ?? [];
    const offset = offsetIn(visits, realised);
    if (offset < 0) yield `${id} lacks its realised rows`;
    // A row that the record lacks before them is past too.
    for (const [index, visit] of visits.slice(0, offset < 0 ? 0 : offset + realised.length).entries()) {
      const { arrival, departure, track } = realised[index - offset] ?? visit;
      visit.arrivalIsPast = true;
      visit.departureIsPast = departure >= 0;
      const moved = (index > 0 && arrival !== visit.arrival) || (departure >= 0 && departure !== visit.departure);
      if (moved || (track && track !== visit.track)) yield `${at(visit)} differs from what was realised`;
    }
  }
}

function at({ course, node }: Visit): string {
  return `${course} at ${node}`;
}

function visitsOf(day: Day): Visit[] {
  return [...day.values()].flat(2);
}

interface Crossing {
  readonly duty: string;
  readonly link: string;
  readonly from: Visit;
  readonly to: Visit;
}

function crossingsOf(day: Day): Crossing[] {
  const crossings = [...day].flatMap(([duty, courses]) =>
    courses.flatMap((visits) =>
      visits.slice(1).map((to, step) => ({ duty, link: `${visits[step]!.node} ${to.node}`, from: visits[step]!, to })),
    ),
  );
  return crossings.sort((a, b) => a.from.departure - b.from.departure || a.to.arrival - b.to.arrival);
}

function activities({ from, to }: Pick<Crossing, 'from' | 'to'>): string {
  return `${from.activity} ${to.activity}`;
}

function asPlanned({ from, to }: Crossing): Pick<Crossing, 'from' | 'to'> | undefined {
  return from.planned && to.planned && { from: from.planned, to: to.planned };
}

/** A table whose last column is a limit, by its other columns. */
function limits(folder: string, table: string): Map<string, number> {
  const cells = rawTable(folder, table).map((row) => Object.values(row));
  return new Map(cells.map((row) => [row.slice(0, -1).join(' '), Number(row.at(-1))]));
}

function leastRuns(base: string): (crossing: Crossing) => number {
  const table = limits(base, 'MINIMUM_RUN_TIME');
  return (crossing) => {
    const [listed, planned] = [table.get(`${crossing.link} ${activities(crossing)}`) ?? Infinity, asPlanned(crossing)];
    const same = planned && activities(planned) === activities(crossing);
    return same ? Math.min(listed, planned.to.arrival - planned.from.departure) : listed;
  };
}

function plannedDwell({ planned }: Visit): number {
  return (planned && planned.departure - planned.arrival) || 0;
}

/** Each item with each later one that is `near` it, up to the first that is not. */
function* pairs<Item extends { duty: string }>(
  items: readonly Item[],
  near: (first: Item, second: Item) => boolean,
): Iterable<[Item, Item]> {
  for (const [index, first] of items.entries()) {
    for (let later = index + 1; later < items.length && near(first, items[later]!); later++) {
      if (items[later]!.duty !== first.duty) yield [first, items[later]!];
    }
  }
}

function* future({ day, now }: Subject): Iterable<string> {
  for (const visit of visitsOf(day)) {
    if ((!visit.arrivalIsPast && visit.arrival < now) || (!visit.departureIsPast && visit.departure < now)) {
      yield `${at(visit)} is before the snapshot`;
    }
  }
}

function* runTimes({ day, base }: Subject): Iterable<string> {
  const leastRun = leastRuns(base);
  for (const crossing of crossingsOf(day).filter(({ to }) => !to.arrivalIsPast)) {
    const [taken, least] = [crossing.to.arrival - crossing.from.departure, leastRun(crossing)];
    if (!(taken >= least)) yield `${at(crossing.to)} has run ${activities(crossing)} in ${taken} s, not ${least} s`;
  }
}

function* dwells({ day }: Subject): Iterable<string> {
  for (const visit of visitsOf(day).filter(({ departureIsPast }) => !departureIsPast)) {
    const dwell = visit.departure - visit.arrival;
    const kept = visit.activity === 'PASS' ? dwell === 0 : !(dwell < plannedDwell(visit));
    if (!kept) yield `${at(visit)} is a ${visit.activity} of ${dwell} s`;
  }
}

function* earliness({ day }: Subject): Iterable<string> {
  for (const visit of visitsOf(day).filter((each) => !each.departureIsPast && each.activity === 'STOP')) {
    const early = (visit.planned?.departure ?? 0) - visit.departure;
    if (early > 300) yield `${at(visit)} leaves ${early} s early`;
  }
}

function* headways({ day, base }: Subject): Iterable<string> {
  const table = limits(base, 'HEADWAY');
  const longest = Math.max(...table.values());
  const near = (a: Crossing, b: Crossing): boolean => b.from.departure < a.to.arrival + longest;
  for (const [link, crossings] of grouped(crossingsOf(day), (crossing) => crossing.link)) {
    type Part = Pick<Crossing, 'from' | 'to'>;
    const listed = (a: Part, b: Part): number => table.get(`${link} ${activities(a)} ${activities(b)}`)!;
    const apart = (a: Part, b: Part): number => b.from.departure - a.from.departure;
    for (const [front, behind] of pairs(crossings, near)) {
      const [first, second] = [front, behind].flatMap((each) => asPlanned(each) ?? []).sort((a, b) => apart(b, a));
      const plannedOvertake = first && second && second.to.arrival < first.to.arrival;
      const tight = first && second && apart(first, second) < listed(first, second);
      const least = Math.min(listed(front, behind), tight ? apart(first, second) : Infinity);
      if (!behind.from.departureIsPast && apart(front, behind) < least) {
        yield `${at(behind.from)} leaves ${apart(front, behind)} s behind ${front.from.course}, not ${least} s`;
      }
      if (!behind.to.arrivalIsPast && behind.to.arrival < front.to.arrival && !plannedOvertake) {
        yield `${at(behind.to)} has overtaken ${front.to.course}`;
      }
    }
  }
}

function* singleLines({ day, links }: Subject): Iterable<string> {
  const single = crossingsOf(day).filter(({ link }) => links.get(link) === 'BOTH');
  for (const crossings of grouped(single, ({ link }) => link.split(' ').sort().join(' ')).values()) {
    for (const [first, second] of pairs(crossings, (a, b) => b.from.departure < a.to.arrival + 30)) {
      if (first.link === second.link || second.from.departureIsPast) continue;
      yield `${at(second.from)} leaves before ${first.to.course} has cleared the single line`;
    }
  }
}

interface Occupation {
  readonly duty: string;
  readonly comes: Visit;
  readonly goes: Visit;
  readonly from: number;
  readonly until: number;
}

function closeOccupations(day: Day): [Occupation, Occupation][] {
  const occupations = [...day].flatMap(([duty, courses]) =>
    courses.flatMap((visits, number) =>
      visits.slice(number === 0 ? 0 : 1).map((comes): Occupation => {
        const goes = (comes === visits.at(-1) && courses[number + 1]?.[0]) || comes;
        return { duty, comes, goes, from: comes.arrival || comes.departure, until: goes.departure || goes.arrival };
      }),
    ),
  );
  occupations.sort((a, b) => a.from - b.from || a.until - b.until);
  const byTrack = grouped(occupations, ({ comes }) => `${comes.node} ${comes.track}`);
  return [...byTrack.values()].flatMap((each) => [...pairs(each, (a, b) => b.from < a.until + 30)]);
}

function* tracks({ day, planned }: Subject): Iterable<string> {
  const allowed = closeOccupations(planned);
  const isAs = (one: Occupation, due: Occupation): boolean =>
    one.comes.planned === due.comes || one.goes.planned === due.goes;
  for (const [first, second] of closeOccupations(day).filter(([, { comes }]) => !comes.arrivalIsPast)) {
    const gap = second.from - first.until;
    const due = allowed.find(([a, b]) => (isAs(first, a) && isAs(second, b)) || (isAs(first, b) && isAs(second, a)));
    const dueGap = due ? due[1].from - due[0].until : 30;
    if (dueGap >= 0 && gap < dueGap) yield `${at(second.comes)} comes ${gap} s after ${first.goes.course} leaves`;
  }
  for (const [before, after] of connectionsOf(day)) {
    if (!after[0]!.departureIsPast && after[0]!.track !== before.at(-1)!.track) {
      yield `${at(after[0]!)} starts on another track than its unit came in on`;
    }
  }
}

function connectionsOf(day: Day): [Visit[], Visit[]][] {
  return [...day.values()].flatMap((courses) =>
    courses.slice(1).map((after, n): [Visit[], Visit[]] => [courses[n]!, after]),
  );
}

function* changeEnds({ day, planned, links }: Subject): Iterable<string> {
  const due = new Map(connectionsOf(planned).map(([before, after]) => [before.at(-1), after[0]!]));
  for (const [before, after] of connectionsOf(day).filter(([, [start]]) => !start!.departureIsPast)) {
    const [from, end, start, to] = [before.at(-2)!, before.at(-1)!, after[0]!, after[1]!];
    if (end.node !== start.node) yield `${at(start)} starts, but its unit is at ${end.node}`;
    const ways = [links.get(`${from.node} ${end.node}`), links.get(`${start.node} ${to.node}`)];
    const reverses = from.node === to.node || (ways[0] !== ways[1] && !ways.includes('BOTH'));
    const isPlanned = start.planned && due.get(end.planned) === start.planned;
    const allowance = isPlanned ? start.planned!.departure - end.planned!.arrival : Infinity;
    const least = Math.min(reverses ? 420 : end.node === 'PADTLL' ? 30 : 60, allowance);
    const gap = start.departure - end.arrival;
    if (gap < least) yield `${at(start)} leaves ${gap} s after ${end.course} arrives, not ${least} s`;
  }
}

/** The planned duties balance only with the overnight ferry moves, so the amended ones must leave the same to do. */
function* stock({ day, planned, base }: Subject): Iterable<string> {
  const changesOf = (duties: Day): Map<string, { time: number; by: number }[]> => {
    const changes = [...duties.values()]
      .filter((courses) => courses.length > 0)
      .flatMap((courses) => [
        { ...courses[0]![0]!, time: courses[0]![0]!.departure, by: 1 },
        { ...courses.at(-1)!.at(-1)!, time: courses.at(-1)!.at(-1)!.arrival + 420, by: -1 },
      ]);
    return grouped(
      changes.sort((a, b) => a.time - b.time || a.by - b.by),
      ({ node }) => node,
    );
  };
  const reserves = rawTable(base, 'ROLLING_STOCK_DUTY').filter((row) => row.EVENT_TYPE === 'RESERVE');
  const [now, due] = [changesOf(day), changesOf(planned)];
  for (const node of new Set([...now.keys(), ...due.keys()])) {
    let [out, most] = [0, 0];
    for (const { by } of now.get(node) ?? []) most = Math.max(most, (out += by));
    const dueOut = (due.get(node) ?? []).reduce((sum, { by }) => sum + by, 0);
    if (out !== dueOut) yield `${node} sends out ${out} more units than it gets back, not ${dueOut}`;
    const units = (due.get(node) ?? []).filter(({ by }) => by > 0).length;
    const spare = reserves.filter((row) => row.START_NODE === node).length;
    if (most > units + spare) yield `${node} needs ${most} units, and has ${units + spare}`;
  }
}

/** A train is in a band if its stay overlaps it, but may instead finish its normal time after the band's end. */
function* incidents({ day, base, instance }: Subject): Iterable<string> {
  const value = (row: RawRow): number => Number(row.EXTENDED_RUN_TIME_SECONDS);
  const tooQuick = (row: RawRow, from: number, until: number, normal: number): boolean => {
    const [start, end] = [Number(row.START_TIME_SECONDS), Number(row.END_TIME_SECONDS)];
    return until > start && from < end && until < Math.min(from + value(row), end + normal);
  };
  const leaving = visitsOf(day).filter(({ departureIsPast, departure }) => !departureIsPast && departure >= 0);
  for (const row of rawTable(instance, 'LATE_DEPARTURE')) {
    const origin = leaving.find(
      ({ course, planned }) => course === row.TRAIN_COURSE_ID && Number.isNaN(planned?.arrival),
    );
    const delay = origin && origin.departure - origin.planned!.departure;
    if (origin && delay! < Number(row.DEPARTURE_DELAY_SECONDS)) yield `${at(origin)} starts only ${delay} s late`;
  }
  for (const row of rawTable(instance, 'TRAIN_EXTENDED_DWELL')) {
    const visit = leaving.find(({ course, node }) => course === row.TRAIN_COURSE_ID && node === row.NODE);
    if (visit && visit.departure - visit.arrival < value(row)) yield `${at(visit)} cuts its own long dwell short`;
  }
  for (const row of rawTable(instance, 'STATION_EXTENDED_DWELL')) {
    for (const visit of leaving.filter(({ node, activity }) => node === row.NODE && activity === 'STOP')) {
      if (tooQuick(row, visit.arrival, visit.departure, plannedDwell(visit))) yield `${at(visit)} dwells too briefly`;
    }
  }
  const leastRun = leastRuns(base);
  for (const row of rawTable(instance, 'EXTENDED_RUN_TIME')) {
    for (const crossing of crossingsOf(day)) {
      const { link, from, to } = crossing;
      if (link !== `${row.LINK_START_NODE} ${row.LINK_END_NODE}` || to.arrivalIsPast) continue;
      if (tooQuick(row, from.departure, to.arrival, leastRun(crossing))) yield `${at(to)} has not run slowly`;
    }
  }
}
