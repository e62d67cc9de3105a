import type { Violation } from '../../railway/check/check.ts';
import { preferring } from '../../railway/collections.ts';
import type { PlaceIndex, PlatformIndex } from '../../railway/network.ts';
import type { Plan, Run } from '../../railway/plan/plan.ts';
import type { Handover, Situation, Vehicle } from '../../railway/plan/situation.ts';
import type { Instant } from '../../railway/time.ts';
import { VEHICLE_TYPE } from './competition.ts';
import { DUTY_COLUMNS, DUTY_TABLE, eventOf } from './duties.ts';
import { firstDuty, undatedDuty } from './names.ts';
import { readSchedule, type ScheduledCourse } from './read-schedule.ts';
import type { Snapshot } from './read-snapshot.ts';
import { named, requiredTable, sequences } from './tables.ts';

interface ListedDuty {
  readonly id: string;
  readonly courses: readonly ScheduledCourse[];
  readonly runs: readonly Run[];
}

/** A working in the making. */
interface Unit {
  readonly vehicle: Vehicle;
  /** The tables use it, but the railway does not have it. */
  readonly isExtra?: boolean;
  stabledAt: Instant | null;
  readonly runs: Run[];
}

export interface ReadTables {
  /** With the units that the tables use, and only the handovers that they meet, so that all of the plan is scored. */
  readonly situation: Situation;
  readonly plan: Plan;
  /** Where that differs from the true situation, and where the tables change the past. */
  readonly contradictions: Violation[];
}

/** Reads an amended SCHEDULE and ROLLING_STOCK_DUTY as a plan for the snapshot's situation. */
export async function readPlanTables(folder: string, snapshot: Snapshot, situation: Situation): Promise<ReadTables> {
  const { courses, contradictions } = await readSchedule(folder, snapshot);
  const duties = await readDuties(folder, courses);
  const units = situation.vehicles.map((vehicle): Unit => ({ vehicle, stabledAt: null, runs: [] }));
  const unstarted: ListedDuty[] = [];
  for (const duty of duties) {
    // Duties may have been renamed, so a unit that is at work is known by the last course that it has started.
    const current = duty.courses.findLast(({ trip }) => trip && snapshot.realised.has(trip.key))?.trip;
    const unit = units.find(({ vehicle }) => current && vehicle.train === current.id);
    if (unit) work(unit, duty, situation.now);
    else if (duty.runs.length > 0) unstarted.push(duty);
  }
  for (const duty of unstarted.sort((a, b) => a.runs[0]!.departure - b.runs[0]!.departure)) {
    let unit = unitFor(duty, units, snapshot);
    if (!unit) units.push((unit = extraUnit(duty)));
    work(unit, duty, situation.now);
  }
  const resumed = handOver(units, situation);
  const vehicles = units.map((unit) => {
    const { vehicle, stabledAt, runs } = unit;
    return { id: vehicle.id, stabledAt, runs, resumes: resumed.get(unit)?.duty ?? null };
  });
  const met = new Set(resumed.values());
  const nameOf = (place: PlaceIndex): string => snapshot.network.places[place]!.name;
  for (const { vehicle, runs } of units.filter(({ isExtra }) => isExtra)) {
    const message = `Unit ${vehicle.id} starts a duty at ${nameOf(runs[0]!.from)}, but no unit is there.`;
    contradictions.push({ rule: 'fleet', message, vehicles: [vehicle.id] });
  }
  for (const { duty, place } of situation.handovers.filter((handover) => !met.has(handover))) {
    const message = `No unit ends the day at ${nameOf(place)} in the place of ${duty}.`;
    contradictions.push({ rule: 'handover', message, vehicles: [duty] });
  }
  const fleet = { vehicles: units.map(({ vehicle }) => vehicle), handovers: [...met] };
  return { situation: { ...situation, ...fleet }, plan: { vehicles }, contradictions };
}

function extraUnit({ id, runs }: ListedDuty): Unit {
  const start = { kind: 'stabled', place: runs[0]!.from, arrival: null } as const;
  const vehicle = { id: `extra-${id}`, train: null, type: VEHICLE_TYPE.id, start, booked: [], resumes: null };
  return { vehicle, isExtra: true, stabledAt: null, runs: [] };
}

async function readDuties(folder: string, courses: ReadonlyMap<string, ScheduledCourse>): Promise<ListedDuty[]> {
  const { rows } = await requiredTable(folder, DUTY_TABLE, DUTY_COLUMNS);
  const lines = new Map<ScheduledCourse, number>();
  const duties = [...sequences(rows, 'duty_id')].map(([id, events]) => {
    const worked = events
      .filter((row) => eventOf(row) === 'TRAIN')
      .map((row) => {
        const course = named(row, 'train_course_id', courses, 'SCHEDULE');
        if (lines.has(course)) throw row.fault(`this course is already on line ${lines.get(course)}`);
        lines.set(course, row.line);
        return course;
      });
    return { id, courses: worked, runs: worked.flatMap(({ runs }) => runs) };
  });
  for (const [id, course] of courses) if (!lines.has(course)) throw course.row.fault(`no duty works course ${id}`);
  return duties;
}

/** The unit that the duty is named after if it can be, or else one that has not yet worked, and a reserve last. */
function unitFor({ id, runs }: ListedDuty, units: readonly Unit[], { day }: Snapshot): Unit | undefined {
  const { from, departure } = runs[0]!;
  const there = units.filter((unit) => endOf(unit) === from && (unit.runs.at(-1)?.arrival ?? departure) <= departure);
  return [
    (unit: Unit) => undatedDuty(day.date, unit.vehicle.id) === firstDuty(id),
    (unit: Unit) => unit.runs.length === 0 && !unit.vehicle.reserve,
    (unit: Unit) => !unit.vehicle.reserve,
  ].reduce<readonly Unit[]>(preferring, there)[0];
}

/** A unit is stabled when its duty ends, and wherever it is to leave by another track than it stands on. */
function work(unit: Unit, { runs, courses }: ListedDuty, now: Instant): void {
  const { start } = unit.vehicle;
  const origins = new Set(courses.map((course) => course.runs[0]));
  const stable = (): void => {
    const last = unit.runs.pop();
    if (last) unit.runs.push({ ...last, stabledAt: last.arrival });
    else if (start.kind === 'standing') unit.stabledAt = Math.max(now, start.arrival.time);
  };
  for (const run of runs) {
    const held = platformOf(unit);
    const midCourse = !origins.has(run) || (unit.runs.length === 0 && isUnderWay(unit, run));
    const stays = midCourse || (held !== undefined && held === run.fromPlatform);
    if (!stays) stable();
    unit.runs.push(stays ? { ...run, fromPlatform: null } : run);
  }
  stable();
}

function isUnderWay({ vehicle: { start } }: Unit, { serves }: Run): boolean {
  return start.kind === 'running' || (start.kind === 'standing' && start.arrival.call.trip === serves?.trip);
}

/** Undefined while it is in a stabling. */
function platformOf({ vehicle, stabledAt, runs }: Unit): PlatformIndex | null | undefined {
  const last = runs.at(-1);
  if (last) return last.stabledAt === null ? last.platform : undefined;
  return vehicle.start.kind === 'standing' && stabledAt === null ? vehicle.start.platform : undefined;
}

function endOf({ vehicle, runs }: Unit): PlaceIndex | undefined {
  return runs.at(-1)?.to ?? (vehicle.start.kind === 'running' ? undefined : vehicle.start.place);
}

/** The tables do not say which unit stands in for which overnight. Each keeps its own duty if it ends in its place. */
function handOver(units: readonly Unit[], { handovers }: Situation): Map<Unit, Handover> {
  const resumed = new Map<Unit, Handover>();
  const vacant = new Set(handovers);
  for (const ownOnly of [true, false]) {
    for (const unit of units.filter((each) => !resumed.has(each))) {
      const handover = [...vacant].find(
        ({ duty, place }) => place === endOf(unit) && (!ownOnly || duty === unit.vehicle.id),
      );
      if (handover && vacant.delete(handover)) resumed.set(unit, handover);
    }
  }
  return resumed;
}
